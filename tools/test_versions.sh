#!/usr/bin/env bash
# Run the offline tests on the oldest and the newest Python and NumPy. Set OLDEST and NEWEST to choose the interpreters.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

offline_tests() {
    local python=$1 numpy=$2 environment="$scratch/$3"
    .venv/bin/uv venv --quiet --python "$python" "$environment"
    .venv/bin/uv pip install --quiet --python "$environment/bin/python" --editable . "$numpy" --group test
    "$environment/bin/python" -c 'import sys, numpy; print("Python", sys.version.split()[0], "NumPy", numpy.__version__)'
    "$environment/bin/pytest" -q -n 2 -m "not ros and not install"
}

offline_tests "${OLDEST:-3.10}" 'numpy==1.26.*' oldest
offline_tests "${NEWEST:->=3.13}" 'numpy>=2.3' newest
