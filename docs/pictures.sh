#!/usr/bin/env bash
# Makes docs/images by running the window on a virtual display, with fresh settings.
# Usage: docs/pictures.sh [PROGRAM]. Run "./run build" first.
set -euo pipefail
docs=$(cd "$(dirname "$0")" && pwd)
program=${1:-$docs/../build/bin/joinscope}
XDG_CONFIG_HOME=$(mktemp -d)
export XDG_CONFIG_HOME
trap 'rm -r "$XDG_CONFIG_HOME"' EXIT
mkdir -p "$docs/images"

# Usage: capture FLAG NAME [ARGUMENTS]
capture() {
  local flag=$1 name=$2
  shift 2
  xvfb-run -a -s "-noreset -screen 0 1500x860x24" "$program" --theme light "$@" "$flag" "$docs/images/$name"
  echo "docs/images/$name"
}

capture --screenshot tree.png --sample fashion-mnist --method inlj --query 146 --view tree
capture --screenshot results.png --sample fashion-mnist --workspace results --method exact
capture --screenshot audit.png --sample fashion-mnist --index hnsw -k 10 --ef 10 --workspace audit
capture --screenshot traffic.png --sample fashion-mnist --method inlj --view traffic
capture --screenshot map.png --sample fashion-mnist --query 366 --view map
capture --screenshot centred.png --sample fashion-mnist --query 366 --view centred --theme dark
