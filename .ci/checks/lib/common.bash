# Sourced by a check, from the repository root. Puts the tool on the path and gives a scratch folder.
repo=$PWD
scratch=$(mktemp -d)
PATH=$repo/host-tools/Cli/bin/Debug/net10.0:$PATH:/usr/sbin
unset XORPOD_DEVICE NOTIFY_SOCKET

clean_up() {
  local job
  for job in $(jobs -p); do kill -KILL "$job" 2>/dev/null || true; done
  wait 2>/dev/null || true
  rm -rf "$scratch"
}
trap clean_up EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

as_root() {
  if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

# need COMMAND=PACKAGE...: installs the Debian package of each command that is missing.
need() {
  local pair missing=()
  for pair in "$@"; do command -v "${pair%=*}" >/dev/null || missing+=("${pair#*=}"); done
  ((${#missing[@]})) || return 0
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
