"""The plugin interface of the entry-point group walkway.protocols."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from core_pkg import plugins
from core_pkg.calibration import Calibration
from gait_pkg.legs import Legs
from gait_pkg.results import Gait

NO_CUE = (
    "no start cue was recorded, so the time counts from the start of movement and lacks the reaction time"
)


@dataclass(frozen=True, eq=False)
class Attempt:
    """One person's try at a test, so far."""

    legs: Legs
    gait: Gait
    cue_s: float | None  # Onset of the last beep.
    surveyed: bool  # The world's x = 0 is the start line and x runs along the walkway, as with markers.


class WalkTest(Protocol):
    def __init__(self, settings: Mapping[str, Any]) -> None:
        """Raises ConfigError."""

    def evaluate(self, attempt: Attempt) -> dict[str, Any]:
        """Fit for JSON, with at least `complete`, `valid`, `time_s` (NaN until complete) and `warnings`.

        Other times count from the test's own start. Live, it is called again and again until complete.
        """


def is_surveyed(calibration: Calibration | None) -> bool:
    return calibration is not None and bool(calibration.markers)


def load_test(name: str, settings: Mapping[str, Any]) -> WalkTest:
    test: WalkTest = plugins.load("protocols", name)(settings)
    return test
