#!/usr/bin/env bash
# Turns the commands that `make --dry-run` prints into a compile_commands.json. A file that is compiled several times,
# as the kernels are, is listed with its first command.
set -euo pipefail

sed -e ':join' -e '/\\$/ { N; s/\\\n\s*//; b join }' |
    jq --raw-input --null-input --arg directory "$PWD" '
        [inputs | select(test(" -c -o \\S+ \\S+\\.c$")) | {$directory, command: ., file: (split(" ") | last)}]
        | unique_by(.file)'
