#!/usr/bin/env bash
# Usage: pack.sh STAGE VERSION OUT
# Packs the tree installed in STAGE/undular as two .deb files, so that the plain program needs no MPI.
set -euo pipefail
shopt -s inherit_errexit
umask 022
here=$(dirname "$(realpath "$0")")
version=$2
out=$(realpath "$3")
cd "$1"

# Debian requires this field. It names whoever builds the package, if they say who they are.
export MAINTAINER=${DEBEMAIL:+${DEBFULLNAME:-$DEBEMAIL} <$DEBEMAIL>}
: "${MAINTAINER:=none (built from source)}"

# dpkg-shlibdeps sees linked libraries only, so a stub links those that the program loads by name. A name may
# follow other printable bytes.
libraries_of() {
    local names
    mapfile -t names < <(strings "$1" | grep -oE 'lib[[:alnum:]_.+-]+\.so(\.[0-9]+)+$' | sort -u)
    cc -x c - -o "$1.stub" -Wl,--no-as-needed "${names[@]/#/-l:}" <<<'int main(void) { return 0; }'
    dpkg-shlibdeps --warnings=0 -O "$1" "$1.stub"
    rm "$1.stub"
}

pack() {
    local name=$1 libraries
    mkdir -p "$name/DEBIAN"
    strip --remove-section=.comment "$name/usr/bin/$name"
    libraries=$(libraries_of "$name/usr/bin/$name")
    sed -e "s/@VERSION@/$version/" -e "s/@ARCHITECTURE@/$(dpkg --print-architecture)/" \
        -e "s/@SIZE@/$(du -sk "$name" | cut -f1)/" -e "s/@LIBRARIES@/${libraries#*=}/" \
        "$here/$name.control" | awk '/^Maintainer:/ { $0 = "Maintainer: " ENVIRON["MAINTAINER"] } 1' >"$name/DEBIAN/control"
    install -D -m 644 "$here/copyright" "$name/usr/share/doc/$name/copyright"
    (cd "$name" && find . -type f ! -path './DEBIAN/*' -printf '%P\0' | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
    dpkg-deb --root-owner-group --build "$name" "$out"
}

# dpkg-shlibdeps insists on a source tree.
mkdir debian && touch debian/control

mkdir -p undular-mpi/usr/bin undular-mpi/usr/share/man/man1
mv undular/usr/bin/undular-mpi undular-mpi/usr/bin/
ln -s undular.1.gz undular-mpi/usr/share/man/man1/undular-mpi.1.gz

gzip -9n undular/usr/share/man/man1/undular.1
strip --strip-debug --enable-deterministic-archives undular/usr/lib/libundular.a
install -D -t undular/DEBIAN "$here"/{postinst,prerm,postrm}
echo /etc/undular/undular.conf >undular/DEBIAN/conffiles

pack undular
pack undular-mpi
