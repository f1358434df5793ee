#!/usr/bin/env bash
# Run the offline tests with every direct dependency at its lower bound, and with no ROS. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
environment=.venv/lowest
install=(.venv/bin/uv pip install --quiet --python "$environment/bin/python")

digest=$({ pwd; cat pyproject.toml tools/requirements.txt ./*_pkg/setup.cfg; } | sha256sum)
if [ "$(cat "$environment/.inputs" 2>/dev/null)" != "$digest" ]; then
    .venv/bin/uv venv --quiet --clear --python .venv/bin/python "$environment"
    .venv/bin/python tools/bounds.py others >"$environment/others.txt"
    # A Python too new for a bound gets the oldest release with a wheel. lz4 builds in seconds.
    "${install[@]}" --constraint "$environment/others.txt" --resolution lowest-direct \
        --only-binary :all: --no-binary lz4 --requirements pyproject.toml --extra console --extra markers
    .venv/bin/uv pip freeze --quiet --python "$environment/bin/python" >"$environment/lowest.txt"
    "${install[@]}" --constraint "$environment/others.txt" --constraint "$environment/lowest.txt" --group test
    "${install[@]}" --no-deps --editable .
    echo "$digest" >"$environment/.inputs"
fi
"$environment/bin/python" tools/bounds.py check
exec "$environment/bin/python" -m pytest -q -p no:cacheprovider -p tests.support.lowest -m "not ros and not install" "$@"
