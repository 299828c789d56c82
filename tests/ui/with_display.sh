#!/bin/sh
# Runs a program on a virtual display, where no desktop takes its focus or its keys. Without
# xvfb-run it uses the display that there is. Two that start together could take the same free
# display, unless they look from different numbers on.
# A server that resets after its last client signals xvfb-run, which may then fail as it cleans up.
if command -v xvfb-run >/dev/null; then
  exec xvfb-run -n "${FIRST_DISPLAY:-99}" -a -s "-noreset -screen 0 ${SCREEN:-1366x768}x24" "$@"
fi
exec "$@"
