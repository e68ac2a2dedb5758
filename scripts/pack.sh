#!/usr/bin/env bash
# Builds the page and packs it as wattfront-site.tar.gz, for any static host.
set -euo pipefail
# shellcheck source=scripts/toolchain.sh
source "$(dirname "$0")/toolchain.sh"

ensure_build_tools
trunk build --release
tar -czf wattfront-site.tar.gz -C dist .
say "wrote wattfront-site.tar.gz; unpack it into any folder of a static web server"
