#!/usr/bin/env bash
# Prints the man page, with each command described by the program's own --help.
# usage: deploy/manual/man-page.sh PROGRAM
set -euo pipefail

viewgate=${1:?usage: deploy/manual/man-page.sh PROGRAM}
here=$(dirname "$0")

# usage: describe [COMMAND...]
describe() {
  local help subcommands subcommand
  help=$("$viewgate" "$@" --help)
  subcommands=$(awk '/^[^ ]/ { section = $0 } section == "Subcommands:" && /^  [^ ]/ { print $1 }' \
    <<<"$help")
  if [[ -z $subcommands ]]; then
    sed 's/\\/\\e/g; s/-/\\-/g' <<<"$help" | awk -f "$here/command.awk"
  fi
  for subcommand in $subcommands; do
    describe "$@" "$subcommand"
  done
}

version=$("$viewgate" --version)
while IFS= read -r line; do
  if [[ $line == @COMMANDS@ ]]; then
    describe
  else
    printf '%s\n' "${line/@VERSION@/$version}"
  fi
done <"$here/viewgate.1.in"
