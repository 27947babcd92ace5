#!/usr/bin/env bash
# Usage: check-calls.sh OBJECT...
# Checks from their symbols that no two compiled files use each other, directly or by way of others.
set -euo pipefail

# A line "USER DEFINER" for each symbol that one file takes from another. tsort names the files of any circle.
nm --print-file-name --extern-only --portability "$@" | awk '
    { sub(/:$/, "", $1) }
    $3 == "U" { user[++uses] = $1; symbol[uses] = $2; next }
    { definer[$2] = $1 }
    END { for (n in user) if (symbol[n] in definer) print user[n], definer[symbol[n]] }' | tsort >/dev/null
echo "No files call each other in a circle."
