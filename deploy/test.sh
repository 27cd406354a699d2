#!/usr/bin/env bash
# Builds everything and runs the tests. Any arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/setup.sh build test
deploy/setup-npm.sh
deploy/unpack-glewlwyd.sh
cmake --preset release -DBUILD_TESTING=ON
cmake --build build
ctest --test-dir build --output-on-failure --no-tests=error --parallel 2 "$@"
