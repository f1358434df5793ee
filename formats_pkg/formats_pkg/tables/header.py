"""Which rows of a small table are its header and its data, among titles, units, totals and notes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from core_pkg.errors import InputError
from formats_pkg.tables.cells import is_value, number

_ROWS_LOOKED_AT = 500
_SUMMARY = re.compile(r"(grand )?total|sum|mean|average|median|sd|std|stdev", re.IGNORECASE)
_UNIT = re.compile(r"|-|[(\[].*[)\]]|units?|[cm]?m(/s)?|m?s|%|deg|kg|l/min|steps/min", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    number: int  # As an editor or a spreadsheet shows it.
    cells: list[str]


def header_and_body(path: Path, rows: Sequence[Row]) -> tuple[list[str], list[Row]]:
    """The header is empty where there is none."""
    top = [row.cells for row in rows[:_ROWS_LOOKED_AT]]
    counts = Counter(i for cells in top for i, cell in enumerate(cells) if _is_value(cell))
    most = max(counts.values(), default=0)
    numeric = [i for i, count in counts.items() if 2 * count >= most]
    tallies = [_values_and_words([cells[i] for i in numeric if i < len(cells)]) for cells in top]
    data = [i for i, (values, words) in enumerate(tallies) if values > words]
    if not data:
        raise InputError(path, "the table holds no rows of numbers")
    first_full = next((i for i in data if tallies[i] == (len(numeric), 0)), data[0])
    above = _rows_of_words(tallies[:first_full], len(numeric))
    named = [i for i in above if not _are_units(top[i][1:] or top[i])] or above
    header = top[named[-1]] if named else []
    start = above[-1] + 1 if above else data[0]
    body = [row for row in rows[start:] if row.cells != header]
    if body and _are_units(body[0].cells):
        del body[0]
    while body and _is_closing(body[-1].cells, header):
        body.pop()
    return header, body


def fitted(path: Path, header: list[str], body: Sequence[Row], separator: str) -> list[str]:
    """The header, given that some rows may be wider. A workbook has no separator."""
    wide = [row for row in body if any(row.cells[len(header) :])]
    if not header or not wide or not separator:
        return header
    if separator in " \t" and all(len(row.cells) == len(header) + 1 for row in body):
        return ["", *header]  # R writes no name above its row names.
    if separator in ", ":
        cause = "decimal commas need `;` between the cells" if separator == "," else "quote names with spaces"
        line = f"line {wide[0].number}, `{separator.join(wide[0].cells)[:60]}`,"
        raise InputError(path, f"{line} has more cells than the header's {len(header)}; {cause}")
    return header


def _rows_of_words(tallies: Sequence[tuple[int, int]], columns: int) -> list[int]:
    """Those with words above most of the numeric columns, or else the first with any word."""
    mostly = [i for i, (values, words) in enumerate(tallies) if words > values and words >= columns / 2]
    return mostly or [i for i, (_, words) in enumerate(tallies) if words][:1]


def _values_and_words(cells: Sequence[str]) -> tuple[int, int]:
    others = [cell for cell in cells if not _is_value(cell)]
    return len(cells) - len(others), sum(number(cell) is None for cell in others)


def _is_value(cell: str) -> bool:
    return is_value(cell, ".") or ("." in cell and is_value(cell, ","))


def _are_units(cells: Sequence[str]) -> bool:
    return all(map(_UNIT.fullmatch, cells))


def _is_closing(cells: Sequence[str], header: Sequence[str]) -> bool:
    is_note = not any(cells[1:]) and any(header[1:]) and number(cells[0]) is None
    return is_note or bool(_SUMMARY.fullmatch(cells[0].strip(":")))
