"""The figures of a set of used steps."""

from __future__ import annotations

from collections.abc import Sequence
from math import fsum, isnan, nan, sqrt
from typing import Any

from gait_pkg.results import LEFT, RIGHT, SIDES, Step

# Name in the summary: field of Step.
HEADLINES = {
    "step_length_m": "length_m",
    "stride_length_m": "stride_length_m",
    "step_width_m": "width_m",
    "step_time_s": "duration_s",
    "stride_time_s": "stride_time_s",
}
PHASES = ("stance", "swing", "single_support", "double_support")
PARAMETERS = {**HEADLINES, "stride_speed_m_s": "stride_speed_m_s", **{f"{p}_s": f"{p}_s" for p in PHASES}}
MIN_STEPS_FOR_SPREAD = 4


def known(steps: Sequence[Step], field: str) -> list[float]:
    return [value for step in steps if not isnan(value := getattr(step, field))]


def summarise(steps: Sequence[Step]) -> dict[str, Any]:
    """Both sides count equally, so that an odd number of steps does not favour one side of a limp."""
    groups = [[step for step in steps if step.side == side] for side in SIDES]
    if not any(groups):  # Depth-only gait knows no sides.
        groups = [list(steps), []]
    values = {name: [known(group, field) for group in groups] for name, field in PARAMETERS.items()}
    means = {name: [_mean(side) for side in sides] for name, sides in values.items()}
    both = {name: _mean([mean for mean in sides if not isnan(mean)]) for name, sides in means.items()}
    sided = all(step.side in SIDES for step in steps)
    left, right = ({name: pair[i] if sided else nan for name, pair in means.items()} for i in range(2))
    spreads = {name: _spread(values[name]) for name in PARAMETERS}
    return {
        "speed_m_s": _ratio(both["step_length_m"], both["step_time_s"]),
        "cadence_steps_min": _ratio(60, both["step_time_s"]),
        **_with_shares(both),
        "used_steps": len(steps),
        LEFT: {**_with_shares(left), "used_steps": len(groups[0]) * sided},
        RIGHT: {**_with_shares(right), "used_steps": len(groups[1])},
        "sd": spreads,
        "cv_percent": {name: 100 * _ratio(spreads[name], both[name]) for name in PARAMETERS},
        "asymmetry_percent": {
            name: 100 * _ratio(left[name] - right[name], both[name]) for name in PARAMETERS
        },
    }


def _with_shares(means: dict[str, float]) -> dict[str, float]:
    return means | {f"{p}_percent": 100 * _ratio(means[f"{p}_s"], means["stride_time_s"]) for p in PHASES}


def _mean(values: Sequence[float]) -> float:
    return _ratio(fsum(values), len(values))


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else nan


def _spread(sides: Sequence[Sequence[float]]) -> float:
    """The SD about each side's own mean, so that a steady limp does not count as variability."""
    if sum(map(len, sides)) < MIN_STEPS_FOR_SPREAD:
        return nan
    means = [_mean(side) for side in sides]
    squares = fsum((value - mean) ** 2 for side, mean in zip(sides, means, strict=True) for value in side)
    return sqrt(squares / sum(len(side) - 1 for side in sides if side))
