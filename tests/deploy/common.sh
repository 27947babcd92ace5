# shellcheck shell=bash
# Shared by the shell tests: a scratch folder, counted checks, a real daemon and a job to run on it.
set -euo pipefail

REPOSITORY=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
SCRATCH=$(mktemp -d)
chmod 755 "$SCRATCH"
passed=0
started=()

finish() {
    local status=$?
    stop_all
    ((status == 0)) || tail -n 40 "$SCRATCH"/*.log >&2 2>/dev/null || true
    rm -rf --one-file-system "$SCRATCH"
    echo "$passed passed, $((status != 0)) failed"
}
trap finish EXIT

# check WHAT COMMAND...: the first failure ends the script, since later steps build on earlier ones.
check() {
    if ! "${@:2}"; then
        echo "FAILED: $1" >&2
        exit 1
    fi
    echo "ok: $1"
    passed=$((passed + 1))
}

# matches REGEX COMMAND...: the command succeeds and some line of its output matches.
matches() {
    local output
    output=$("${@:2}") && grep -qiE -- "$1" <<<"$output" && return
    printf 'Expected /%s/ from "%s", got:\n%s\n' "$1" "${*:2}" "${output:0:2000}" >&2
    return 1
}

fails() { ! "$@"; }

# quietly COMMAND...: shows the output only on failure.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    tail -n 60 <<<"$output" >&2
    return 1
}

# background NAME COMMAND...: runs until stop_all, with its output in $SCRATCH/NAME.log.
background() {
    : >"$SCRATCH/$1.log"
    "${@:2}" >>"$SCRATCH/$1.log" 2>&1 &
    started+=("$!")
}

stop_all() {
    local pid
    for pid in "${started[@]}"; do
        kill "$pid" 2>/dev/null || true
        wait "$pid" || true
    done
    started=()
}

# eventually COMMAND...: retries for as long as the newest background process lives, up to PATIENCE seconds.
eventually() {
    local deadline=$((SECONDS + ${PATIENCE:-120}))
    until "$@"; do
        kill -0 "${started[-1]}" 2>/dev/null && ((SECONDS < deadline)) || return 1
        sleep 0.1
    done
}

# start_daemon COMMAND...: sets URL.
start_daemon() {
    background daemon "$@"
    eventually grep -q 'listening on http' "$SCRATCH/daemon.log" || return
    URL=$(sed -n 's|.*listening on \(http[^ ]*\).*|\1|p' "$SCRATCH/daemon.log")
    URL=${URL%/}
}

# For servers that cannot pick a port themselves.
free_port() { /usr/bin/python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }

fetch() { curl --silent --show-error --fail-with-body --noproxy '*' --max-time 120 "$@"; }

# api PATH [CURL_OPTION...] calls $URL with $TOKEN.
api() { fetch -H "Authorization: Bearer $TOKEN" "$URL/api/v1/$1" "${@:2}"; }

serves_page() {
    local page asset assets
    page=$(fetch "$URL/") && assets=$(grep -oP '(src|href)="\K[^"]+\.(js|css)[^"]*' <<<"$page") || return
    for asset in $assets; do
        fetch -o /dev/null "$URL/$asset" || return
    done
}

# The middle of a dam break from 1.8 m to 1 m settles at (sqrt(1.8) + 1)^2 / 4 = 1.371 m.
# finishes_job [JQ_EDIT]
finishes_job() {
    local id
    id=$(jq "${1:-.}" "$REPOSITORY/tests/deploy/dam.json" | api jobs -d @- | jq -r .id) &&
        matches '"status": ?"succeeded"' api "jobs/$id?wait=60" &&
        api "jobs/$id/gauges.csv" | awk -F, 'END { print "plateau " $2 " m"; exit !($2 > 1.35 && $2 < 1.39) }'
}

# A beach in UTM coordinates, from an uploaded grid. Still water is 5 m deep offshore, and a 0.5 m solitary wave must
# run up higher than it is tall. The downloads need every library that the program loads on demand.
finishes_coastal_job() {
    local file id download
    file=$(printf 'ncols 2\nnrows 2\nxllcenter 431000\nyllcenter 4003000\ncellsize 400\n-5 3\n-5 3\n' |
        api 'files?name=beach.asc' --data-binary @- | jq -r .id) &&
        id=$(jq --arg file "$file" '.model.bed = {$file}' "$REPOSITORY/tests/deploy/coast.json" | api jobs -d @- | jq -r .id) &&
        api "jobs/$id?wait=100" | jq -e '.status == "succeeded" and .summary.run_up > 0.5 and .summary.run_up < 2' || return
    for download in export.{nc,tif,png} archive.zip; do api "jobs/$id/$download" -o /dev/null || return; done
}

# copy_sources FOLDER: what a fresh clone would hold, uncommitted changes included.
copy_sources() {
    mkdir -p "$1"
    git -C "$REPOSITORY" ls-files -z --cached --others --exclude-standard |
        tar -C "$REPOSITORY" --null --ignore-failed-read -T - -c | tar -C "$1" -x
}
