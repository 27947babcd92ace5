#!/usr/bin/env bash
# Usage: deb.sh FOLDER_OF_DEBS
# The packages in a clean Debian 12: install, serve, upgrade, purge.
# shellcheck source=tests/deploy/clean-root.sh
source "$(dirname "$0")/clean-root.sh"

cp "$1"/undular_*.deb "$ROOT/tmp/undular.deb"
cp "$1"/undular-mpi_*.deb "$ROOT/tmp/undular-mpi.deb"
apt_install() { quietly as_root apt-get install --yes --no-install-recommends "$@"; }

start_service() {
    local command
    read -ra command < <(sed -n 's/^ExecStart=//p' "$ROOT/lib/systemd/system/undular.service")
    start_daemon "${IN_ROOT[@]}" undular "${command[@]}"
}

quietly as_root apt-get update
check "the package installs" apt_install /tmp/undular.deb
check "it says that there is no licence" grep -q 'no licence' "$ROOT/usr/share/doc/undular/copyright"
check "it brings no MPI" fails compgen -G "$ROOT/usr/lib/*/libmpi*"
check "the service is enabled" test -L "$ROOT/etc/systemd/system/multi-user.target.wants/undular.service"

echo 'listen = 127.0.0.1:0' >>"$ROOT/etc/undular/undular.conf"
TOKEN=$(as_root undular user add first --admin --data /var/lib/undular)
check "the unit's command starts as the unit's user" start_service
check "it serves the page" serves_page
check "it finishes a job" finishes_job
check "it finishes a coastal job, and exports it" finishes_coastal_job
stop_all

check "the MPI package installs" apt_install /tmp/undular-mpi.deb
check "the package installs over itself" apt_install --reinstall /tmp/undular.deb
check "the configuration is kept" grep -qx 'listen = 127.0.0.1:0' "$ROOT/etc/undular/undular.conf"
check "it starts again" start_service
check "the account and its job are kept" matches succeeded api jobs
check "it finishes a job on two ranks" finishes_job '.resources = {ranks: 2, threads: 1}'
stop_all

check "the packages purge" quietly as_root apt-get purge --yes undular undular-mpi
check "no program files are left" test ! -e "$ROOT/usr/share/undular" -a ! -e "$ROOT/etc/undular"
check "the results outlive the purge" matches gauges.csv find "$ROOT/var/lib/undular"
