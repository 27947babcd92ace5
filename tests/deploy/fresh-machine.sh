#!/usr/bin/env bash
# Usage: fresh-machine.sh [test]
# The README's `make run`, then its `make test` if asked, as an ordinary user of a Debian 12 that has only make and sudo.
# shellcheck source=tests/deploy/clean-root.sh
source "$(dirname "$0")/clean-root.sh"

quietly as_root sh -ec 'apt-get update; apt-get install --yes --no-install-recommends make sudo; useradd -m newcomer'
echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >"$ROOT/etc/sudoers.d/newcomer"
copy_sources "$ROOT/home/newcomer/undular"
as_root chown -R newcomer: /home/newcomer
user_make=("${IN_ROOT[@]}" newcomer env -C /home/newcomer/undular make)

PATIENCE=1800 check "make run starts the daemon" start_daemon "${user_make[@]}" run LISTEN=127.0.0.1:0
check "it said what it installed" grep -q '^Installing with sudo:.* libmicrohttpd-dev' "$SCRATCH/daemon.log"
check "it serves the page" serves_page
check "it prints a curl line" eventually grep -qE '^\s*curl ' "$SCRATCH/daemon.log"
check "the curl line submits a job" \
    matches '"status"' "${IN_ROOT[@]}" newcomer bash -c "$(grep -E '^\s*curl ' "$SCRATCH/daemon.log")"
TOKEN=$(grep -m1 -oP 'Bearer \K[\w.-]+' "$SCRATCH/daemon.log")
api "jobs/$(api jobs | jq -r '.jobs[0].id')" -X DELETE # frees the cores
check "it finishes a job" finishes_job
stop_all

if [[ ${1:-} == test ]]; then
    check "make test passes" "${user_make[@]}" test
fi
