#!/usr/bin/env bash
# Builds viewgate, serves the hospital example on a free port, and queries it as two callers.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/build.sh
deploy/tour.sh build/viewgate
