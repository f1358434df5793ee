"""Measurements of accuracy and speed. They write the tables in docs/."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("WALKWAY_DATA", ROOT.parent / "shared" / "data")).resolve()
