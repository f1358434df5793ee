"""One recording, as every reader returns it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core_pkg.arrays import Floats
from core_pkg.calibration import Calibration
from core_pkg.camera import DepthVideo
from core_pkg.findings import Finding, keep_warnings_in_step
from core_pkg.skeletons import Stream


@dataclass(frozen=True)
class Event:
    time_s: float
    side: str  # left or right
    kind: str  # foot_strike or foot_off


@dataclass(frozen=True)
class Cue:
    """The start of a walk test: the onset of the last beep."""

    stamp_s: float
    protocol: str
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Patient:
    """Where the person chosen for analysis stood, in the world frame."""

    stamp_s: float
    position_m: Floats


@dataclass(frozen=True, eq=False)
class Recording:
    """Stamps are corrected for measured host clocks, but not for the calibration's clock offsets."""

    source: str
    streams: tuple[Stream, ...]
    depth: tuple[DepthVideo, ...] = ()
    calibration: Calibration | None = None
    cue: Cue | None = None
    patient: Patient | None = None
    labelled_events: tuple[Event, ...] = ()  # The file's own labels. Analysis never looks at them.
    warnings: tuple[str, ...] = ()  # The messages of `findings`.
    understood: Mapping[str, Any] = field(default_factory=dict)  # What the reader inferred, fit for JSON.
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        keep_warnings_in_step(self)
