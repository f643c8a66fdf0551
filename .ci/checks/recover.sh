#!/usr/bin/env bash
# Stores an ext4 file system, dumps the chips with flashrom's emulated programmer, and recovers it with three missing.
set -euo pipefail
source .ci/checks/lib/common.bash
need flashrom=flashrom mkfs.ext4=e2fsprogs
cd "$scratch"

mkfs.ext4 -q -d "$repo/docs" disk.img 8M
xorpod sim create pod --chips 10 >/dev/null
xorpod format -d sim:pod --yes >/dev/null
xorpod write -d sim:pod disk.img >/dev/null

mkdir dumps
for socket in 0 2 3 5 6 7 9; do
  flashrom --programmer "dummy:emulate=W25Q128FV,image=pod/chip-00$socket.bin" --read "dumps/U$((20 - socket)).rom" \
    --output "dumps/$socket.log" >/dev/null &
done
wait
mkfifo dumps/pipe
before=$(cksum dumps/*.rom)

xorpod recover dumps volume.img >/dev/null
cmp -n "$(stat -c %s disk.img)" disk.img volume.img
e2fsck -fn volume.img >/dev/null 2>&1 || fail "the recovered file system is not clean"
(($(du -k volume.img | cut -f1) < 8192)) || fail "the image is not sparse"

ln dumps/0.log link.img
xorpod recover dumps link.img 2>/dev/null && fail "a hard link into the folder of dumps was overwritten"
xorpod recover dumps /dev/full 2>/dev/null && fail "a full disk went unnoticed"

mkfifo image.pipe
cmp volume.img image.pipe &
xorpod recover dumps image.pipe >/dev/null
wait $! || fail "the image in a pipe differs"
[[ $(cksum dumps/*.rom) == "$before" ]] || fail "a dump changed"
echo "recover: an ext4 file system came back whole from flashrom's dumps of 7 chips of 10"
