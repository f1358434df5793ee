"""The plugin interface of the entry-point group walkway.event_detectors."""

from __future__ import annotations

from typing import Protocol

from core_pkg.recording import Event
from gait_pkg.legs import Legs


class EventDetector(Protocol):
    """Finds foot strikes and, if it can, foot offs. It keeps no state between calls.

    A published method may define more, and then has these too:
    `locate(legs, events)` gives the footfall [strike, xy] of each strike in order, and
    `summarise(legs, used_steps)` gives figures that replace those of the default summary.
    """

    def detect(self, legs: Legs) -> list[Event]: ...
