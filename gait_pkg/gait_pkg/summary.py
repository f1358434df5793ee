"""The figures of a set of used steps, each with its 95 % interval. See docs/parameters.md."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import inf, isfinite, isnan, nan, sqrt
from typing import Any

import numpy as np

from gait_pkg.precision.errors import Error, Path, errors_of
from gait_pkg.precision.model import View
from gait_pkg.precision.table import ASYMMETRY, HEADLINES, PARAMETERS, PHASES, StepTable, table_of
from gait_pkg.results import SIDES, Step

__all__ = [
    "HEADLINES",
    "PARAMETERS",
    "PHASES",
    "asymmetry_shown",
    "interval_around",
    "known",
    "summarise",
    "with_figures",
    "without_asymmetry",
]

MIN_STEPS_FOR_SPREAD = 4
# Noise inflates the SD of lengths, so some is taken out: only half, since its size is itself an estimate.
# Widths and times already come out at their true SD or below it.
_LESS_NOISE = ("step_length_m", "stride_length_m")
_NOISE_TAKEN_OUT = 0.5
_LEAST_LEFT = 0.5  # Of the variance.
Interval = tuple[float, float]


def known(steps: Sequence[Step], field: str) -> list[float]:
    return [value for step in steps if not isnan(value := getattr(step, field))]


def summarise(steps: Sequence[Step], *, foot_hidden: bool = False, on_belt: bool = False) -> dict[str, Any]:
    """Both sides count equally, so that an odd number of steps does not favour one side of a limp.

    The flags make the intervals allow for a view from one side, and for an estimated speed of the belt.
    """
    table = table_of(steps)
    means, errors = table.means, errors_of(table, View(foot_hidden, on_belt))
    both = {
        "speed_m_s": _ratio(means["step_length_m"], means["step_time_s"]),
        "cadence_steps_min": _ratio(60, means["step_time_s"]),
        **_with_shares(means),
    }
    sides = {side: _with_shares(_side_means(table, index)) for index, side in enumerate(SIDES)}
    left, right = sides.values()
    asymmetries = {name: 100 * _ratio(left[name] - right[name], abs(means[name])) for name in PARAMETERS}
    spreads = {name: _spread(table, name) for name in PARAMETERS}
    return {
        **both,
        "used_steps": len(steps),
        **{side: {**sides[side], "used_steps": sum(s.side == side for s in steps)} for side in SIDES},
        "sd": spreads,
        "cv_percent": {name: 100 * _ratio(spreads[name], abs(means[name])) for name in PARAMETERS},
        ASYMMETRY: asymmetries,
        "ci95": {
            **_intervals((), both, errors),
            **{side: _intervals((side,), sides[side], errors) for side in SIDES},
            ASYMMETRY: _intervals((ASYMMETRY,), asymmetries, errors),
        },
    }


def with_figures(summary: Mapping[str, Any], figures: Mapping[str, float]) -> dict[str, Any]:
    """With a published method's own figures, such as medians. Each interval stretches by the difference."""
    intervals = dict(summary["ci95"])
    for name, figure in figures.items():
        if intervals.get(name):
            low, high = intervals[name]
            shift = figure - summary[name]
            intervals[name] = (low + min(shift, 0), high + max(shift, 0)) if isfinite(shift) else None
    return {**summary, **figures, "ci95": intervals}


def without_asymmetry(summary: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """With those parameters' asymmetries withheld, and their intervals too."""
    withheld = list(names)
    intervals = {**summary["ci95"], ASYMMETRY: summary["ci95"][ASYMMETRY] | dict.fromkeys(withheld)}
    return {**summary, ASYMMETRY: summary[ASYMMETRY] | dict.fromkeys(withheld, nan), "ci95": intervals}


def asymmetry_shown(summary: Mapping[str, Any], name: str) -> bool:
    """Whether the interval of that parameter's asymmetry excludes zero. Older results have no intervals."""
    interval = summary.get("ci95", {}).get(ASYMMETRY, {}).get(name)
    return bool(interval) and (interval[0] > 0 or interval[1] < 0)


def interval_around(figure: float, reach: float, path: Path) -> Interval | None:
    """None where either is unknown. It ends where the figure at that path could go no further."""
    if not isfinite(figure + reach):
        return None
    signed = path[0] == ASYMMETRY or path[-1] in ("step_length_m", "step_width_m")
    least = -inf if signed or figure < 0 else 0.0
    most = 100.0 if path[-1].endswith("_percent") and figure <= 100 else inf
    return max(figure - reach, least), min(figure + reach, most)


def _intervals(
    group: Path, figures: Mapping[str, float], errors: Mapping[Path, Error]
) -> dict[str, Interval | None]:
    intervals = {}
    for name, figure in figures.items():
        path = (*group, name)
        intervals[name] = interval_around(figure, errors[path].reach, path) if path in errors else None
    return intervals


def _side_means(table: StepTable, side: int) -> dict[str, float]:
    return {name: means[side] if table.sided else nan for name, means in table.side_means.items()}


def _with_shares(means: Mapping[str, float]) -> dict[str, float]:
    shares = {f"{p}_percent": 100 * _ratio(means[f"{p}_s"], means["stride_time_s"]) for p in PHASES}
    return {**means, **shares}


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else nan


def _spread(table: StepTable, name: str) -> float:
    if np.isfinite(table.values[name]).sum() < MIN_STEPS_FOR_SPREAD:
        return nan
    variance, noise = table.variances[name], table.noise_variances["step_length_m"]
    if name in _LESS_NOISE and noise > 0:
        variance = max(variance - _NOISE_TAKEN_OUT * noise, _LEAST_LEFT * variance)
    return sqrt(variance)
