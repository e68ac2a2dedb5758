#!/usr/bin/env bash
# Solves every case of up to 3,000 buses in MATPOWER's own collection, here and in MATPOWER under Octave.
set -euo pipefail
# shellcheck source=scripts/toolchain.sh
source "$(dirname "$0")/toolchain.sh"

rust_is_recent || ensure_rust
ensure_command octave octave
ensure_python peers benches/requirements.txt
cargo build --locked --release
python benches/conformance.py
