#!/usr/bin/env bash
# Builds viewgate and checks it under load, on loopback. See --help for the checks.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/build.sh test haproxy load >&2
deploy/unpack.sh haproxy prometheus >&2
PYTHONPATH=tests/e2e /usr/bin/python3 -B tests/bench/gateway/load.py "$@"
