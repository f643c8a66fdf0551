#!/usr/bin/env bash
# Runs flash.ps1, or the script given, under PowerShell. There is no board, so the programs that it calls are those in flash/.
set -euo pipefail
source .ci/checks/lib/common.bash
source .ci/checks/flash/board.bash

tools=$PWD/artifacts/powershell-7.6.10
[ -x "$tools/pwsh" ] || dotnet tool install PowerShell --version 7.6.10 --tool-path "$tools" > /dev/null
export POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off NO_COLOR=1
DOTNET=$(command -v dotnet) XORPOD=$(command -v xorpod)
export DOTNET XORPOD STAND_INS=$repo/.ci/checks/flash FLASH=$scratch/flash LOG=$scratch/log BUILT_IMAGE=$scratch/built.bin
unset BOARD CABLE EXTENSION NETWORK TOOL
pwsh=("$DOTNET" "$(find "$tools/.store" -path '*/unix/pwsh.dll')" -NoProfile -NonInteractive)

mkdir "$scratch/bin" "$scratch/a clone" "$FLASH"
cp "${1:-flash.ps1}" "$scratch/a clone/flash.ps1"
tar -c --exclude=bin --exclude=obj firmware/Esp32 | tar -x -C "$scratch/a clone"
cp "$STAND_INS"/{dotnet,msbuild,nuget,xorpod} "$scratch/bin"
cd "$scratch"
touch board cable
board=$scratch/board cable=$scratch/cable
image 7.8.9 > built.bin
image 1.300.2 > ready.bin
xorpod sim create pod --chips 6 > /dev/null 2>&1

wrong() { cat out log >&2; fail "flash.ps1 $1"; }
flash() {
  local expected=$1 code=0
  : > log
  PATH=$scratch/bin:$PATH "${pwsh[@]}" -File 'a clone/flash.ps1' "${@:2}" > out 2>&1 || code=$?
  [ "$code" = "$expected" ] || wrong "${*:2} exited with $code, not $expected"
}
says() { grep -q -- "$1" out || wrong "did not say: $1"; }
never_says() { ! grep -q -- "$1" out || wrong "said: $1"; }
ran_only() { [ "$(cut -d' ' -f1 log | xargs)" = "$1" ] || wrong "should have run: ${1:-nothing}"; }
board_has() {
  [ "$(cat flash/runtime)" = "$1" ] || wrong "did not install $1"
  [ "$(ls flash | xargs)" = "$3 runtime" ] && cmp -s "$2" "flash/$3" || wrong "did not leave just $2, at $3"
}
refuses() { flash 1 "${@:2}"; says "$1"; ran_only ''; }

echo "From a clone to a board that answers"
flash 0 -Port "$board" -HostPort "$cable"
ran_only 'nuget msbuild dotnet nanoff nanoff xorpod'; board_has 'ESP32_S3_OCTAL 1.17.0.285' built.bin 0x1B0000
says 'Flashing firmware 7.8.9'; says 'board has firmware 7.8.9'; says 'array is unformatted'; never_says 'new version'

echo "Again with nothing to build, on a port that goes away at each reset"
BOARD=replugs flash 0 -Port "$board"; says 'board has firmware 7.8.9'

echo "A ready image, another chip and another runtime"
flash 0 -Port "$board" -Target esp32_psram_rev0 -Image ready.bin -RuntimeVersion 1.17.0.1
ran_only 'nanoff nanoff nanoff'; board_has 'ESP32_PSRAM_REV0 1.17.0.1' ready.bin 0x1E0000; says 'board has firmware 1.300.2'; says 'pins'

echo "A damaged array is an answer, and so is one through the first release's xorpod"
xorpod format -d sim:pod --yes > /dev/null 2>&1
xorpod sim inject pod kill 0 > /dev/null 2>&1
TOOL=old flash 0 -Port "$board" -HostPort "$cable" -Image ready.bin; says 'array is degraded'; says 'too old'

echo "Failures that leave the board as it was"
ready=(-Port "$board" -Image ready.bin)
BOARD=held flash 1 "${ready[@]}"; says 'Close whatever uses it'; ran_only nanoff
BOARD=deaf flash 1 "${ready[@]}"; says 'Hold BOOT'; says 'dialout'
NETWORK=down flash 1 "${ready[@]}"; says 'could not be downloaded'
flash 1 "${ready[@]}" -RuntimeVersion 1.17.0.99999; says 'not published'
EXTENSION=$scratch flash 1 -Port "$board"; says 'MSB4057.*"Rebuild"'; says 'install the nanoFramework extension'; ran_only 'nuget msbuild'
rm -r 'a clone/packages'
NETWORK=down flash 1 -Port "$board"; says 'Check the network'; ran_only nuget
board_has 'ESP32_S3_OCTAL 1.17.0.285' ready.bin 0x1B0000

echo "Failures after flashing"
{ assembly mscorlib 1.17.11; assembly Blinky 1.0.0; } > other.bin
flash 1 -Port "$board" -Image other.bin; says 'has not loaded the firmware'
CABLE=loose flash 1 "${ready[@]}" -HostPort "$cable"; says 'nothing answers'
CABLE=elsewhere flash 1 "${ready[@]}" -HostPort "$cable"; says 'holds firmware 1.300.2, but the board has 1.0.0'

echo "Refusals"
assembly XorPod.Esp32 1.1.0 > lone.pe
sed 's/NFMRK1/NFMRK2/g' ready.bin > preview.bin
refuses 'not a nanoFramework deployment image' -Port "$board" -Image lone.pe
refuses 'built for runtime 2' -Port "$board" -Image preview.bin
for missing_bytes in 1 150; do
  head -c -$missing_bytes ready.bin > short.bin
  refuses 'cut short' -Port "$board" -Image short.bin
done
refuses 'cannot load this firmware' "${ready[@]}" -RuntimeVersion 2.0.0.467
refuses 'no image' -Port "$board" -Image missing.bin -WhatIf
refuses 'no serial port COM99' -Port COM99 -Image ready.bin
refuses 'which port'
rm bin/msbuild
command -v msbuild > /dev/null || refuses 'pass a ready image' -Port "$board"

echo "-WhatIf and the help"
flash 0 -Port COM4 -HostPort COM5 -WhatIf
says 'XorPod.Esp32.nfproj'; says '--fwversion 1.17.0.285'; says '--address 0x1B0000'; says 'status --device COM5'; ran_only ''
"${pwsh[@]}" -Command 'Get-Help "./a clone/flash.ps1" -Full' > out
says 'Puts XorPod on an ESP32'; says 'EXAMPLE 2'
echo "flash.ps1 passed"
