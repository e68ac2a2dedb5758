#!/usr/bin/env bash
# Builds the page and serves it on PORT (8080). With --quick it skips the slow optimisation, for daily work.
set -euo pipefail
# shellcheck source=scripts/toolchain.sh
source "$(dirname "$0")/toolchain.sh"

ensure_build_tools
if [ "${1:-}" = --quick ]; then trunk build; else trunk build --release; fi
exec node scripts/static-server.mjs dist "${PORT:-8080}"
