#!/usr/bin/env bash
# Usage: man-page.sh PROGRAM
# Prints undular.1.in with the program's own help in place of @COMMANDS@, so that the two cannot disagree.
set -euo pipefail
template=$(dirname "$0")/undular.1.in

sed '/@COMMANDS@/,$d' "$template"
for command in $("$1" --help | awk '/^  [a-z]/ { print $1 }'); do
    echo ".SS $command"
    "$1" "$command" --help | sed -E -f <(
        cat <<'SED'
s/\\/\\e/g
s/^[.']/\\\&&/
s/^usage: (.*)/\\fB\1\\fR/
s/^  (--[a-z-]+)( [^ ]+)?  +(.*)/.TP\n\\fB\1\\fI\2\\fR\n\3/
s/^  ([^ ]+( [^ ]+)*)  +(.*)/.TP\n\\fB\1\\fR\n\3/
s/^$/.PP/
s/-/\\-/g
SED
    )
done
sed '1,/@COMMANDS@/d' "$template"
