"""Speed and memory. Each module's `measure()` gives rows of docs/performance.md."""

from typing import NamedTuple


class Row(NamedTuple):
    work: str
    target: str
    measured: str
    met: bool
    method: str
    released: str = ""  # What the last release measured in the same run.
    speedup: float | None = None  # How many times as fast as the release.
