#!/usr/bin/env bash
# Unpacks Debian's glewlwyd, the OpenID Connect provider of the tests, into build/glewlwyd.
# Installing it instead would leave a service with a default password running on the machine.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ ! -d build/glewlwyd ]] || exit 0
mkdir -p build
scratch=$(mktemp -d "$PWD/build/glewlwyd.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# The machine's package lists may be stale or absent, and only root could renew them.
mkdir -p lists/partial
apt=(apt-get --quiet -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch"
  -o "APT::Sandbox::User=$(id -un)")
apt-get --quiet download glewlwyd 2>/dev/null || { "${apt[@]}" update && "${apt[@]}" download glewlwyd; }
dpkg-deb --extract glewlwyd_*.deb files
mv files ../glewlwyd
