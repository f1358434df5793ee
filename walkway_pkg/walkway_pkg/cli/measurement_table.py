"""A table of measurements whose columns the user names."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from math import isnan
from pathlib import Path

from core_pkg.arrays import Floats
from core_pkg.errors import InputError
from formats_pkg.tables.cells import folded, number
from formats_pkg.tables.columns import NamedTable, read_named_table

_WHOLE_NUMBER = re.compile(r"0*(\d+)([.,]0{1,2})?")


def add_table_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--subject", metavar="COLUMN", help="who was measured, where people have several rows"
    )


@dataclass(frozen=True, eq=False)
class MeasurementTable:
    table: NamedTable

    @classmethod
    def read(cls, args: Namespace) -> MeasurementTable:
        how = (args.read_sheet, args.read_separator, args.read_decimal, args.read_encoding)
        return cls(read_named_table(args.table, *how))

    @property
    def path(self) -> Path:
        return self.table.path

    def find(self, name: str) -> str | None:
        if name in self.table.cells:
            return name
        alike = [known for known in self.table.cells if _name_key(known) == _name_key(name)]
        return alike[0] if len(alike) == 1 else None

    def numbers(self, name: str) -> Floats:
        return self.table.numbers(self._named(name))

    def labels(self, name: str) -> list[str]:
        """Labels that differ only in letter case, blanks or Unicode form all get their first spelling."""
        name = self._named(name)
        cells = self.table.cells[name]
        numeric = self.table.first_word(name) is None  # Among words, `none` is a label like any other.
        for index, cell in enumerate(cells):
            if not cell or (numeric and isnan(number(cell) or 0)):
                raise InputError(self.path, f"{self.table.place(name, index)} is empty, but needs a label")
        spellings: dict[str, str] = {}
        return [spellings.setdefault(label_key(cell), _whole(cell)) for cell in cells]

    def _named(self, name: str) -> str:
        if (found := self.find(name)) is None:
            raise InputError(
                self.path, f"no column `{name}`; it has {', '.join(list(self.table.cells)[:30])}"
            )
        return found


def label_key(label: str) -> str:
    return _whole(folded(label))


def _whole(label: str) -> str:
    """Programs save the code 1 as `1.0` or `01`. Other numbers stay text: `1.1` and `1.10` may differ."""
    found = _WHOLE_NUMBER.fullmatch(label)
    return found[1] if found else label


def _name_key(name: str) -> str:
    return folded(name).replace("_", "").replace(" ", "")
