#!/usr/bin/env bash
# Pin every dependency of pyproject.toml, with hashes, in tools/requirements.txt.
set -euo pipefail
cd "$(dirname "$0")/.."
# pykinect-azure asks for opencv-python, which would overwrite the headless build.
"${UV:-.venv/bin/uv}" pip compile --quiet pyproject.toml --extra ros --group dev --universal --python-version 3.10 \
    --generate-hashes --no-header --no-annotate --no-emit-package opencv-python -o tools/requirements.txt "$@"
