#!/usr/bin/env bash
# Lines of C#, PowerShell and shell end by column 140. "dotnet format" has no such rule.
set -euo pipefail
limit=140

# Columns are characters, not bytes.
export LC_ALL=C.UTF-8
status=0
git --no-pager grep -nE -o "^.{$((limit + 1))}" -- '*.cs' '*.ps1' '*.psm1' '*.psd1' '*.sh' '*.bash' .ci/run || status=$?
case $status in
  0) echo "FAILED: the lines above run past column $limit" >&2 && exit 1 ;;
  1) echo "line-length: every line ends by column $limit" ;;
  *) exit "$status" ;;
esac
