#!/usr/bin/env bash
# Runs every check: formatting, linters, the native tests, and the built page in Chromium.
set -euo pipefail
# shellcheck source=scripts/toolchain.sh
source "$(dirname "$0")/toolchain.sh"

ensure_build_tools
ensure_chromium
ensure_python lint scripts/requirements-lint.txt
{ cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1 || rustup component add clippy rustfmt

cargo fmt --check
cargo clippy --locked --all-targets -- --deny warnings
cargo clippy --locked --target $WASM --features app --lib --bin app --bin worker --bin reader -- --deny warnings
prettier --check '**/*.{js,mjs,css,ts}'
eslint .
tsc --project scripts/types/tsconfig.json
tsc --project scripts/types/tsconfig.workers.json
stylelint 'style/*.css'
shellcheck --external-sources scripts/*.sh .ci/run
ruff check .
ruff format --check .
mypy

cargo test --locked
trunk build --release
node --test --test-concurrency=1 --test-reporter=spec tests/browser/*.test.mjs
