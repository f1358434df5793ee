"""The summary figures of kinematics: their keys, their labels and how they are read from a curve."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import isnan, nan

import numpy as np

from gait_pkg.curves import CYCLE_PERCENT, SideCurve
from gait_pkg.results import LEFT, RIGHT

BOTH, ASYMMETRY = "both", "asymmetry"


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    unit: str  # `deg` or `m`
    least: float  # The smallest difference that counts as a change, in that unit.
    headline: bool = False  # Reliable on a Kinect, and so worth testing by default.
    sided: bool = True

    @cached_property
    def keys(self) -> Mapping[str, str]:
        """By part."""
        return {part: self.key(part) for part in self.parts}

    def key(self, part: str = BOTH) -> str:
        """Its key in the summary: of the mean of both sides, `left`, `right`, or left minus right."""
        return f"{self.name}_{self.unit}" if part == BOTH else f"{self.name}_{part}_{self.unit}"

    @property
    def parts(self) -> tuple[str, ...]:
        return (BOTH, LEFT, RIGHT, ASYMMETRY) if self.sided else (BOTH,)


FIGURES = (
    Figure("hip_flexion_range", "Hip range", "deg", 5, headline=True),
    Figure("hip_flexion_peak", "Hip, most flexed", "deg", 5),
    Figure("hip_flexion_least", "Hip, least flexed", "deg", 5),
    Figure("knee_flexion_range", "Knee range", "deg", 7, headline=True),
    Figure("knee_flexion_peak", "Knee, most flexed", "deg", 7),
    Figure("knee_flexion_least", "Knee, least flexed", "deg", 5),
    Figure("ankle_dorsiflexion_range", "Ankle range", "deg", 5),
    Figure("ankle_dorsiflexion_peak", "Ankle, most dorsiflexed", "deg", 5),
    Figure("ankle_dorsiflexion_least", "Ankle, least dorsiflexed", "deg", 5),
    Figure("hip_abduction_range", "Hip abduction range", "deg", 3),
    Figure("hip_abduction_peak", "Hip, most abducted", "deg", 3),
    Figure("foot_progression_stance", "Foot progression in stance", "deg", 5),
    Figure("arm_swing_range", "Arm swing", "deg", 8, headline=True),
    Figure("pelvic_obliquity_range", "Pelvic obliquity range", "deg", 3, sided=False),
    Figure("pelvic_obliquity_peak", "Pelvis, highest on this side", "deg", 3),
    Figure("pelvic_rotation_range", "Pelvic rotation range", "deg", 4, sided=False),
    Figure("pelvic_rotation_peak", "Pelvis, furthest forward on this side", "deg", 4),
    Figure("trunk_flexion_mean", "Trunk lean, forward", "deg", 3, headline=True, sided=False),
    Figure("trunk_flexion_range", "Trunk sway, forward", "deg", 2, sided=False),
    Figure("trunk_side_lean_range", "Trunk sway, sideways", "deg", 2, headline=True, sided=False),
    Figure("trunk_side_lean_peak", "Trunk, furthest to this side", "deg", 2),
    Figure("foot_lift", "Foot lift", "m", 0.03),
    Figure("foot_clearance", "Toe clearance", "m", 0.01),
    Figure("margin_of_stability_side", "Margin of stability, sideways", "m", 0.015),
    Figure("margin_of_stability_forward", "Margin of stability, forward", "m", 0.04),
)


def _in_stance(curve: SideCurve) -> float:
    """At mid-stance, when the foot lies flat."""
    return float(np.interp(curve.foot_off_percent / 2, CYCLE_PERCENT, curve.mean_deg))


# The mean curve is read, since noise would widen every single cycle's range.
# A stretch of the cycle that was never seen could hold the peak, and so makes the figure NaN.
_READINGS: Mapping[str, Callable[[SideCurve], float]] = {
    "range": lambda curve: float(curve.mean_deg.max() - curve.mean_deg.min()),
    "peak": lambda curve: float(curve.mean_deg.max()),
    "least": lambda curve: float(curve.mean_deg.min()),
    "mean": lambda curve: float(curve.mean_deg[:-1].mean()),
    "stance": _in_stance,
}
_NAMES = frozenset(figure.name for figure in FIGURES)


def curve_figures(angle: str, curve: SideCurve) -> dict[str, float]:
    """By the names of the figures that this angle has."""
    return {name: read(curve) for kind, read in _READINGS.items() if (name := f"{angle}_{kind}") in _NAMES}


def summarise(sides: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    """Every key of every figure, from each side's values by name."""
    summary: dict[str, float] = {}
    for figure in FIGURES:
        left, right = (sides.get(side, {}).get(figure.name, nan) for side in (LEFT, RIGHT))
        values = {BOTH: (left + right) / 2, LEFT: left, RIGHT: right, ASYMMETRY: left - right}
        if not figure.sided and isnan(values[BOTH]):  # Either side's cycles show the same movement.
            values[BOTH] = float(np.fmax(left, right))
        summary |= {key: values[part] for part, key in figure.keys.items()}
    return summary
