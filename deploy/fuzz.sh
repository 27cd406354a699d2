#!/usr/bin/env bash
# Fuzzes one of our parsers, or each in turn, on one core, under ASan and UBSan.
# usage: deploy/fuzz.sh [TARGET|all] [SECONDS]      (default: all 600; 0 runs only the seeds)
set -euo pipefail
cd "$(dirname "$0")/.."

seeds=tests/fuzz/seeds
mapfile -t targets < <(basename --suffix .txt $seeds/*.txt)
seconds=${2:-600}
if [[ ! $seconds =~ ^(0|[1-9][0-9]*)$ || (${1:-all} != all && ! -f $seeds/$1.txt) ]]; then
  echo "usage: deploy/fuzz.sh [TARGET|all] [SECONDS], where TARGET is one of: ${targets[*]}" >&2
  exit 2
fi
[[ ${1:-all} == all ]] || targets=("$1")

deploy/setup.sh build test sanitize
cmake --preset asan
cmake --build build-asan --target fuzzer

# usage: unpack TARGET FOLDER
# Lines of %% part the seeds, and white space the dictionary's words. Both may have \xHH escapes.
unpack() {
  local seed count=0
  rm -rf "$2/seeds"
  mkdir -p "$2/seeds" "$2/corpus"
  while IFS= read -r -d '' seed; do
    count=$((count + 1))
    printf %b "${seed%$'\n'}" >"$2/seeds/$count"
  done < <(sed -z 's/\n%%\n/\n\x00/g; s/$/\x00/' "$seeds/$1.txt")
  tr ' ' '\n' <"$seeds/$1.words" | sed 's/"/\\"/g; s/.*/"&"/' >"$2/dictionary"
}

# The targets' files go here, so that none is left after a crash.
TMPDIR=$(mktemp --directory)
trap 'rm -rf "$TMPDIR"' EXIT
export TMPDIR UBSAN_OPTIONS=print_stacktrace=1

ulimit -S -s 65536 # ASan's guards make frames several times as large.

for target in "${targets[@]}"; do
  folder=build-asan/fuzz/$target
  unpack "$target" "$folder"
  work=(-max_total_time="$seconds" "$folder/corpus")
  ((seconds > 0)) || work=(-runs=0)
  TIMEFORMAT="$target: %0U s of user time and %0S s of system time"
  time build-asan/tests/fuzzer --target="$target" -dict="$folder/dictionary" -max_len=2048 \
    -timeout=30 -print_funcs=0 -artifact_prefix="$folder/" "${work[@]}" "$folder/seeds" 2>"$folder/log" || {
    grep -av '^#[0-9]' "$folder/log" | tail -n 100 >&2
    exit 1
  }
  grep -a '^#[0-9]*.DONE' "$folder/log"
done
