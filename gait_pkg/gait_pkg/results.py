"""What gait analysis finds. Times are on the track's clock, and NaN is unknown. See docs/parameters.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import Any

from core_pkg.calibration import Calibration
from core_pkg.findings import Finding, Verdict, Word, keep_warnings_in_step, verdict_of
from core_pkg.recording import Event
from core_pkg.repair import Repair
from core_pkg.skeletons import Track
from gait_pkg.curves import Kinematics
from gait_pkg.outcome import Outcome
from gait_pkg.scores import Scores

LEFT, RIGHT = SIDES = ("left", "right")
STRIKE, OFF = "foot_strike", "foot_off"


class Reason(Word):
    """Why a step does not count in the summary."""

    NONE = ""  # It counts.
    FIRST = "no strike before it"
    TURN = "turn"
    START = "start"
    STOP = "stop"
    ON_THE_SPOT = "on the spot"
    BACKWARDS = "not walking forwards"
    GAP = "gap in tracking"
    SAME_FOOT = "the same foot struck twice"
    IMPLAUSIBLE = "implausible"
    MISORDERED = "events out of order"
    ALONE = "no steady step beside it"
    BADLY_SEEN = "badly seen"
    PAUSE = "pause"
    IRREGULAR = "unlike the steps beside it"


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
    reason: Reason = Reason.NONE
    signed_width_m: float = nan  # Negative for a crossover step.
    # The SDs of this step's measurement errors, from how well its footfalls and strikes were seen.
    length_sd_m: float = nan
    width_sd_m: float = nan
    duration_sd_s: float = nan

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
    warnings: tuple[str, ...] = ()  # The messages of `findings`.
    findings: tuple[Finding, ...] = ()
    # The skeleton that the steps were measured on: sides put right, and in the frame of the footfalls.
    track: Track | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        keep_warnings_in_step(self)


@dataclass(frozen=True, eq=False)
class Person:
    id: int
    track: Track
    gait: Gait
    posture: Mapping[str, Any] | None = None
    protocol: Outcome | None = None
    findings: tuple[Finding, ...] = ()  # All that concern this person alone, those of `gait` included.
    kinematics: Kinematics | None = None  # None for gait from depth images.
    norms: Scores | None = None  # Against the lab's own norms, where some were given.

    def __post_init__(self) -> None:
        object.__setattr__(self, "findings", tuple(dict.fromkeys((*self.gait.findings, *self.findings))))

    @property
    def summary(self) -> Mapping[str, Any]:
        return self.gait.summary


@dataclass(frozen=True, eq=False)
class TrialResult:
    """One analysed recording. The person to look at comes first."""

    source: str
    start_s: float
    people: tuple[Person, ...]
    warnings: tuple[str, ...] = ()  # The messages of `findings`.
    settings: Mapping[str, Any] = field(default_factory=dict)
    calibration: Calibration | None = None
    # When each sensor saw anyone.
    coverage_s: Mapping[str, list[tuple[float, float]]] = field(default_factory=dict)
    subject: Mapping[str, Any] = field(default_factory=dict)  # code, age_years and sex, where known.
    findings: tuple[Finding, ...] = ()  # Those of the recording, and those of the first person.
    repairs: tuple[Repair, ...] = ()  # What the check against the calibration corrected.

    def __post_init__(self) -> None:
        keep_warnings_in_step(self)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    def findings_of(self, person: Person) -> tuple[Finding, ...]:
        """Those of the recording, and this person's own."""
        if person is self.people[0]:
            return self.findings
        shared = [finding for finding in self.findings if finding not in self.people[0].findings]
        return (*shared, *person.findings)
