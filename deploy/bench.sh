#!/usr/bin/env bash
# Builds and runs the benchmark. See --help for its options.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/setup.sh build test bench
cmake --preset release -DBUILD_TESTING=ON >&2
cmake --build build --target viewgate bench_worker >&2
PYTHONPATH=tests/e2e /usr/bin/python3 -B tests/bench/benchmark.py "$@"
