#!/usr/bin/env bash
# Usage: old-linux.sh BUILD
# Builds with the compiler and C library of Rocky Linux 8 (GCC 8.5, glibc 2.28, Linux 4.18's headers), and serves jobs
# on its SQLite, 3.26. These come from conda-forge. The other libraries are this machine's.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/common.sh"
OLD=$(realpath "$1")/old-linux
GCC=$OLD/tools/bin/x86_64-conda-linux-gnu-gcc

if ! command -v micromamba >/dev/null || [[ $(uname -m) != x86_64 ]]; then
    echo "Skipped: this needs micromamba, on x86-64."
    exit
fi

install_tools() {
    [[ -x $GCC && -e $OLD/sqlite/lib/libsqlite3.so ]] && return
    micromamba create --yes --prefix "$OLD/tools" --override-channels --channel conda-forge sysroot_linux-64=2.28 \
        gcc_impl_linux-64=8.5 &&
        micromamba create --yes --prefix "$OLD/sqlite" --override-channels --channel conda-forge --no-deps sqlite=3.26
}

# Only the sysroot's C library is searched for the program's own symbols. This machine's comes after it.
build() {
    local here
    here=$(cc -print-multiarch)
    mkdir -p "$OLD/lib"
    for name in $(make --no-print-directory --silent -C "$REPOSITORY" print-libraries); do
        [[ $name == -l* && $name != -l@(m|dl|pthread|sqlite3) ]] && ln -sf "$(cc -print-file-name="lib${name#-l}.so")" "$OLD/lib/"
    done
    make -C "$REPOSITORY" -j"${JOBS:-$(nproc)}" BUILD="$OLD" CC="$GCC" CFLAGS=-O1 KERNEL_ISAS="${OLD_ISAS:-generic}" WERROR= \
        CPPFLAGS="-Werror=implicit-function-declaration -I$OLD/sqlite/include -idirafter /usr/include -idirafter /usr/include/$here" \
        LDFLAGS="-L$OLD/sqlite/lib -Wl,-rpath,$OLD/sqlite/lib -L$OLD/lib -Wl,--allow-shlib-undefined" "$OLD/undular"
}

newest_glibc_used() { objdump -T "$OLD/undular" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1; }
last_job() { api jobs | jq -r '.jobs[0].id'; }

check "the old tools are installed" quietly install_tools
check "it builds" quietly build
check "it needs no C library after 2.28" matches '^GLIBC_2\.([0-9]|1[0-9]|2[0-8])(\.|$)' newest_glibc_used
check "it runs on the old SQLite" matches "$OLD/sqlite" ldd "$OLD/undular"
TOKEN=$("$OLD/undular" user add tester --data "$SCRATCH/data")
start_daemon "$OLD/undular" serve --data "$SCRATCH/data" --listen 127.0.0.1:0
check "a job succeeds" finishes_job
check "it can be kept" matches '"keep":true' api "jobs/$(last_job)" -X PATCH -d '{"keep": true}'
check "listed by size" matches succeeded api 'jobs?sort=largest'
check "continued" matches 'queued|running|succeeded' api "jobs/$(last_job)/continue" -d '{"end": 1000}'
check "and deleted" api "jobs/$(last_job)" -X DELETE
