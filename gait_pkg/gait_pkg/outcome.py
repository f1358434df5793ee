"""What a walk test finds, and how it is shown in a report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isfinite, nan
from typing import Any

from core_pkg.findings import Finding


@dataclass(frozen=True, eq=False)
class Outcome(Mapping[str, Any]):
    """One try at a test. It also reads as the mapping that result.json holds under `protocol`."""

    complete: bool
    valid: bool  # The time may be used.
    time_s: float = nan  # NaN until complete.
    figures: Mapping[str, Any] = field(default_factory=dict)  # Fit for JSON. Times count from `start_s`.
    findings: tuple[Finding, ...] = ()
    start_s: float = nan  # When the timing began, on the track's clock. By default, at the cue.
    name: str = ""  # The plugin's, which `run_test` fills in.

    def _entries(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "complete": self.complete,
            "valid": self.valid,
            "time_s": self.time_s,
            **self.figures,
            "warnings": [finding.message for finding in self.findings],
        }

    def __getitem__(self, key: str) -> Any:
        return self._entries()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries())

    def __len__(self) -> int:
        return len(self._entries())


@dataclass(frozen=True)
class Table:
    """Cells are finished plain text, and the first column names the rows."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""


@dataclass(frozen=True)
class Phase:
    label: str
    start_s: float  # From the start of the test.
    duration_s: float


@dataclass(frozen=True)
class Section:
    """A test's part of a report."""

    title: str
    tables: tuple[Table, ...] = ()
    phases: tuple[Phase, ...] = ()  # For a playback to name. They are among the tables too.


def cell(value: object, digits: int = 2, scale: float = 1.0) -> str:
    """Any stored value as the text of a table's cell."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value * scale:.{digits}f}" if isfinite(value) else "–"
    return "–" if value is None else str(value)
