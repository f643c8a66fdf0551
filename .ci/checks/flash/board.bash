# Images in the runtime's format, and what a board whose flash is the folder $FLASH makes of them.

# words SIZE NUMBER...: each number in SIZE bytes, least significant first.
words() {
  local size=$1 number byte
  for number in "${@:2}"; do
    for ((byte = 0; byte < size; byte++)); do printf "\\x$(printf %02x $((number >> 8 * byte & 255)))"; done
  done
}

# assembly NAME VERSION: a CLR_RECORD_ASSEMBLY, and a table of strings that holds the name and a line for loaded_assemblies.
assembly() {
  local header=124 strings=64
  printf 'NFMRK1\0\0'
  words 4 0 0 0 0 -1
  words 2 ${2//./ } 0 1 1
  for _ in {1..12}; do words 4 $header; done
  for _ in {1..4}; do words 4 $((header + strings)); done
  words 4 0 0 0 0 0
  { printf '\0%s\0%s, %s.0' "$1" "$1" "$2"; head -c $strings /dev/zero; } | dd bs=1 count=$strings status=none
}

image() {
  assembly mscorlib 1.17.11
  assembly XorPod.Core.Controller "$1"
  assembly XorPod.Esp32 "$1"
}

# Runtime 2 loads only its own format. The addresses are those of the runtimes' partition tables.
loaded_assemblies() {
  local target version partition=0x1E0000
  [[ -e $FLASH/runtime ]] || return 0
  read -r target version < "$FLASH/runtime"
  [[ $target != ESP32_S3* ]] || partition=0x1B0000
  [[ $version == 1.17.* && -e $FLASH/$partition ]] || return 0
  grep -aoE '[A-Za-z0-9.]+, [0-9.]+' "$FLASH/$partition"
}
