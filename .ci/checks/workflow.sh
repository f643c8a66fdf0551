#!/usr/bin/env bash
# Lints the GitHub workflows, and holds each action to a commit, since a tag can move.
set -euo pipefail
source .ci/checks/lib/common.bash

version=1.7.12
actionlint=$repo/artifacts/actionlint-$version/bin/actionlint
if [[ ! -x $actionlint ]]; then
  if command -v micromamba > /dev/null; then
    micromamba create --yes --quiet --prefix "${actionlint%/bin/*}" --channel conda-forge "actionlint=$version" > /dev/null
  else
    actionlint=$(command -v actionlint) ||
      fail "This check needs actionlint $version. Put it on the path, or install micromamba, which fetches it from conda-forge."
  fi
fi

"$actionlint" .github/workflows/*.yml
if grep -nE '^\s*(- )?uses:' .github/workflows/*.yml | grep -vE '@[0-9a-f]{40} # v[0-9]'; then
  fail "Pin these actions to a commit, with its version in a comment."
fi

echo "The workflows passed"
