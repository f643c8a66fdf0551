#!/usr/bin/env bash
# Runs flash.ps1 under PowerShell. There is no board, so the programs that it calls are stand-ins that keep a log.
set -euo pipefail
source .ci/checks/lib/common.bash

tools=$PWD/artifacts/powershell-7.6.10
[ -x "$tools/pwsh" ] || dotnet tool install PowerShell --version 7.6.10 --tool-path "$tools" > /dev/null
export POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off NO_COLOR=1
pwsh=("$(command -v dotnet)" "$(find "$tools/.store" -path '*/unix/pwsh.dll')" -NoProfile -NonInteractive)

mkdir "$scratch/bin" "$scratch/a clone"
cp flash.ps1 "$scratch/a clone"
cd "$scratch"
touch board cable
printf 'NFMRK1 mscorlib NFMRK1 XorPod.Esp32' > ready.bin
printf 'NFMRK1 XorPod.Esp32' > lone.pe

stand_in() { printf '#!/bin/bash\necho "%s $*" >> "%s/log"\n%s\n' "$1" "$scratch" "$2" > "bin/$1"; chmod +x "bin/$1"; }
stand_in nuget ''
stand_in msbuild 'out=${1%/*}/bin/Release; mkdir -p "$out"; cp ready.bin "$out/XorPod.Esp32.bin"'
stand_in dotnet 'mkdir -p "$7"; cp bin/nanoff "$7"'
stand_in nanoff 'echo "${ASSEMBLIES-XorPod.Esp32, 1.0.0.0}"; exit "${NANOFF_EXIT:-0}"'
stand_in xorpod '[ -z "${SILENT:-}" ] || exit 5; echo "{ \"state\": \"degraded\" }"; exit 3'

wrong() { cat out log >&2; fail "flash.ps1 $1"; }
flash() {
  local expected=$1 code=0
  : > log
  PATH=$scratch/bin:$PATH "${pwsh[@]}" -File 'a clone/flash.ps1' "${@:2}" > out 2>&1 || code=$?
  [ "$code" = "$expected" ] || wrong "${*:2} exited with $code, not $expected"
}
says() { grep -q -- "$1" out || wrong "did not say: $1"; }
ran() { grep -q -- "$1" log || wrong "did not run: $1"; }
ran_only() { [ "$(cut -d' ' -f1 log | xargs)" = "$1" ] || wrong "should have run: ${1:-nothing}"; }

flash 0 -Port COM4 -HostPort COM5 -WhatIf
says 'XorPod.Esp32.nfproj'; says 'nanoff --version 2.5.162'; says '--address 0x1B0000'; says 'status --device COM5'; ran_only ''

flash 0 -Port "$scratch/board" -HostPort "$scratch/cable"
ran_only 'nuget msbuild dotnet nanoff nanoff xorpod'; ran '-target:Rebuild'
ran 'ESP32_S3_OCTAL .* --update --masserase$'; ran '--deploy --image .*XorPod.Esp32.bin --address 0x1B0000$'; says 'array is degraded'

flash 0 -Port "$scratch/board" -Target esp32_psram_rev0 -Image ready.bin -RuntimeVersion 1.17.0.1
ran_only 'nanoff nanoff nanoff'
ran '--fwversion 1.17.0.1'; ran "ESP32_PSRAM_REV0 .* --image $scratch/ready.bin --address 0x1E0000"; says 'pins'

ASSEMBLIES=mscorlib flash 1 -Port "$scratch/board" -Image ready.bin; says 'has not loaded the firmware'
NANOFF_EXIT=6002 flash 1 -Port "$scratch/board" -Image ready.bin; says 'Close whatever uses it'; ran_only nanoff
SILENT=1 flash 1 -Port "$scratch/board" -HostPort "$scratch/cable" -Image ready.bin; says 'nothing answers'
flash 1 -Port "$scratch/board" -Image lone.pe; says 'not a nanoFramework deployment image'; ran_only ''
flash 1 -Port "$scratch/board" -Image missing.bin -WhatIf; says 'no image'
flash 1 -Port COM99 -Image ready.bin; says 'no serial port COM99'; ran_only ''
flash 1; says 'which port'
rm bin/msbuild
command -v msbuild > /dev/null || { flash 1 -Port "$scratch/board"; says 'pass a ready image'; ran_only ''; }

"${pwsh[@]}" -Command 'Get-Help "./a clone/flash.ps1" -Full' > out
says 'Puts XorPod on an ESP32'; says 'EXAMPLE 2'
echo "flash.ps1 passed"
