# shellcheck shell=sh
# Sourced by the scripts that drive real programs. Installs the ones that are missing, where it can.

# Puts a package from conda-forge in the named folder of .tools/, or fails where there is no micromamba.
from_conda() {
  prefix=$PWD/.tools/$1
  shift
  rm -rf "$prefix"
  command -v micromamba >/dev/null 2>&1 &&
    micromamba create --quiet --yes --root-prefix "$PWD/.tools/mamba" --prefix "$prefix" \
      --override-channels --channel conda-forge "$@"
}

if [ "$(uname -s)" = Darwin ]; then
  for tool in tmux fish shellcheck actionlint; do
    command -v $tool >/dev/null 2>&1 || brew install $tool || echo "$tool is missing, and Homebrew did not install it." >&2
  done
else
  install_programs git:git ps:procps lsof:lsof ip:iproute2 curl:curl openssl:openssl shellcheck:shellcheck zsh:zsh fish:fish \
    tmux:tmux screen:screen xterm:xterm kitty:kitty /usr/share/doc/libgl1-mesa-dri:libgl1-mesa-dri \
    chromium:chromium /usr/share/doc/fonts-inter:fonts-inter Xvfb:xvfb openbox:openbox xdotool:xdotool import:imagemagick zbarimg:zbar-tools \
    WebKitWebDriver:webkit2gtk-driver /usr/share/doc/glib-networking:glib-networking xsettingsd:xsettingsd \
    /usr/share/doc/fonts-wqy-microhei:fonts-wqy-microhei \
    gdbus:libglib2.0-bin busctl:systemd dbus-send:dbus-bin \
    dbus-daemon:dbus dunst:dunst notify-send:libnotify-bin /usr/share/fonts/truetype/dejavu:fonts-dejavu-core \
    /usr/share/doc/gobjc:gobjc gnustep-config:gnustep-make /usr/include/GNUstep/Foundation:libgnustep-base-dev \
    clang-19:clang-19 llvm-cov-19:llvm-19 /usr/share/doc/libclang-rt-19-dev:libclang-rt-19-dev /usr/include/cairo:libcairo2-dev \
    make:make python3:python3 setpriv:util-linux \
    sway:sway foot:foot mako:mako-notifier tcsh:tcsh \
    ssh:openssh-client sshd:openssh-server loginctl:systemd gnome-keyring-daemon:gnome-keyring
  PATH=$PATH:$PWD/.tools/actionlint/bin
  command -v actionlint >/dev/null 2>&1 || from_conda actionlint --no-deps actionlint ||
    echo "actionlint is missing. Install it, or micromamba to have it fetched." >&2

  # Debian lacks these programs, or has older versions than most people run.
  programs="tmux=3.6a zellij=0.43.1 alacritty=0.16.1 ntfy=2.21.0 nginx=1.31.1 caddy=2.11.2"
  if [ "$(cat .tools/programs/installed 2>/dev/null)" != "$programs" ]; then
    # shellcheck disable=SC2086 # a list of words
    from_conda programs $programs && echo "$programs" >.tools/programs/installed ||
      echo "These are missing, and micromamba did not fetch them: $programs" >&2
  fi
fi

# The test of install.sh has no network, so the cache must hold every package.
if cmp -s bun.lock "$BUN_INSTALL_CACHE_DIR/cached.lock"; then
  install_packages
else
  install_packages --force
  cp bun.lock "$BUN_INSTALL_CACHE_DIR/cached.lock"
fi
(cd tests/agents && install_packages)
[ "${BECKON_AGENTS:-}" != older ] || (cd tests/agents/older && install_packages)

# pi needs a newer Node than Debian's. The copy on npm is a third party's, so conda-forge's build comes first.
if [ ! -x .tools/node/bin/node ] && ! from_conda node nodejs=24.16; then
  (cd tests/agents/node && install_packages)
  mkdir -p .tools/node/bin
  ln -sf "$PWD/tests/agents/node/node_modules/.bin/node" .tools/node/bin/node
fi

# The build that takes the macOS branches and calls stand-ins for macOS's programs. On a Mac every test runs this one.
bun scripts/lib/compile.ts --mac-rig
