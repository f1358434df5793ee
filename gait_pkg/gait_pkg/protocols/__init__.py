"""The plugin interface of the entry-point group walkway.protocols."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import Any, Protocol, runtime_checkable

from core_pkg import plugins
from core_pkg.calibration import Calibration
from core_pkg.errors import PluginError
from core_pkg.findings import PLAIN_WARNING
from gait_pkg.legs import Legs
from gait_pkg.outcome import Outcome, Section
from gait_pkg.protocols import codes
from gait_pkg.results import Gait

NO_CUE = (
    "no start cue was recorded, so the time counts from the start of movement and lacks the reaction time"
)
_COMMON_KEYS = ("complete", "valid", "time_s", "warnings")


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

    def evaluate(self, attempt: Attempt) -> Outcome | Mapping[str, Any]:
        """Live, it is called again and again until the outcome is complete.

        A plain dict will also do: fit for JSON, with at least `complete`, `valid`, `time_s` (NaN until
        complete) and `warnings`. Other times count from the test's own start.
        """


@runtime_checkable
class HasSection(Protocol):
    """A walk test may lay out its own part of the report. Otherwise its figures are simply listed."""

    @staticmethod
    def section(stored: Mapping[str, Any]) -> Section:
        """From an outcome as result.json holds it, where an unknown number is None."""


def is_surveyed(calibration: Calibration | None) -> bool:
    return calibration is not None and bool(calibration.markers)


def load_test(name: str, settings: Mapping[str, Any]) -> WalkTest:
    test: WalkTest = plugins.load("protocols", name)(settings)
    return test


def run_test(name: str, test: WalkTest, attempt: Attempt) -> Outcome:
    """The outcome under its test's name, whichever form the plugin gave it."""
    found = test.evaluate(attempt)
    outcome = found if isinstance(found, Outcome) else _from_plain(name, found)
    if isnan(outcome.start_s) and attempt.cue_s is not None:
        outcome = replace(outcome, start_s=attempt.cue_s)
    return replace(outcome, name=name)


def _from_plain(name: str, found: Mapping[str, Any]) -> Outcome:
    if missing := [key for key in _COMMON_KEYS if key not in found]:
        raise PluginError(f"the outcome of the walk test `{name}` lacks {', '.join(missing)}")
    findings = [PLAIN_WARNING.found(text) for text in found["warnings"]]
    if not findings and not found["complete"]:
        findings.append(codes.TEST_INCOMPLETE.found("the walk test was not completed"))
    elif not findings and not found["valid"]:
        findings.append(codes.TEST_INVALID.found("the walk test is not valid"))
    return Outcome(
        complete=bool(found["complete"]),
        valid=bool(found["valid"]),
        time_s=nan if found["time_s"] is None else found["time_s"],
        figures={key: value for key, value in found.items() if key not in _COMMON_KEYS},
        findings=tuple(findings),
    )
