#!/usr/bin/env bash
# Unpacks Debian's packages into a folder. It installs nothing, and does not need root.
# usage: unpack_debian.sh FOLDER PACKAGE...
set -euo pipefail

fail() { echo "$0: $1" >&2 && exit 2; }

mkdir -p "$1/packages" && cd "$1" && shift
packages=()
for package in "$@"; do
  [[ -f packages/$package.unpacked ]] || packages+=("$package")
done
((${#packages[@]})) || exit 0
command -v apt-get >/dev/null && command -v dpkg-deb >/dev/null || fail "this system has no apt-get."

cd packages
# Run by root, apt would change to a user who may not write here.
options=(-q -o "APT::Sandbox::User=$(id -un)")
if ! apt-get "${options[@]}" download "${packages[@]}" >&2 2>/dev/null; then
  echo "The system's package lists are missing or old: fetching a copy for this recipe." >&2
  mkdir -p lists/partial cache
  options+=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache")
  # One source that is down fails the update, though another may have the packages.
  apt-get "${options[@]}" update >&2 || true
  apt-get "${options[@]}" download "${packages[@]}" >&2 || fail "apt-get cannot download ${packages[*]}."
  rm -r lists cache
fi

for package in "${packages[@]}"; do
  for file in "$package"_*.deb; do
    dpkg-deb --extract "$file" ..
    rm "$file"
  done
  touch "$package.unpacked"
done
