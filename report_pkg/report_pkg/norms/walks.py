"""What norms take from one walk, and how each figure grows with the walker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite, nan
from typing import Any

from gait_pkg.curves import Curve, Kinematics, Reliability, curves_from_dict
from gait_pkg.kinematics.figures import FIGURES

_MEANS = (
    *("speed_m_s", "cadence_steps_min", "step_length_m", "stride_length_m", "step_width_m"),
    *("step_time_s", "stride_time_s", "stance_s", "swing_s", "single_support_s", "double_support_s"),
    *("stance_percent", "swing_percent", "single_support_percent", "double_support_percent"),
)
# Key in the norms: the group of the summary that holds it, and its key there.
_GROUPED = {
    "step_length_asymmetry_percent": ("asymmetry_percent", "step_length_m"),
    "step_time_asymmetry_percent": ("asymmetry_percent", "step_time_s"),
    "swing_asymmetry_percent": ("asymmetry_percent", "swing_s"),
}
_KINEMATIC = tuple(figure.key(part) for figure in FIGURES for part in figure.parts)
PARAMETERS = (*_MEANS, *_GROUPED, *_KINEMATIC)

# By unit, the power of the leg's length that a figure grows with, as a pendulum's would (Hof's scaling).
_POWERS = {"_m_s": 0.5, "_steps_min": -0.5, "_m": 1.0, "_s": 0.5}


@dataclass(frozen=True, eq=False)
class Walk:
    values: Mapping[str, float]  # Those of PARAMETERS that are known.
    curves: Mapping[str, Curve]  # Those that are not poor.
    leg_length_m: float

    @classmethod
    def of(cls, summary: Mapping[str, Any], kinematics: Kinematics | None) -> Walk:
        if kinematics is None:
            return cls(_known(summary, {}), {}, nan)
        return cls(_known(summary, kinematics.summary), _trusted(kinematics.curves), kinematics.leg_length_m)

    @classmethod
    def from_dict(cls, person: Mapping[str, Any]) -> Walk:
        """From one of the `people` in result.json."""
        kinematics = person.get("kinematics") or {}
        values = _known(person["summary"], kinematics.get("summary", {}))
        return cls(
            values, _trusted(curves_from_dict(kinematics)), float(kinematics.get("leg_length_m") or nan)
        )


def size_factor(key: str, leg_length_m: float) -> float:
    """This walker's figure over that of a like walker whose legs are one metre long."""
    power = next((power for unit, power in _POWERS.items() if key.endswith(unit)), 0.0)
    return float(leg_length_m**power)


def method_of(settings: Mapping[str, Any]) -> str:
    """How a result was made, from its `settings`. Figures made in different ways do not compare."""
    if settings.get("depth_only"):
        return "depth images"
    return f"fusion {settings.get('fusion')} and detector {settings.get('detector')}".lower()


def _known(summary: Mapping[str, Any], kinematic: Mapping[str, float | None]) -> dict[str, float]:
    values = {key: summary.get(key) for key in _MEANS}
    values |= {key: summary.get(group, {}).get(inner) for key, (group, inner) in _GROUPED.items()}
    values |= {key: kinematic.get(key) for key in _KINEMATIC}
    return {key: float(value) for key, value in values.items() if value is not None and isfinite(value)}


def _trusted(curves: Mapping[str, Curve]) -> dict[str, Curve]:
    return {name: curve for name, curve in curves.items() if curve.reliability is not Reliability.POOR}
