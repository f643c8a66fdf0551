#!/usr/bin/env bash
# Cuts the power at every program and erase on the smallest array, and at a sample of them on every other.
set -euo pipefail
torture=tests/Torture/bin/Debug/net10.0/XorPod.Torture
$torture sweep --build 0 --recovery-stride 4
$torture sweep --stride 61 --recovery-stride 4
