"""Exporters (entry-point group walkway.exporters)."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

from core_pkg.recording import Event, Recording


class Exporter(Protocol):
    suffix: str  # With its dot; empty for a folder.

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        """Writes all or nothing, and raises OutputError. Events are on the recording's clock."""


@runtime_checkable
class HoldsEvents(Protocol):
    """What an exporter adds if its format has room for events. `convert` passes none to the others."""

    max_events: int
