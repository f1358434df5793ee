"""How the lines of a text table split into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from formats_pkg.tables.cells import number

SEPARATORS = ("\t", ";", ",", "|", " ")
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMAL = {
    ".": re.compile(r"[-+−]?(\d[\d,' ]*)?\.\d+([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+−]?(\d[\d.' \xa0\u202f]*)?,\d+([eE][-+]?\d+)?"),
}
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Dialect:
    separator: str  # A space stands for any run of white space.
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        if '"' not in line:
            return line.split(None if self.separator == " " else self.separator)
        if self.separator == " ":
            line = line.replace("\t", " ").strip()
        try:
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            return [line]


def find_dialect(lines: Sequence[str], separator: str | None = None, decimal: str | None = None) -> Dialect:
    """The split under which most of the text is numbers. A first line `sep=;`, as Excel reads it, decides."""
    if (
        separator is None
        and lines
        and (stated := re.fullmatch(r'"?sep=([^"])"?\W*', lines[0], re.IGNORECASE))
    ):
        separator = stated[1]
    if separator:
        separator = _NAMED.get(separator.lower(), separator[0])
    else:
        text = "".join(lines)
        present = [Dialect(mark) for mark in SEPARATORS if mark in text] or [Dialect(" ")]
        best = max(present, key=lambda d: _merit(d, lines)) if len(present) > 1 else present[0]
        separator = best.separator
    if decimal is None and any("," in line and (separator != "," or '"' in line) for line in lines):
        decimal = find_decimal([cell for line in lines for cell in Dialect(separator).split(line)])
    return Dialect(separator, decimal or ".")


def find_decimal(cells: Sequence[str]) -> str | None:
    """None where every mark could as well be grouping thousands, as in 1,234."""
    marked = {
        mark: [c for c in map(str.strip, cells) if form.fullmatch(c)] for mark, form in _DECIMAL.items()
    }
    sure = {mark: sum(not _THOUSANDS.fullmatch(cell) for cell in found) for mark, found in marked.items()}
    if any(sure.values()):
        return max(sure, key=lambda mark: sure[mark])
    return None if marked[","] else "."


def _merit(dialect: Dialect, lines: Sequence[str]) -> tuple[float, int]:
    rows = [dialect.split(line[:600]) for line in lines]
    mark = re.escape(dialect.separator)
    # What a wrong split leaves behind: numbers with another separator still between them.
    torn = re.compile(rf"\d *(?!{mark})[;\t|]|[;\t|] *[-\d]|\d,$|\.\d+,-?\d+\.|\d,-?\d+,-?\d")
    numbers = [[number(cell) is not None or number(cell, ",") is not None for cell in row] for row in rows]
    share = sum(sum(row) / len(row) for row in numbers if len(row) > 1) / len(rows)
    torn_share = sum(any(torn.search(cell) for cell in row) for row in rows) / len(rows)
    widths = [len(row) for row in rows]
    alike = max(widths.count(width) * (width > 1) for width in set(widths)) / len(rows)
    return round(float(share > 0.1) + alike + 0.2 * share - 2 * torn_share, 1), -SEPARATORS.index(
        dialect.separator
    )
