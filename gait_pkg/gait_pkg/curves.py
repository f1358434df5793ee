"""What kinematics finds, and its form in result.json. NaN is unknown. See docs/kinematics.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.findings import Word

CYCLE_PERCENT = np.linspace(0, 100, 51)  # From a foot's strike to its next strike.


@dataclass(frozen=True)
class Angle:
    """A curve's name and meaning. "This side" is the side whose cycle the curve follows."""

    name: str
    label: str
    positive: str
    paired: bool  # Each limb has its own. The pelvis and trunk have one for both sides.


ANGLES = (
    Angle("hip_flexion", "Hip flexion", "thigh in front of the vertical", paired=True),
    Angle("knee_flexion", "Knee flexion", "knee bent", paired=True),
    Angle("ankle_dorsiflexion", "Ankle dorsiflexion", "toes raised", paired=True),
    Angle("hip_abduction", "Hip abduction", "thigh away from the midline", paired=True),
    Angle("foot_progression", "Foot progression", "toes out", paired=True),
    Angle("arm_swing", "Arm swing", "upper arm in front of the vertical", paired=True),
    Angle("pelvic_obliquity", "Pelvic obliquity", "this side's hip higher", paired=False),
    Angle("pelvic_rotation", "Pelvic rotation", "this side's hip in front", paired=False),
    Angle("trunk_flexion", "Trunk lean, forward", "leaning forward", paired=False),
    Angle("trunk_side_lean", "Trunk lean, sideways", "leaning to this side", paired=False),
)


class Reliability(Word):
    """How a curve's error compares with the deviations that a clinician looks for in it."""

    GOOD = "good"
    FAIR = "fair"  # The shape holds. Compare it only with walks before the same sensors.
    POOR = "poor"  # Draw it plainly marked. It gives no summary figures and no scores.


@dataclass(frozen=True, eq=False)
class SideCurve:
    cycles: int
    mean_deg: Floats  # [percent]
    sd_deg: Floats  # [percent]; NaN with a single cycle.
    foot_off_percent: float


@dataclass(frozen=True, eq=False)
class Curve:
    sides: Mapping[str, SideCurve]  # By `left` and `right`. A side that was not seen is absent.
    error_deg: float  # The expected RMS error of one frame, apart from the offset of the zero.
    reliability: Reliability


@dataclass(frozen=True, eq=False)
class Kinematics:
    times_s: Floats  # [time], on the track's clock.
    angles_deg: Mapping[str, Floats]  # [time] for each column of angles.csv.
    curves: Mapping[str, Curve]  # By the names in ANGLES, in that order. One that is not carried is absent.
    summary: Mapping[str, float]  # By the keys of kinematics.figures.FIGURES.
    leg_length_m: float  # Thigh plus shank.
    heading_rad: Floats  # [time]: the line of progression that the angles refer to.
    pelvis_m: Floats  # [time, xyz], in the world frame; on a treadmill, on the belt.
    centre_of_mass_m: Floats  # The same.
    reliability: Mapping[str, Reliability]  # Of each angle in `angles_deg`, whether it has a curve or not.

    def to_dict(self) -> dict[str, object]:
        """A person's `kinematics` in result.json. The frames go to angles.csv instead."""
        return {
            "leg_length_m": self.leg_length_m,
            "reliability": self.reliability,
            "summary": self.summary,
            "curves": {name: _curve_to_dict(curve) for name, curve in self.curves.items()},
        }


def curves_from_dict(kinematics: Mapping[str, Any] | None) -> dict[str, Curve]:
    """The curves in a person's `kinematics` of result.json, which older results lack."""
    stored = (kinematics or {}).get("curves", {})
    return {angle.name: _curve_from_dict(stored[angle.name]) for angle in ANGLES if angle.name in stored}


def _curve_to_dict(curve: Curve) -> dict[str, object]:
    content: dict[str, object] = {"reliability": curve.reliability.value, "error_deg": curve.error_deg}
    for side, one in curve.sides.items():
        content[side] = {
            "cycles": one.cycles,
            "foot_off_percent": one.foot_off_percent,
            "mean_deg": one.mean_deg.round(2),
            "sd_deg": one.sd_deg.round(2),
        }
    return content


def _curve_from_dict(content: Mapping[str, Any]) -> Curve:
    sides = {side: _side_from_dict(content[side]) for side in ("left", "right") if side in content}
    return Curve(sides, _number(content["error_deg"]), Reliability(content["reliability"]))


def _side_from_dict(content: Mapping[str, Any]) -> SideCurve:
    return SideCurve(
        cycles=int(content["cycles"]),
        mean_deg=np.array(content["mean_deg"], float).reshape(CYCLE_PERCENT.shape),
        sd_deg=np.array(content["sd_deg"], float).reshape(CYCLE_PERCENT.shape),
        foot_off_percent=_number(content["foot_off_percent"]),
    )


def _number(value: float | None) -> float:
    return nan if value is None else float(value)
