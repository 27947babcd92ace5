# shellcheck shell=bash
# A throw-away copy of the minimal Debian 12 in $DEBIAN_ROOT, which `make` prepares with debootstrap.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

ROOT=$SCRATCH/root
cp -a "$DEBIAN_ROOT" "$ROOT"
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$ROOT/usr/sbin/policy-rc.d"
echo force-unsafe-io >"$ROOT/etc/dpkg/dpkg.cfg.d/unsafe-io"
# It shares this machine's network, so it needs the same names and trusts the same authorities.
cp -L /etc/hosts /etc/resolv.conf "$ROOT/etc/"
cp -L /etc/ssl/certs/ca-certificates.crt "$ROOT/etc/outer-authorities.crt"

# "${IN_ROOT[@]}" USER COMMAND...: its mounts and processes end with it. The shell stays as process 1 to reap orphans.
# shellcheck disable=SC2016 # the inner shells expand these
IN_ROOT=(
    env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive
    NODE_EXTRA_CA_CERTS=/etc/outer-authorities.crt
    bash -c 'unshare --mount --pid --kill-child "$@" & trap "kill -KILL $!" TERM; wait $!' -
    bash -ec 'mount --bind "$0" "$0"; cd "$0"
        mount -t proc proc proc; mount -t sysfs -o ro sysfs sys; mount -t tmpfs tmpfs dev/shm
        mount -t devpts -o ptmxmode=666 devpts dev/pts
        chroot . runuser -u "$1" -- "${@:2}"; exit' "$ROOT"
)
as_root() { "${IN_ROOT[@]}" root "$@"; }
