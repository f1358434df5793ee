#!/usr/bin/env bash
# Run the whole suite, and beside it, in the processor time that it leaves, the offline tests at the lowest versions.
set -euo pipefail
cd "$(dirname "$0")/.."
log=$(mktemp)
set -m  # The background job gets a process group of its own, and does not ignore SIGINT.
nice -n 19 tools/test_lowest.sh >"$log" 2>&1 </dev/null &
lowest=$!
set +m
trap 'kill -- -"$lowest" 2>/dev/null || true; rm -f "$log"' EXIT

status=0
.venv/bin/pytest -n 2 --dist loadgroup || status=$?
wait "$lowest" || status=$?
cat "$log"
exit "$status"
