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
rule "The solver is numerics only" solver '<(jansson|microhttpd|sqlite3|sodium|muParser|netcdf|png|zstd|zlib|mpi)'
rule "The api depends on nothing above it" api '["<](server|tests)/|<(microhttpd|sqlite3|mpi)'
rule "The server does not depend on its tests" server '["<]tests/'
rule "The solver has one public header" "api server" '["<]solver/' 'solver/undular\.h'
rule "Only the store opens SQLite" server '<sqlite3' '^server/store/'
rule "Only the HTTP layer knows its library" server '<microhttpd' '^server/http/'
rule "Only undular-mpi needs MPI" server '<mpi\.h' '^server/mpi/'
rule "A worker knows nothing of the daemon" "server/run server/results server/export server/inputs server/mpi server/util" \
    '"server/(daemon|errand|http|routes|store|scheduler|slurm)/'

# tsort fails on a cycle, and names its members.
if ! { grep -rsoP '^\s*#\s*include\s*"\Kserver/\w+(?=/)' server/*/ || true; } |
    sed -E 's|^(server/\w+)[^:]*:|\1 |' | tsort >/dev/null; then
    echo "Those folders of the server depend on each other." >&2
    status=1
fi

((status)) || echo "Dependencies run one way."
exit "$status"
