#!/usr/bin/env bash
# Serves the hospital example from a temporary folder, and shows what two callers get.
# usage: deploy/tour.sh PROGRAM
set -euo pipefail

viewgate=${1:?usage: deploy/tour.sh PROGRAM}
site=$(mktemp -d)
server=
trap '[[ -z $server ]] || { kill "$server" && wait "$server"; } || true; rm -r "$site"' EXIT

if ! keys=$("$viewgate" init "$site" --listen 127.0.0.1:0 2>"$site/log"); then
  cat "$site/log" >&2
  exit 1
fi
"$viewgate" serve --config "$site/viewgate.yaml" >"$site/audit.jsonl" 2>"$site/log" &
server=$!
until url=$(sed -n 's/^listening on //p' "$site/log") && [[ -n $url ]]; do
  if ! kill -0 "$server" 2>/dev/null; then
    cat "$site/log" >&2
    exit 1
  fi
  sleep 0.1
done

# usage: ask TITLE USER VIEW QUERY
ask() {
  local key
  key=$(awk -v user="$2" '$1 == user { print $2 }' <<<"$keys")
  printf '\n# %s\n' "$1"
  printf "\$ curl -G -H \"Authorization: Bearer \$%s\" %s --data-urlencode \"q=%s\"\n" \
    "$2" "$url/v1/views/$3/query" "$4"
  curl --silent --show-error --noproxy '*' --cacert "$site/server.crt" --get \
    --header "Authorization: Bearer $key" "$url/v1/views/$3/query" --data-urlencode "q=$4"
}

printf '\nviewgate serves one hidden file, hospital.xml, at %s\n' "$url"
ask "A researcher sees heart patients and their ancestors, without names." \
  researcher1 research "patient"
ask "The same query gives a nurse the patients of her own ward." \
  nurse1 ward "patient"
ask "Closure follows a family tree to any depth." \
  researcher1 research "patient/(parent/patient)+/record/diagnosis"
ask "Names are hidden from the researcher: they cannot be selected..." \
  researcher1 research "//pname"
ask "...or tested for, though p1 is a heart patient." \
  researcher1 research "patient[pname = 'p1']"
ask "To the researcher, the nurses' view does not exist." \
  researcher1 ward "patient"
printf '\nFor a set-up of your own, run: %s init DIR\n' "$viewgate"
printf 'Once it is served, explore it in a browser at https://127.0.0.1:8443/console/\n'
