#!/usr/bin/env bash
# `make install` from a git clone of the sources, which is removed before anything installed is used.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/common.sh"

prefix=$SCRATCH/prefix
copy_sources "$SCRATCH/origin"
git -C "$SCRATCH/origin" init --quiet
git -C "$SCRATCH/origin" add --all
git -C "$SCRATCH/origin" -c user.name=test -c user.email= commit --quiet --message "As the sources stand"
git clone --quiet "file://$SCRATCH/origin" "$SCRATCH/clone"
clone_make() { quietly env -u MAKEFLAGS make -C "$SCRATCH/clone" "$@"; }

check "make install with PREFIX" clone_make install PREFIX="$prefix"
echo 'listen = 127.0.0.1:0' >>"$prefix/etc/undular/undular.conf"
check "make install again" clone_make install PREFIX="$prefix"
check "the edited configuration is kept" grep -qx 'listen = 127.0.0.1:0' "$prefix/etc/undular/undular.conf"

stage="$SCRATCH/with space"
check "make install with DESTDIR" clone_make install DESTDIR="$stage" PREFIX=/usr
check "staged files do not name the stage" fails grep -rlF "$stage" "$stage"
check "no placeholder is left" fails grep -rE '@(PREFIX|SYSCONFDIR|VERSION)@' "$stage"
check "make uninstall" clone_make uninstall DESTDIR="$stage" PREFIX=/usr
check "only the configuration is left" test "$(find "$stage" -type f -printf %P)" = etc/undular/undular.conf

rm -rf "$SCRATCH/clone" "$SCRATCH/origin"
cd "$SCRATCH"

# Through a symbolic link, as `stow` and module systems do.
ln -s "$prefix/bin/undular" undular
TOKEN=$(./undular user add first --admin --data data)
check "the daemon starts" start_daemon ./undular serve --config "$prefix/etc/undular/undular.conf" --data data
check "it serves the page" serves_page
check "it finishes a job" finishes_job
check "it finishes a coastal job, and exports it" finishes_coastal_job
check "it finishes a job on two ranks" finishes_job '.resources = {ranks: 2, threads: 1}'

for example in "$prefix"/share/undular/examples/*.json; do
    quietly ./undular check "$example"
done
check "the examples are installed and valid" test -s "$example"

read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs undular)
check "a program links with the library" cc -o library "$prefix/share/undular/deploy/library.c" "${flags[@]}"
check "it carries a solitary wave" ./library

settings_without_comment() {
    ./undular serve --help | grep -oP '^  --\K\S+' | grep -vxE 'config|welcome|web' |
        grep -vxFf <(grep -oP '^#?\K\S+(?= = )' "$prefix/etc/undular/undular.conf")
}
check "the configuration file covers every setting" fails settings_without_comment

# completions WORD...: what Tab offers after the last word.
completions() {
    # shellcheck source=deploy/undular.bash
    source "$prefix/share/bash-completion/completions/undular"
    COMP_WORDS=(./undular "$@") COMP_CWORD=$#
    _undular ./undular "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}
check "commands complete" matches '^export example$' completions ex
check "options complete" matches '^--resume$' completions run job.json --res
check "examples complete" matches '^circle-resolved$' completions example circle-
check "user's actions complete" matches '^add$' completions user ad

check "the man page lists the options" matches '^ +--listen' man -M "$prefix/share/man" undular
unit=$prefix/lib/systemd/system/undular.service
check "man shows its page without warnings" test -z "$(man --warnings -M "$prefix/share/man" undular 2>&1 >/dev/null)"
check "systemd accepts the unit" test -z "$(systemd-analyze verify --man=no "$unit" 2>&1)"
check "systemd rates its exposure at 2.0 or less" quietly systemd-analyze security --offline=yes --threshold=20 "$unit"
