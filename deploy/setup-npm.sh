#!/usr/bin/env bash
# Installs the tests' npm packages in tests/node_modules, unless they are there and up to date.
set -euo pipefail
cd "$(dirname "$0")/../tests"

installed=node_modules/.installed-lock.json
cmp --silent package-lock.json $installed && exit 0
npm ci
cp package-lock.json $installed
