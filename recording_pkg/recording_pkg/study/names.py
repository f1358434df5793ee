"""Users' names as folder names that are safe and distinct on any disk."""

from __future__ import annotations

import hashlib
import re
import unicodedata

from core_pkg.schema import require

MAX_LENGTH = 200
_PLAIN = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\Z)[a-z0-9][a-z0-9_-]{0,31}")  # Windows reserves those.


def clean(name: str, what: str) -> str:
    """The name without blanks around it. Raises ConfigError unless it is one line of text."""
    name = name.strip()
    require(name, f"the {what} is empty")
    require(len(name) <= MAX_LENGTH, f"the {what} is longer than the limit of {MAX_LENGTH} characters")
    unprintable = any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in name)
    require(not unprintable, f"the {what} holds a line break or another control character")
    return name


def folder_name(name: str) -> str:
    """Plain lower-case names stay. Others get a hash, so that `P1` and `p1` differ on any disk."""
    if _PLAIN.fullmatch(name):
        return name
    readable = re.sub(r"[^A-Za-z0-9_]+", "-", name)[:24].strip("-") or "x"
    return f"{readable}~{hashlib.sha256(name.encode()).hexdigest()[:10]}"
