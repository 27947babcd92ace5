#!/usr/bin/env bash
# Usage: need-packages.sh GROUP...
# Installs what is missing from those groups of packages.txt. Without apt it lists them, and lets the build try.
set -euo pipefail

packages_of() {
    awk -v group="$1" '$1 == group { for (i = 2; i <= NF; i++) print $i; found = 1 }
        END { if (!found) { print "No package group is named " group > "/dev/stderr"; exit 2 } }' \
        "$(dirname "$0")/packages.txt"
}

is_installed() {
    if [[ $1 == *=* ]]; then
        command -v "${1#*=}" >/dev/null
    else
        [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | sort -u) == installed ]]
    fi
}

wanted=$(for group in "$@"; do packages_of "$group" || exit; done | sort -u)
missing=()
for package in $wanted; do
    is_installed "$package" || missing+=("${package%=*}")
done
((${#missing[@]})) || exit 0

if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. Undular needs its equivalents of these Debian packages:"
    echo "  ${missing[*]}"
    exit 0
fi

as_root=()
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "Some packages are missing, and there is no sudo. Run this as root, then try again:" >&2
        echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi

echo "Installing${as_root[*]:+ with sudo}: ${missing[*]}"
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
"${apt[@]}" update || echo "Some package lists could not be refreshed; trying with those at hand." >&2
"${apt[@]}" install --yes --no-install-recommends --no-remove "${missing[@]}"
