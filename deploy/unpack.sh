#!/usr/bin/env bash
# Unpacks Debian packages into build/unpacked, without installing them. Installing haproxy or
# prometheus would enable and start a daemon, and only their programs are wanted.
# usage: deploy/unpack.sh PACKAGE...
set -euo pipefail
cd "$(dirname "$0")/.."

unpacked=$PWD/build/unpacked
download=$(mktemp -d)
trap 'rm -r "$download"' EXIT
mkdir -p "$unpacked" "$download/lists/partial"
cd "$download"

for package in "$@"; do
  [[ ! -e $unpacked/$package.done ]] || continue
  if ! apt-get download --quiet "$package" 2>/dev/null; then
    # The system's package lists may be stale or absent. A private copy needs no root.
    private=(-o "Dir::State::Lists=$download/lists" -o "Dir::Cache=$download")
    apt-get "${private[@]}" update
    apt-get "${private[@]}" download "$package"
  fi
  dpkg-deb --extract "$package"_*.deb "$unpacked"
  touch "$unpacked/$package.done"
done
