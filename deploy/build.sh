#!/usr/bin/env bash
# Builds the program alone, as build/viewgate. Any arguments are groups for setup.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/setup.sh build "$@"
# A new build folder does without the tests' packages; an old one keeps its setting.
if [[ ! -f build/build.ninja ]]; then
  cmake --preset release -DBUILD_TESTING=OFF
fi
cmake --build build --target viewgate
