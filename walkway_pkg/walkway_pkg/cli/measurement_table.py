"""A table of measurements whose columns the user names."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import InputError
from formats_pkg.tables import read_columns
from formats_pkg.tables.cells import number


def add_table_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--subject", metavar="COLUMN", help="who was measured, where people have several rows"
    )


@dataclass(frozen=True, eq=False)
class MeasurementTable:
    path: Path
    columns: dict[str, Floats | list[str]]

    @classmethod
    def read(cls, args: Namespace) -> MeasurementTable:
        how = {name: getattr(args, f"read_{name}") for name in ("sheet", "separator", "decimal", "encoding")}
        return cls(args.table, read_columns(args.table, **how))

    def find(self, name: str) -> str | None:
        alike = [known for known in self.columns if _folded(known) == _folded(name)]
        return name if name in self.columns else alike[0] if len(alike) == 1 else None

    def numbers(self, name: str) -> Floats:
        cells = self._cells(name)
        if isinstance(cells, list):
            word = next((c for c in cells if number(c, ".") is None and number(c, ",") is None), cells[0])
            raise InputError(self.path, f"column `{name}` holds `{word[:40]}`, which is not a number")
        return cells

    def labels(self, name: str) -> list[str]:
        cells = self._cells(name)
        labels = cells if isinstance(cells, list) else ["" if np.isnan(c) else f"{c:.15g}" for c in cells]
        if "" in labels:
            raise InputError(self.path, f"column `{name}` is empty in data row {labels.index('') + 1}")
        return labels

    def _cells(self, name: str) -> Floats | list[str]:
        if (found := self.find(name)) is None:
            raise InputError(self.path, f"no column `{name}`; it has {', '.join(list(self.columns)[:30])}")
        return self.columns[found]


def _folded(name: str) -> str:
    return "".join(name.casefold().replace("_", " ").split())
