#!/usr/bin/env bash
# Loads each completion script into its real shell and completes a command, an option and a file name.
set -euo pipefail
source .ci/checks/lib/common.bash
need zsh=zsh fish=fish
cd "$scratch"
touch volume.img

# zsh's pseudo-terminal module plays the user.
cat > type.zsh <<'SCRIPT'
zmodload zsh/zpty
zpty shell "$1"
zpty -w shell "$2"
zpty -w shell 'echo "ready"$?'
zpty -r shell screen '*ready[0-9]*'
zpty -w shell "$3"$'\t'$'\C-a''echo >line.txt '
zpty -w shell 'exit'
while zpty -r shell screen; do :; done
SCRIPT

press_tab() {
  rm -f line.txt
  TERM=xterm timeout 60 zsh -f type.zsh "$@" && cat line.txt
}
in_bash() { press_tab 'bash --norc' 'source <(xorpod completion bash)' "$1"; }
in_zsh() { press_tab 'zsh -f' 'bindkey -e; autoload compinit; compinit -u -D; source <(xorpod completion zsh)' "$1"; }
in_fish() { echo "${1% *} $(fish --no-config -c "xorpod completion fish | source; complete -C '$1'" | head -1 | cut -f1)"; }

expect() {
  local line
  line=$(HOME=$scratch "in_$shell" "$1")
  [[ $line == "$2" ]] || fail "$shell completed '$1' to '$line'"
}

for shell in bash zsh fish; do
  expect 'xorpod comple' 'xorpod completion'
  expect 'xorpod completion zsh --js' 'xorpod completion zsh --json'
  expect 'xorpod write volu' 'xorpod write volume.img'
done
echo "completion: bash, zsh and fish complete commands, options and files"
