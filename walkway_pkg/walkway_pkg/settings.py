"""The settings of an offline analysis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from core_pkg.calibration import Calibration
from formats_pkg.reading import ReadOptions
from report_pkg.norms.file import Norms


@dataclass(frozen=True)
class Settings:
    calibration: Calibration | None = None  # Default: the bag's own, or else from the walker.
    fusion: str = "robust"
    detector: str = "velocity"
    sensors: tuple[str, ...] = ()  # Empty is all.
    person: int | None = None  # Default: everyone, the recorded patient or the longest walk first.
    rejoin: bool = True  # Take somebody of the same build who appears later for the same person.
    protocol: str = ""  # Default: the walk test that the recorded cue names.
    protocol_settings: Mapping[str, Any] = field(default_factory=dict)
    cue_s: float | None = None  # From the first stamp, where the recording has no cue.
    depth_only: bool = False
    read: ReadOptions = field(default_factory=ReadOptions)
    subject: Mapping[str, Any] = field(default_factory=dict)  # code, age_years, sex
    repair: bool = True  # Correct, for this trial, a sensor whose clock or pose no longer fits.
    norms: Norms | None = None  # A lab's own, to score the walk against.
    ground: str | float = "auto"  # Or fixed, moving, or a treadmill's speed in m/s.

    def to_dict(self) -> dict[str, Any]:
        """What a result records. It carries the calibration and the subject under keys of their own."""
        values = {name: value for name, value in vars(self).items() if name not in ("calibration", "subject")}
        return values | {
            "norms": self.norms.identity if self.norms else None,
            "read": {name: value for name, value in asdict(self.read).items() if value is not None},
        }
