#!/usr/bin/env bash
# Installs whichever packages of the named groups of packages.txt are missing.
# usage: deploy/setup.sh [GROUP...]        (default: build)
set -euo pipefail
cd "$(dirname "$0")"

# What is installed, and what that provides: another build of Node.js may bring its own npm.
present=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}, ${Provides}\n' |
  sed -n 's/ ([^)]*)//g; s/^installed //p' | tr -s ', ' '\n')

missing=()
for group in "${@:-build}"; do
  mapfile -t packages < <(
    awk -v wanted="[$group]" '/^\[/ { group = $1 } /^[a-z]/ && group == wanted { print $1 }' \
      packages.txt
  )
  if ((${#packages[@]} == 0)); then
    echo "error: deploy/packages.txt has no group '$group'" >&2
    exit 2
  fi
  for package in "${packages[@]}"; do
    grep -qxF "$package" <<<"$present" || missing+=("$package")
  done
done
((${#missing[@]} > 0)) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "error: there is no sudo; as root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo "${as_root[@]}")
fi
"${as_root[@]}" apt-get update
"${as_root[@]}" apt-get install --yes --no-install-recommends "${missing[@]}"
