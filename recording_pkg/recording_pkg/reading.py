"""Open any recording, with the reader (entry-point group walkway.readers) that recognises its content."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from core_pkg.recording import Recording


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for what a reader would otherwise infer."""


class Reader(Protocol):
    def recognises(self, path: Path) -> bool:
        """From a quick look at the content of the file or folder."""

    def read(self, path: Path, options: ReadOptions) -> Recording:
        """Raises InputError, and nothing else, for bad input."""
