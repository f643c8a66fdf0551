# Sourced after common.bash by the checks that run 'xorpod serve'.
need jq=jq

# await WHAT COMMAND...: repeats the command until it succeeds.
await() {
  local what=$1 deadline=$((SECONDS + 120))
  shift
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail "waited in vain for $what"
    sleep 0.1
  done
}

# refused CODE TEXT COMMAND...: the command must exit with that code, and say that text.
refused() {
  local code=$1 text=$2 said actual=0
  shift 2
  said=$("$@" 2>&1) || actual=$?
  [[ $actual == "$code" && $said == *"$text"* ]] || fail "'$*' exited with $actual and said: $said"
}

# start_server ARGUMENT...: serves on free ports, and sets $server, $nbd, $control and $metrics.
start_server() {
  rm -f addresses.json
  xorpod serve --nbd 0 --control 0 --metrics 0 --json "$@" >addresses.json &
  server=$!
  await "the server" grep -q '}' addresses.json
  read -r nbd control metrics < <(jq -r '"\(.nbd) \(.control) \(.metrics)"' addresses.json)
}

stop_server() {
  kill -TERM "$server"
  wait "$server" || fail "serve exited with $? on SIGTERM"
}

# status_is FILTER: whether the jq filter holds for the status, read through the control port.
status_is() { { xorpod status -d "$control" --json || true; } | jq -en "input | $1" >/dev/null; }
