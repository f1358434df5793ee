"""A set of steps as columns of numbers, with their means and variances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from operator import attrgetter

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import mean_present
from gait_pkg.results import RIGHT, SIDES, Step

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
ASYMMETRY = "asymmetry_percent"
_WIDTH_COLUMN = list(PARAMETERS).index("step_width_m")
_NOISE_SDS = {"step_length_m": "length_sd_m", "step_width_m": "width_sd_m", "step_time_s": "duration_sd_s"}
_SAME_STRIKE_S = 0.05  # Live, each step's times come from another window, so they need not match exactly.


@dataclass(frozen=True, eq=False)
class StepTable:
    """The dictionaries are by the names in PARAMETERS, and NaN is unknown."""

    values: dict[str, Floats]  # [step]
    sides: Ints  # [step] 1 for right, and else 0.
    sided: bool  # Depth-only gait knows no sides.
    follows: Bools  # [step - 1] Whether the next step begins where this one ends.
    side_means: dict[str, tuple[float, float]]
    means: dict[str, float]  # Both sides count equally, so that an odd step favours no side of a limp.
    variances: dict[str, float]  # About each side's own mean, so that a steady limp is not variability.
    noise_variances: dict[str, float]  # What measuring adds to those of step length, width and time.


def table_of(steps: Sequence[Step]) -> StepTable:
    values = _columns(steps, [*PARAMETERS.values()])
    ends_s, durations_s, signed_widths_m = _columns(steps, ["time_s", "duration_s", "signed_width_m"]).T
    # A crossover step counts as negative, where the method knows the sign.
    np.copyto(values[:, _WIDTH_COLUMN], signed_widths_m, where=np.isfinite(signed_widths_m))
    noise_variances = mean_present(_columns(steps, [*_NOISE_SDS.values()]) ** 2, axis=0)
    sides = np.array([step.side == RIGHT for step in steps], int)
    side_means = np.array([mean_present(values[sides == side], axis=0) for side in (0, 1)])
    degrees = np.isfinite(values).sum(axis=0) - np.isfinite(side_means).sum(axis=0)
    variances = np.nansum((values - side_means[sides]) ** 2, axis=0) / np.where(degrees, degrees, nan)
    return StepTable(
        values=dict(zip(PARAMETERS, values.T, strict=True)),
        sides=sides,
        sided=all(step.side in SIDES for step in steps),
        follows=abs(np.diff(ends_s) - durations_s[1:]) < _SAME_STRIKE_S,
        side_means=dict(zip(PARAMETERS, map(tuple, side_means.T.tolist()), strict=True)),
        means=dict(zip(PARAMETERS, mean_present(side_means, axis=0).tolist(), strict=True)),
        variances=dict(zip(PARAMETERS, variances.tolist(), strict=True)),
        noise_variances=dict(zip(_NOISE_SDS, noise_variances.tolist(), strict=True)),
    )


def _columns(steps: Sequence[Step], fields: Sequence[str]) -> Floats:
    """[step, field]"""
    return np.array(list(map(attrgetter(*fields), steps)), float).reshape(len(steps), len(fields))
