#!/usr/bin/env bash
# Serves the example from two replicas behind HAProxy, all on loopback, until it is interrupted.
# usage: deploy/haproxy/replicas.sh [PORT]        (default: 8443)
# $VIEWGATE names the program. Without it, the script builds the program and fetches HAProxy.
set -euo pipefail

top=$(realpath "$(dirname "$0")/../..")
port=${1:-8443}
if [[ ! $port =~ ^[1-9][0-9]{0,4}$ ]] || ((port > 65535)); then
  echo "usage: deploy/haproxy/replicas.sh [PORT]" >&2
  exit 2
fi
PATH=$PATH:/usr/sbin:$top/build/unpacked/usr/sbin
if [[ -z ${VIEWGATE:-} ]]; then
  VIEWGATE=$top/build/viewgate
  "$top/deploy/build.sh" >&2
  if ! command -v haproxy >/dev/null; then
    "$top/deploy/setup.sh" haproxy >&2
    "$top/deploy/unpack.sh" haproxy >&2
  fi
fi

site=$(mktemp -d)
finish() {
  jobs -pr | xargs --no-run-if-empty kill 2>/dev/null || true
  wait
  rm -r "$site"
}
trap finish EXIT
trap 'exit 0' INT TERM

# usage: await PROCESS LOG COMMAND...     Repeats the command until it succeeds.
await() {
  until "${@:3}"; do
    if ! kill -0 "$1" 2>/dev/null; then
      cat "$2" >&2
      exit 1
    fi
    sleep 0.1
  done
}

answers() {
  curl --silent --fail --max-time 2 --noproxy '*' --cacert "$site/server.crt" --output /dev/null \
    "https://127.0.0.1:$port/healthz"
}

if ! keys=$("$VIEWGATE" init "$site" --listen 127.0.0.1:0 2>"$site/init.log"); then
  cat "$site/init.log" >&2
  exit 1
fi
echo "limits: {requests_per_second: 0}" >>"$site/viewgate.yaml"

replicas=()
for n in 1 2; do
  log=$site/replica$n.log
  : >"$log"
  "$VIEWGATE" serve --config "$site/viewgate.yaml" >"$site/replica$n.jsonl" 2>"$log" &
  replicas+=("$!")
  await "$!" "$log" grep -q '^listening on ' "$log"
  export "VIEWGATE_REPLICA$n=$(sed -n 's|^listening on https://||p' "$log")"
done

# -db stays in the foreground; -dR keeps a second HAProxy from silently sharing the port.
VIEWGATE_FRONT=127.0.0.1:$port haproxy -db -dR -f "$top/deploy/haproxy/haproxy.cfg" \
  2>"$site/haproxy.log" &
proxy=$!
await "$proxy" "$site/haproxy.log" answers

printf '%s\t%s\n' url "https://127.0.0.1:$port" folder "$site" \
  replica1 "${replicas[0]}" replica2 "${replicas[1]}"
echo "$keys"
cat >&2 <<END
Ask it something, stop a replica, and ask again. Ctrl-C stops everything.
  curl --cacert $site/server.crt -H 'Authorization: Bearer KEY' https://127.0.0.1:$port/v1/views
  kill ${replicas[0]}
END
wait "$proxy"
