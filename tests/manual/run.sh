#!/usr/bin/env bash
# Usage: run.sh [PAGE...]
# Runs the manual's commands against a real daemon, and checks its links. page.py says what is run.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/../deploy/common.sh"

(($#)) || set -- "$REPOSITORY"/README.md "$REPOSITORY"/docs/*.md
mkdir "$SCRATCH/bin"
ln -s "$UNDULAR" /usr/bin/python3 "$SCRATCH/bin/"
export PATH=$SCRATCH/bin:$PATH URL TOKEN no_proxy=127.0.0.1

# Each page gets a server and a folder of its own, so it cannot lean on another page's leftovers.
commands_work() {
    local folder
    folder=$(mktemp -d -p "$SCRATCH")
    TOKEN=$(undular user add reader --admin --data "$folder/data")
    start_daemon undular serve --data "$folder/data" --listen 127.0.0.1:0 || return
    quietly env -C "$folder" timeout 600 bash -euxo pipefail -c "$1" </dev/null || return
    stop_all
}

for page in "$@"; do
    script=$(python3 "$REPOSITORY/tests/manual/page.py" script "$page")
    [[ -z $script ]] || check "the commands in ${page#"$REPOSITORY"/} work" commands_work "$script"
done
check "every link leads somewhere" python3 "$REPOSITORY/tests/manual/page.py" links "$@"
