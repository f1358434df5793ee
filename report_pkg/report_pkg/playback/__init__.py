"""The walk, played in a browser. `clip` packs it, and the scripts beside this file draw it."""

from __future__ import annotations

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path

FOLDER = Path(__file__).parent
FILE_NAME = "playback.json"  # Beside a trial's result.json.
_MODULES = ("dom", "clip", "views", "timeline", "player", "in_report")  # Each after those that it imports.


@cache
def script() -> str:
    """The modules as one, since a report is one file. The console loads them as they are."""
    text = "\n".join((FOLDER / f"{name}.js").read_text(encoding="utf-8") for name in _MODULES)
    return re.sub(r"^(import .*\n|export )", "", text, flags=re.MULTILINE)


def script_source() -> str:
    """What lets that script, and no other, run under a Content-Security-Policy."""
    return f"'sha256-{b64encode(sha256(script().encode()).digest()).decode()}'"
