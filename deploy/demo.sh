#!/usr/bin/env bash
# Builds viewgate, serves the hospital example on a free port, and queries it as two callers.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/setup.sh build
# A new build folder does without the tests' packages; an old one keeps its setting.
if [[ ! -f build/build.ninja ]]; then
  cmake --preset release -DBUILD_TESTING=OFF
fi
cmake --build build --target viewgate
deploy/tour.sh build/viewgate
