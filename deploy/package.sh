#!/usr/bin/env bash
# Builds viewgate and its Debian package, and prints the package's path.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/build.sh package >&2
deploy/package/assemble.sh build build
