"""What gait analysis finds. Times are on the track's clock, and NaN is unknown. See docs/parameters.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import Any

from core_pkg.calibration import Calibration
from core_pkg.recording import Event
from core_pkg.skeletons import Track

LEFT, RIGHT = SIDES = ("left", "right")
STRIKE, OFF = "foot_strike", "foot_off"


@dataclass(frozen=True)
class Step:
    """Named by the strike that ends it. The stride and its phases are that foot's, up to this strike."""

    time_s: float
    side: str
    position_m: tuple[float, float] = (nan, nan)  # Of the footfall, in the world frame.
    heading_rad: float = nan
    length_m: float = nan
    width_m: float = nan
    duration_s: float = nan
    stride_length_m: float = nan
    stride_time_s: float = nan
    stride_speed_m_s: float = nan
    stance_s: float = nan
    swing_s: float = nan
    single_support_s: float = nan
    double_support_s: float = nan
    reason: str = ""  # Why it does not count in the summary.

    @property
    def used(self) -> bool:
        return not self.reason


@dataclass(frozen=True)
class Pass:
    """An unbroken stretch of walking, from the start of its first used step to its last used strike."""

    start_s: float
    end_s: float
    heading_rad: float
    summary: Mapping[str, Any]


@dataclass(frozen=True)
class Gait:
    events: tuple[Event, ...]
    steps: tuple[Step, ...]
    passes: tuple[Pass, ...]
    summary: Mapping[str, Any]
    treadmill: bool = False
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Person:
    id: int
    track: Track
    gait: Gait
    posture: Mapping[str, Any] | None = None
    protocol: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class TrialResult:
    """One analysed recording. The person to look at comes first."""

    source: str
    start_s: float
    people: tuple[Person, ...]
    warnings: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    calibration: Calibration | None = None
    coverage_s: Mapping[str, list[tuple[float, float]]] = field(
        default_factory=dict
    )  # When each sensor saw anyone.
    subject: Mapping[str, Any] = field(default_factory=dict)  # code, age_years and sex, where known.
