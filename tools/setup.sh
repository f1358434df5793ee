#!/usr/bin/env bash
# Prepare .venv: pinned dependencies, this checkout and its messages. Steps that are up to date are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."

# once NAME INPUT... -- COMMAND... runs the command unless it last succeeded with the same inputs.
once() {
    local stamp=".venv/.$1" inputs=() digest
    shift
    while [ "$1" != -- ]; do inputs+=("$1"); shift; done
    shift
    digest=$({ pwd; cat "${inputs[@]}"; } | sha256sum)
    [ "$(cat "$stamp" 2>/dev/null)" = "$digest" ] && return
    "$@"
    echo "$digest" >"$stamp"
}

tools/system_packages.sh run
if [ ! -x .venv/bin/uv ]; then
    echo "Creating .venv"
    "${PYTHON:-python3}" -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check uv==0.13.15
fi
install=(.venv/bin/uv pip install --quiet --python .venv/bin/python --no-deps --compile-bytecode)
once dependencies tools/requirements.txt -- "${install[@]}" --require-hashes -r tools/requirements.txt
once project pyproject.toml ./*_pkg/setup.cfg -- "${install[@]}" --reinstall-package kinect-walkway --editable .
.venv/bin/walkway setup
