# shellcheck shell=sh
# Sourced by the other scripts from the project's root. Puts the pinned Bun first on PATH, fetching
# it from the npm registry into .tools/ when the machine has another version or none.

fail() {
  echo "$*" >&2
  exit 1
}

bun_version=$(sed -n 's/.*"packageManager": "bun@\([^"]*\)".*/\1/p' package.json)
tools=$PWD/.tools

# Bun's caches stay in the checkout, so that building leaves nothing in the user's home.
export BUN_INSTALL_CACHE_DIR="${BUN_INSTALL_CACHE_DIR:-$tools/cache}" BUN_RUNTIME_TRANSPILER_CACHE_PATH=0 DO_NOT_TRACK=1

bun_package() {
  case $(uname -s) in
    Darwin) system=darwin ;;
    Linux) system=linux ;;
    *) fail "Beckon runs on macOS and Linux, not on $(uname -s)." ;;
  esac
  case $(uname -m) in
    arm64 | aarch64) cpu=aarch64 ;;
    x86_64 | amd64) cpu=x64 ;;
    *) fail "Beckon runs on arm64 and x64, not on $(uname -m)." ;;
  esac
  if [ -e /lib/ld-musl-x86_64.so.1 ] || [ -e /lib/ld-musl-aarch64.so.1 ]; then cpu=$cpu-musl; fi
  echo "@oven/bun-$system-$cpu"
}

fetch_bun() {
  package=$(bun_package)
  echo "Fetching Bun $bun_version" >&2
  rm -rf "$tools/bun"
  mkdir -p "$tools/bun"
  echo '{"private": true}' >"$tools/bun/package.json"
  if command -v npm >/dev/null 2>&1; then
    (cd "$tools/bun" && npm install --loglevel=error --no-audit --no-fund "$package@$bun_version" >/dev/null)
  elif command -v bun >/dev/null 2>&1; then
    (cd "$tools/bun" && bun add --silent "$package@$bun_version")
  else
    fail "Building Beckon needs Bun, or Node with npm. Install either and run this again."
  fi || fail "Could not fetch $package@$bun_version from the npm registry."
  ln -s "node_modules/$package/bin" "$tools/bun/bin"
  chmod +x "$tools/bun/bin/bun"
}

if [ "$("$tools/bun/bin/bun" --version 2>/dev/null)" = "$bun_version" ]; then
  PATH=$tools/bun/bin:$PATH
elif [ "$(bun --version 2>/dev/null)" != "$bun_version" ]; then
  fetch_bun
  PATH=$tools/bun/bin:$PATH
fi
export PATH

install_packages() {
  bun install --frozen-lockfile --ignore-scripts --silent "$@" ||
    fail "Could not install the packages in bun.lock. Check that the npm registry can be reached."
}

# Each argument is a program, or the path of a file, and after a colon the Debian package that has it.
install_programs() {
  missing=
  for entry in "$@"; do
    tool=${entry%%:*}
    [ -e "$tool" ] || PATH=$PATH:/usr/sbin:/sbin command -v "$tool" >/dev/null 2>&1 || missing="$missing ${entry#*:}"
  done
  [ -n "$missing" ] || return 0
  command -v apt-get >/dev/null 2>&1 || {
    echo "These Debian packages, or their like, are missing:$missing" >&2
    return 0
  }
  echo "Installing:$missing"
  [ "$(id -u)" = 0 ] && as_root= || as_root=sudo
  $as_root apt-get update -qq
  # shellcheck disable=SC2086 # a list of words
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
}
