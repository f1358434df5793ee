"""Exporters (entry-point group walkway.exporters)."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from core_pkg.recording import Event, Recording


class Exporter(Protocol):
    """Optional: `max_events`, the most that the format holds. Without it, `convert` passes no events."""

    suffix: str  # With its dot; empty for a folder.

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        """Writes all or nothing, and raises OutputError. Events are on the recording's clock."""
