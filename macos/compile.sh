#!/bin/sh
# Compiles the app's executable to the path $1 with Apple's SDK, on a Mac that has the Command Line Tools.
set -eu
exec xcrun clang -arch arm64 -arch x86_64 -mmacosx-version-min=13.0 -fno-objc-arc -Os "$(dirname "$0")"/*.m \
  -framework AppKit -framework UserNotifications -framework Carbon -framework WebKit -o "$1"
