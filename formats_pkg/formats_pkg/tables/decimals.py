"""Whether the mark in a cell such as `1,075` parts decimals or thousands, going by the cells around it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from formats_pkg.tables.cells import plain

_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[-+(]?[1-9]\d{0,2}([.,])\d{3}[-)]?")
_NUMBER = re.compile(r"[-+(]?[\d' .,]*\d([eE][-+]?\d+)?[-)]?")
_IN_GROUPS = re.compile(r"[-+(]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?[-)]?")


@dataclass(frozen=True)
class Usage:
    """The marks that some cells use beyond doubt."""

    decimals: frozenset[str]
    thousands: frozenset[str]

    def __bool__(self) -> bool:
        return bool(self.decimals)

    def decimal_mark(self, mark: str) -> str | None:
        """The decimal mark under which to read a cell with this doubtful mark. None if it stays doubtful."""
        if (mark in self.decimals) == (mark in self.thousands):
            return None
        return mark if mark in self.decimals else _OTHER[mark]


def doubtful_mark(cell: str) -> str | None:
    """The mark of a cell that is a number whichever way it is read."""
    found = _EITHER.fullmatch(plain(cell))
    return found[1] if found else None


def sure_decimal_mark(cell: str) -> str | None:
    """That of a cell which can be read in one way only. It may be implied, as in `1,234,567`."""
    cell = plain(cell)
    if _EITHER.fullmatch(cell) or not _NUMBER.fullmatch(cell):
        return None
    if grouped := _IN_GROUPS.fullmatch(cell):
        return _OTHER[grouped[1]]
    marks = re.findall(r"[.,]", cell)
    return marks[0] if len(marks) == 1 else None


def usage_of(cells: Iterable[str]) -> Usage:
    decimals, thousands = set(), set()
    for cell in set(cells):
        if mark := sure_decimal_mark(cell):
            decimals.add(mark)
            thousands.update({_OTHER[mark]} & set(cell))
    return Usage(frozenset(decimals), frozenset(thousands))
