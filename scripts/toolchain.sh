# shellcheck shell=bash
# Sourced by the other scripts. Each ensure_ function installs what is missing, says so first, and sets up PATH.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
readonly TOOLS=${WATTFRONT_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/wattfront}
readonly WASM=wasm32-unknown-unknown
readonly OLDEST_RUST=1.95
readonly TRUNK_VERSION=0.21.14
export PATH=$TOOLS/bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin
# Trunk would otherwise download its own copies of wasm-bindgen and wasm-opt.
export TRUNK_OFFLINE=true

say() { echo "wattfront: $*" >&2; }
have() { command -v "$1" >/dev/null; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

apt_install() {
  if ! have apt-get; then
    say "please install these, or your system's equivalents, and try again: $*"
    exit 1
  fi
  say "installing Debian packages: $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# ensure_command COMMAND PACKAGE...
ensure_command() { have "$1" || apt_install "${@:2}"; }

rust_is_recent() {
  local version
  version=$(rustc --version 2>/dev/null | cut -d' ' -f2)
  [ -n "$version" ] && [ "$(printf '%s\n' "$OLDEST_RUST" "$version" | sort -V | head -n 1)" = "$OLDEST_RUST" ]
}

wasm_libraries() { rustc --print target-libdir --target $WASM; }
rust_builds_wasm() { rust_is_recent && compgen -G "$(wasm_libraries)/libstd-*.rlib" >/dev/null; }

rust_by_rustup() {
  have rustup || return 1
  if ! rust_is_recent; then
    say "installing the stable Rust toolchain with rustup"
    rustup toolchain install stable --no-self-update || return 1
    export RUSTUP_TOOLCHAIN=stable
  fi
  say "adding the $WASM target with rustup"
  rustup target add $WASM 2>/dev/null && rust_builds_wasm
}

# Debian's current Rust has no wasm library, but it does ship the library's source, which is compiled here once.
rust_by_debian() {
  say "rustup cannot supply the wasm target, so Debian's Rust is used"
  dpkg-query --status rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22 >/dev/null 2>&1 ||
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  mkdir -p "$TOOLS/bin"
  for program in cargo cargo-clippy cargo-fmt clippy-driver rustc rustdoc rustfmt; do
    ln -sf "/usr/bin/$program" "$TOOLS/bin/$program"
  done
  hash -r
  rust_builds_wasm && return

  say "compiling Rust's standard library for wasm into $(wasm_libraries)"
  local crate=$TOOLS/wasm-std
  mkdir -p "$crate/src"
  printf '[package]\nname = "seed"\nedition = "2024"\n[workspace]\n' >"$crate/Cargo.toml"
  : >"$crate/src/lib.rs"
  RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" cargo build --quiet --release \
    -Zbuild-std=std,panic_abort --target $WASM --manifest-path "$crate/Cargo.toml" --target-dir "$crate/built"
  rm "$crate/built/$WASM/release/deps"/libseed-*
  as_root install -D -m 644 -t "$(wasm_libraries)" "$crate/built/$WASM/release/deps"/lib*
  rm -r "$crate"
}

ensure_rust() {
  ensure_command cc build-essential ca-certificates
  rust_builds_wasm || rust_by_rustup || rust_by_debian
  if [ -L "$TOOLS/bin/rustc" ]; then
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  fi
}

ensure_node_packages() {
  ensure_command npm nodejs npm
  if ! [ node_modules/.package-lock.json -nt package-lock.json ]; then
    say "installing wasm-opt and the browser test tools into node_modules"
    npm ci --no-audit --no-fund --loglevel=error
  fi
}

# cargo_tool PROGRAM CRATE VERSION OPT-LEVEL [OPTION...]: lightly optimised, which installs several times sooner.
cargo_tool() {
  "$1" --version 2>/dev/null | grep -qF "$3" && return
  say "compiling $2 $3 into $TOOLS, which takes several minutes"
  CARGO_PROFILE_DEV_DEBUG=0 CARGO_PROFILE_DEV_OPT_LEVEL=$4 cargo install --quiet --debug --root "$TOOLS" "${@:5}" "$2@$3"
  hash -r
}

ensure_build_tools() {
  ensure_rust
  ensure_node_packages
  cargo_tool trunk trunk $TRUNK_VERSION 0 --locked
  # The tool must be the very version of the crate.
  cargo_tool wasm-bindgen wasm-bindgen-cli "$(sed -n '/^name = "wasm-bindgen"$/{n;s/.*"\(.*\)"/\1/p;}' Cargo.lock)" 1
  # Offline, Trunk cannot fetch crates either.
  cargo fetch --locked --quiet
}

ensure_chromium() {
  [ -n "${CHROMIUM:-}" ] || have google-chrome || have chromium-browser || [ -d "/Applications/Google Chrome.app" ] ||
    ensure_command chromium chromium fonts-liberation
}

# ensure_python NAME REQUIREMENTS-FILE: a virtual environment, put first on PATH.
ensure_python() {
  local environment=$TOOLS/python-$1
  if ! cmp -s "$2" "$environment/requirements.txt"; then
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    say "installing the Python packages in $2 into $environment"
    python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --requirement "$2"
    cp "$2" "$environment/requirements.txt"
  fi
  export PATH=$environment/bin:$PATH
}
