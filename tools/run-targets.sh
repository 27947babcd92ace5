#!/usr/bin/env bash
# Usage: run-targets.sh TARGET...
# Makes each target in turn, even after a failure, and ends with a table of outcomes and times.
set -uo pipefail

rows=()
status=0
for target in "$@"; do
    printf '\n== %s\n' "$target"
    start=$SECONDS
    outcome=ok
    "${MAKE:-make}" --no-print-directory "$target" || outcome=FAILED status=1
    rows+=("$(printf '%-24s %-6s %4d s' "$target" "$outcome" $((SECONDS - start)))")
done
printf '%s\n' "" "${rows[@]}"
exit "$status"
