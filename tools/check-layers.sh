#!/usr/bin/env bash
# Usage: check-layers.sh [ROOT]
# Checks from the #include lines that dependencies run one way: server -> api -> solver.
set -euo pipefail
cd "${1:-$(dirname "$0")/..}"
status=0

# rule MESSAGE FOLDERS FORBIDDEN [EXCEPT]: no file in FOLDERS includes a header matching FORBIDDEN,
# unless its whole `path:line:text` matches EXCEPT.
rule() {
    local found
    # shellcheck disable=SC2086 # FOLDERS is a list
    found=$(grep -rnsE "^\s*#\s*include\s*($3)" $2 | grep -vE "${4:-^$}") || true
    [[ $found ]] || return 0
    printf '%s:\n%s\n' "$1" "$found" >&2
    status=1
}

rule "Includes start at the repository root" "solver api server" '"\.\./'
rule "The solver depends on nothing above it" solver '["<](api|server|tests)/'
rule "The solver is numerics only" solver '<(jansson|microhttpd|sqlite3|sodium|muParser|netcdf|cairo|pango|zstd|zlib|mpi)'
rule "The api depends on nothing above it" api '["<](server|tests)/|<(microhttpd|sqlite3|mpi)'
rule "The server does not depend on its tests" server '["<]tests/'
rule "The solver has one public header" "api server" '["<]solver/' 'solver/undular\.h'
rule "Only the store opens SQLite" server '<sqlite3' '^server/daemon/store/'
rule "Only the HTTP layer knows its library" server '<microhttpd' '^server/daemon/http/'
rule "Only undular-mpi needs MPI" server '<mpi\.h' '^server/(worker/mpi/|main_mpi)'

# in_order ROOT FOLDER...: each folder includes only itself and those named before it.
in_order() {
    local root=$1 folder
    shift
    while (($# > 1)); do
        folder=$1
        shift
        rule "$root/$folder may use only the folders below it" "$root/$folder" "\"$root/($(IFS='|' && echo "$*"))/"
    done
}

in_order solver base simd grid plan forcing collocated staggered observe run
rule "The two schemes are strangers" solver/staggered '"solver/collocated/'
rule "Observers know a scheme only by its interface" "solver/observe solver/run" '"solver/(collocated|staggered)/'
in_order server base formats worker cli daemon
in_order server/formats maps inputs results export
in_order server/daemon http subprocess store scheduler slurm routes

((status)) || echo "Dependencies run one way."
exit "$status"
