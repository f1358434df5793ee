"""A small table of measurements, by the names in its header."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import zip_longest
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import InputError
from formats_pkg.tables import source, workbook
from formats_pkg.tables.cells import is_value, number
from formats_pkg.tables.dialect import find_decimal, find_dialect

MAX_BYTES = 16 * 2**20
MAX_CELLS = 2_000_000
_SUMMARY = re.compile(r"(grand )?total|sum|mean|average|median|sd|std|stdev", re.IGNORECASE)
_UNIT = re.compile(r"|-|[(\[].*[)\]]|units?|[cm]?m(/s)?|m?s|%|deg|kg|l/min|steps/min", re.IGNORECASE)
_WITH_UNIT = re.compile(r"[-+\d.,]+ ?([cm]?m(/s)?|m?s|%|deg|°|kg)")
Rows = list[list[str]]


def read_columns(
    path: str | Path,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, Floats | list[str]]:
    """The columns of a text table (gzipped or not) or a workbook, in order, under their header's names.

    A column of numbers is a float array, with NaN for empty cells, `NA` and the like; one unit may follow
    them all. A column with any other text is a list of its trimmed cells. A column with no name is named by
    its place, from "1", and a repeated name gets ".2". Titles, a row of units, empty rows, `#` comments, a
    repeated header, and closing notes or `Mean` and `Total` rows are left out. Raises InputError, also where
    the file is ambiguous.
    """
    path = Path(path)
    if workbook.is_workbook(path):
        sheets = workbook.read_sheets(path, sheet).values()
        rows, separator, decimal = max(sheets, key=lambda rows: len(rows) > 3), "", decimal or "."
    else:
        rows, separator = _split(path, source.read_text(path, MAX_BYTES, encoding), separator)
    if len(rows) * max(map(len, rows), default=0) > MAX_CELLS:
        raise InputError(path, f"more cells than the limit of {MAX_CELLS}")
    rows = [cells for cells in map(_trimmed, rows) if any(cells) and not cells[0].startswith("# ")]
    decimal = decimal or _decimal(path, rows, separator)
    header, body = _header_and_body(path, rows, decimal)
    header = _fitted(path, header, body, separator)
    columns = zip_longest(header, zip_longest(*body, fillvalue=""), fillvalue="")
    named: dict[str, Floats | list[str]] = {}
    for place, (name, cells) in enumerate(columns, 1):
        if name or any(cells):
            named[_unused(str(name or place), named)] = _column(list(cells) or [""] * len(body), decimal)
    return named


def _split(path: Path, text: str, separator: str | None) -> tuple[Rows, str]:
    if "\0" in text:
        raise InputError(path, "not a text table or a workbook")
    lines = [line for line in text.split("\n") if line.strip()]
    dialect = find_dialect(lines[:60], separator)
    if dialect.separator == "," and _one_column_of_decimals(lines):
        return [[line.strip('"')] for line in lines], ";"
    if dialect.separator == " " or '"' not in text:
        return [dialect.split(line) for line in lines], dialect.separator
    try:
        rows = csv.reader(io.StringIO(text), delimiter=dialect.separator, skipinitialspace=True, strict=True)
        return list(rows), dialect.separator
    except csv.Error:  # A stray quote must not swallow the lines after it.
        return [dialect.split(line) for line in lines], dialect.separator


def _one_column_of_decimals(lines: list[str]) -> bool:
    return "," not in lines[0] and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in lines[1:])


def _trimmed(row: list[str]) -> list[str]:
    return [" ".join(cell.replace("\ufeff", "").split()) for cell in row]


def _decimal(path: Path, rows: Rows, separator: str) -> str:
    cells = [cell for row in rows for cell in row]
    if (found := find_decimal(cells)) or separator == ";":
        return found or ","
    example = next(cell for cell in cells if "," in cell and is_value(cell))
    raise InputError(path, f"the comma in `{example}` may mark decimals or thousands. State the decimal mark")


def _header_and_body(path: Path, rows: Rows, decimal: str) -> tuple[list[str], Rows]:
    counts = Counter(i for row in rows[:500] for i, cell in enumerate(row) if is_value(cell, decimal))
    numeric = [i for i, count in counts.items() if 2 * count >= max(counts.values())]

    def balance(row: list[str]) -> tuple[int, int]:
        cells = [row[i] for i in numeric if i < len(row)]
        values = sum(is_value(cell, decimal) for cell in cells)
        return values, sum(number(c, decimal) is None and not is_value(c, decimal) for c in cells)

    def is_header(row: list[str]) -> bool:
        values, words = balance(row)
        return words > values and words >= len(numeric) / 2

    data = [i for i, row in enumerate(rows[:500]) if balance(row)[0] > balance(row)[1]]
    if not data:
        raise InputError(path, "the table holds no rows of numbers")
    full = next((i for i in data if balance(rows[i]) == (len(numeric), 0)), data[0])
    above = [i for i in range(full) if is_header(rows[i])] or [i for i in range(full) if balance(rows[i])[1]][
        :1
    ]
    named = [i for i in above if not all(_UNIT.fullmatch(cell) for cell in rows[i][1:] or rows[i])] or above
    header = rows[named[-1]] if named else []
    body = [row for row in rows[above[-1] + 1 if above else data[0] :] if row != header]
    if body and all(_UNIT.fullmatch(cell) for cell in body[0]):
        del body[0]
    while body and (_SUMMARY.fullmatch(body[-1][0].strip(":")) or _is_note(body[-1], header, decimal)):
        body.pop()
    return header, body


def _is_note(row: list[str], header: list[str], decimal: str) -> bool:
    return not any(row[1:]) and any(header[1:]) and number(row[0], decimal) is None


def _fitted(path: Path, header: list[str], body: Rows, separator: str) -> list[str]:
    wide = [row for row in body if any(row[len(header) :])]
    if not header or not wide or separator == "":
        return header
    if separator in " \t" and all(len(row) == len(header) + 1 for row in body):
        return ["", *header]  # R writes no name above its row names.
    if separator in ", ":
        cause = "decimal commas need `;` between the cells" if separator == "," else "quote names with spaces"
        shown = separator.join(wide[0])[:60]
        raise InputError(path, f"the row `{shown}` has more cells than the header's {len(header)}; {cause}")
    return header


def _unused(name: str, taken: dict[str, Floats | list[str]]) -> str:
    return next(n for i in range(1, len(taken) + 2) if (n := f"{name}.{i}" if i > 1 else name) not in taken)


def _column(cells: list[str], decimal: str) -> Floats | list[str]:
    values = [number(cell, decimal) for cell in cells]
    if (
        None in values
        and len(units := {found[1] for cell in cells if (found := _WITH_UNIT.fullmatch(cell))}) == 1
    ):
        values = [number(cell.removesuffix(*units), decimal) for cell in cells]
    return cells if None in values else np.array(values, float)
