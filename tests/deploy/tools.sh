#!/usr/bin/env bash
# The scripts in tools/. Stand-ins for apt and sudo record their calls, so nothing is installed.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/common.sh"
cd "$SCRATCH"

mkdir bin
for tool in bash awk sort dirname env; do ln -s "$(command -v $tool)" bin/; done
cp "$REPOSITORY/tools/need-packages.sh" .
printf '%s\n' '# comment' 'build present absent' 'web nodejs=bash' 'web npm=no-such-command' 'run present' >packages.txt
stand_in() { printf '#!/bin/sh\n%s\n' "$2" | install /dev/stdin "bin/$1"; }
need() { PATH=$SCRATCH/bin ./need-packages.sh "$@"; }

check "without apt the packages are listed" matches '^ +absent npm present$' need build web
stand_in apt-get "echo \"\$*\" >>$SCRATCH/calls"
stand_in dpkg-query 'case "$*" in *present) echo installed ;; esac'
stand_in sudo 'exec "$@"'
need run
check "with nothing missing, apt is not called" test ! -e calls
check "what is missing is announced" matches '^Installing( with sudo)?: absent npm$' need build web
check "and only that is installed" grep -qE 'install .*--no-remove absent npm$' calls
check "an unknown group is an error" fails need build biuld 2>/dev/null

# breaks_layers FILE INCLUDE
breaks_layers() {
    rm -rf tree && mkdir -p "tree/$(dirname "$1")" && echo "#include $2" >"tree/$1"
    ! "$REPOSITORY/tools/check-layers.sh" tree >/dev/null 2>&1
}
check "solver may not include api" breaks_layers solver/a.c '"api/job.h"'
check "api may not include server" breaks_layers api/a.c '"server/base/text.h"'
check "server may not reach inside the solver" breaks_layers server/worker/a.c '"solver/collocated/kernel.h"'
check "a worker may not open SQLite" breaks_layers server/worker/a.c '<sqlite3.h>'
check "server may include the solver's header" fails breaks_layers server/worker/a.c '"solver/undular.h"'

mkdir -p tree/server/formats/results
echo '#include "server/formats/results/b.h"' >tree/server/worker/a.c
echo '#include "server/worker/a.h"' >tree/server/formats/results/b.c
check "the server's folders may not form a cycle" fails "$REPOSITORY/tools/check-layers.sh" tree 2>/dev/null

version_part() { sed -n "s/^#define UND_VERSION$1 \"\\?\([0-9.]*\).*/\1/p" "$REPOSITORY/solver/undular.h"; }
version=$(version_part '')
check "the version's parts agree" test "$version" = "$(version_part _MAJOR).$(version_part _MINOR).$(version_part _PATCH)"
check "the citation has that version" grep -qx "version: $version" "$REPOSITORY/CITATION.cff"

echo 'void a(void); void b(void) { a(); }' | cc -c -x c - -o b.o
echo 'void b(void); void a(void) { b(); }' | cc -c -x c - -o a.o
check "two files may not call each other" fails "$REPOSITORY/tools/check-calls.sh" a.o b.o 2>/dev/null
