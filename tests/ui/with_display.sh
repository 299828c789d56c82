#!/bin/sh
# Runs a program on a virtual display, where no desktop takes its focus or its keys. Without
# xvfb-run it uses the display that there is.
if command -v xvfb-run >/dev/null; then
  exec xvfb-run -a -s "-screen 0 ${SCREEN:-1366x768}x24" "$@"
fi
exec "$@"
