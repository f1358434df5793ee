"""Lines that hold nothing but numbers, all at once. Most of a skeleton table is such lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from formats_pkg.tables.dialect import Dialect

try:
    from simdjson import Parser
except ImportError:  # It has no build for the newest Python. The results are the same without it.
    HAS_SIMDJSON = False
else:
    HAS_SIMDJSON = True


def parse_numbers(lines: Sequence[str], dialect: Dialect) -> Floats | None:
    """[line, cell]; None if a cell is empty or a word, or if the lines differ in their number of cells."""
    if dialect.decimal == "," and dialect.separator != ",":
        lines = [line.replace(".", "?").replace(",", ".") for line in lines]
    if not lines[0].strip():
        return None
    if HAS_SIMDJSON and (values := _as_json(lines, dialect.separator)) is not None:
        return values
    try:
        return np.loadtxt(lines, delimiter=dialect.separator.strip(" ") or None, comments=None, ndmin=2)
    except ValueError:
        return None


def _as_json(lines: Sequence[str], separator: str) -> Floats | None:
    """Six times as fast as NumPy's parser, and as exact. But JSON lacks forms such as `.5` and `nan`."""
    text = "".join(lines)
    if "[" in text or (separator != "," and "," in text):  # JSON would see cells that the table lacks.
        return None
    try:
        rows: Any = Parser().parse(f"[[{'],['.join(lines)}]]".replace(separator, ",").encode())
        if len(set(map(len, rows))) > 1:
            return None
        return np.frombuffer(rows.as_buffer(of_type="d")).reshape(len(lines), -1)
    except (ValueError, TypeError, RuntimeError):  # No JSON, no number, or a whole number past 64 bits.
        return None
