"""The plugin interface of the entry-point group walkway.event_detectors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from gait_pkg.legs import Legs
from gait_pkg.results import Step


class EventDetector(Protocol):
    """Finds foot strikes and, if it can, foot offs. It keeps no state between calls.

    A published method may define more, and is then also a `LocatesFootfalls` or a `Summarises`.
    """

    def detect(self, legs: Legs) -> list[Event]: ...


@runtime_checkable
class LocatesFootfalls(Protocol):
    def locate(self, legs: Legs, events: Sequence[Event]) -> Floats:
        """The footfall [strike, xy] of each strike, in order."""


@runtime_checkable
class Summarises(Protocol):
    def summarise(self, legs: Legs, steps: Sequence[Step]) -> dict[str, float]:
        """Figures of the used steps, which replace those of the default summary."""
