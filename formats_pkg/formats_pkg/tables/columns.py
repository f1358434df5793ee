"""A small table of measurements, by the names in its header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count, zip_longest
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import InputError
from formats_pkg.tables import source, workbook
from formats_pkg.tables.cells import number, tidy
from formats_pkg.tables.decimals import Usage, doubtful_mark, sure_decimal_mark, usage_of
from formats_pkg.tables.dialect import find_dialect
from formats_pkg.tables.header import Row, fitted, header_and_body

MAX_BYTES = 16 * 2**20
MAX_CELLS = 2_000_000
_HUNDREDS = re.compile(r"-?[1-9]\d\d")
_WITH_UNIT = re.compile(r"[-+−\d.,]+ ?([cm]?m(/s)?|m?s|%|deg|°|kg)")


@dataclass(frozen=True, eq=False)
class NamedTable:
    """The cells as text. A column becomes numbers only when asked for, so a doubt elsewhere does no harm."""

    path: Path
    cells: dict[str, list[str]]
    row_numbers: list[int]
    separator: str  # Empty for a workbook.
    stated_decimal: str | None

    def place(self, name: str, index: int) -> str:
        """Where a cell is, for a message."""
        return f"{'line' if self.separator else 'row'} {self.row_numbers[index]}, column `{name}`"

    def first_word(self, name: str) -> int | None:
        """The index of the column's first cell that is neither a number nor missing."""
        cells = _without_unit(self.cells[name])
        return next((i for i, cell in enumerate(cells) if _sure_number(cell) is None), None)

    def numbers(self, name: str) -> Floats:
        """Raises InputError, naming the cell, for a word and for a number that can be read in two ways."""
        if (index := self.first_word(name)) is not None:
            word = self.cells[name][index][:40]
            raise InputError(self.path, f"{self.place(name, index)} holds `{word}`, which is not a number")
        cells = _without_unit(self.cells[name])
        usage, values = usage_of(cells), []
        hundreds = any(map(_HUNDREDS.fullmatch, cells))
        for index, cell in enumerate(cells):
            if not (mark := doubtful_mark(cell)):
                values.append(_sure_number(cell))
            elif decimal := self._decimal_mark(mark, usage, hundreds=hundreds):
                values.append(number(cell, decimal))
            else:
                raise InputError(self.path, f"{self.place(name, index)} holds {_doubt(cell, mark)}")
        return np.array(values, float)

    def _decimal_mark(self, mark: str, column: Usage, *, hundreds: bool) -> str | None:
        """The column decides. Only one that shows nothing goes by the rest of the table.

        `hundreds` tells of cells such as `980`, beside which `1,200` is probably a count.
        """
        if self.stated_decimal:
            return mark if mark in column.decimals else self.stated_decimal
        if hundreds and not column:
            other = "." if mark == "," else ","
            return other if self._usage.decimals == {other} else None
        if usage := column or self._usage:
            return usage.decimal_mark(mark)
        return mark if mark == "." or self.separator == ";" else None

    @cached_property
    def _usage(self) -> Usage:
        return usage_of(cell for cells in self.cells.values() for cell in _without_unit(cells))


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
    table = read_named_table(Path(path), sheet, separator, decimal, encoding)
    return {
        name: table.numbers(name) if table.first_word(name) is None else cells
        for name, cells in table.cells.items()
    }


def read_named_table(
    path: Path, sheet: str | None, separator: str | None, decimal: str | None, encoding: str | None
) -> NamedTable:
    if decimal not in (None, "", ".", ","):
        raise InputError(path, f"the decimal mark is `.` or `,`, not `{decimal}`")
    if workbook.is_workbook(path):
        sheets = workbook.read_numbered_sheets(path, sheet).values()
        rows, separator = max(sheets, key=lambda rows: len(rows) > 3), ""  # The first that is no mere cover.
    else:
        rows, separator = _split(path, source.read_text(path, MAX_BYTES, encoding), separator)
    if len(rows) * max((len(row.cells) for row in rows), default=0) > MAX_CELLS:
        raise InputError(path, f"more cells than the limit of {MAX_CELLS}")
    rows = [Row(row.number, list(map(tidy, row.cells))) for row in rows]
    rows = [row for row in rows if any(row.cells) and not row.cells[0].startswith("# ")]
    header, body = header_and_body(path, rows)
    named = _by_name(fitted(path, header, body, separator), body)
    return NamedTable(path, named, [row.number for row in body], separator, decimal)


def _split(path: Path, text: str, separator: str | None) -> tuple[list[Row], str]:
    if "\0" in text:
        raise InputError(path, "not a text table or a workbook")
    numbered = {place: line for place, line in enumerate(text.split("\n"), 1) if line.strip()}
    lines = list(numbered.values())
    dialect = find_dialect(lines[:60], separator)
    if dialect.separator == "," and _one_column_of_decimals(lines):
        return [Row(place, [line.strip('"')]) for place, line in numbered.items()], ";"
    if dialect.separator != " " and '"' in text:
        reader = csv.reader(
            io.StringIO(text), delimiter=dialect.separator, skipinitialspace=True, strict=True
        )
        with suppress(csv.Error):  # A stray quote must not swallow the lines after it.
            return [Row(reader.line_num, cells) for cells in reader], dialect.separator
    return [Row(place, dialect.split(line)) for place, line in numbered.items()], dialect.separator


def _one_column_of_decimals(lines: Sequence[str]) -> bool:
    return "," not in lines[0] and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in lines[1:])


def _by_name(header: Sequence[str], body: Sequence[Row]) -> dict[str, list[str]]:
    columns = zip_longest(*(row.cells for row in body), fillvalue="")
    named: dict[str, list[str]] = {}
    for place, (name, cells) in enumerate(zip_longest(header, columns, fillvalue=""), 1):
        if name or any(cells):
            stem = str(name or place)
            names = (f"{stem}.{i}" if i > 1 else stem for i in count(1))
            named[next(one for one in names if one not in named)] = list(cells) or [""] * len(body)
    return named


def _without_unit(cells: list[str]) -> list[str]:
    units = {found[1] for cell in cells if (found := _WITH_UNIT.fullmatch(cell))}
    return [cell.removesuffix(*units).rstrip() for cell in cells] if len(units) == 1 else cells


def _sure_number(cell: str) -> float | None:
    return number(cell, sure_decimal_mark(cell) or ".")


def _doubt(cell: str, mark: str) -> str:
    readings = " or ".join(f"{number(cell, decimal):g}" for decimal in ".,")
    word = "comma" if mark == "," else "point"
    return (
        f"`{cell}`, which may be {readings}: the {word} may mark decimals or thousands. "
        "Write it like the other cells, or state the decimal mark with --decimal"
    )
