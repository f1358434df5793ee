"""The error of every figure of a summary, from those of the sides' means."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import hypot, nan, sqrt
from typing import NamedTuple

import numpy as np

from core_pkg.arrays import Floats
from gait_pkg import tuning
from gait_pkg.precision.model import BEHAVIOURS, SPEED, TIME, Correlation, View, noises_of
from gait_pkg.precision.scatter import Scatter, scatter_of
from gait_pkg.precision.student import NORMAL_QUANTILE, t_quantile
from gait_pkg.precision.table import ASYMMETRY, PHASES, StepTable
from gait_pkg.results import SIDES

Path = tuple[str, ...]  # The keys that lead to a figure in the summary.

# Ratios of two parameters' means: the top, the bottom and a factor.
_RATIOS = {
    "speed_m_s": ("step_length_m", "step_time_s", 1),
    **{f"{phase}_percent": (f"{phase}_s", "stride_time_s", 100) for phase in PHASES},
}


class Error(NamedTuple):
    scatter: float  # The standard error, which more steps would shrink.
    degrees: int  # Of freedom, with which that is known.
    lasting: float  # The SD of the error that they would not shrink.

    @property
    def reach(self) -> float:
        """Half the width of the 95 % interval."""
        return hypot(t_quantile(self.degrees) * self.scatter, NORMAL_QUANTILE * self.lasting)


@dataclass(frozen=True, eq=False)
class _Column:
    values: Floats  # [step] Its mean errs as the figure does.
    correlation: Correlation
    usual: float  # The SD from step to step that is expected, in the figure's unit.
    common: float  # The SDs of the lasting errors, in the figure's unit.
    between_sides: float

    def scaled(self, values: Floats, factor: float) -> _Column:
        """Another figure, which behaves like this one."""
        sds = factor * self.usual, factor * self.common, factor * self.between_sides
        return _Column(factor * values, self.correlation, *sds)


def errors_of(table: StepTable, view: View) -> dict[Path, Error]:
    if not len(table.sides):
        return {}
    columns = _columns(table, view)
    values = np.column_stack([column.values for column in columns.values()])
    correlations = np.array([column.correlation for column in columns.values()])
    usual = np.array([column.usual for column in columns.values()])
    scatter = scatter_of(values, table.sides, table.follows, correlations, usual)

    seen = np.array([np.isfinite(values[table.sides == side]).any(axis=0) for side in (0, 1)]).T
    both = seen / np.maximum(seen.sum(axis=1, keepdims=True), 1)  # [column, side]
    errors = _errors((), columns, scatter, both)
    if table.sided:
        for side, only in zip(SIDES, np.eye(2), strict=True):
            errors |= _errors((side,), columns, scatter, np.tile(only, (len(columns), 1)))
        slopes = np.array([_asymmetry_slopes(table, name) for name in columns])
        errors |= _errors((ASYMMETRY,), columns, scatter, slopes)
    return errors


def _columns(table: StepTable, view: View) -> dict[str, _Column]:
    noises, steps = noises_of(table), len(table.sides)
    columns = {}
    for name, behaviour in BEHAVIOURS.items():
        noise = noises[behaviour.follows]
        lasting = behaviour.common.sd(noise.sd, view), behaviour.between_sides.sd(noise.sd, view)
        usual = hypot(noise.sd, tuning.USUAL_SCATTER)
        values = table.values[name] * sqrt(steps / max(steps - behaviour.fitted, 1))
        columns[name] = _Column(values, behaviour.correlation(noise.neighbours), usual, *lasting)
    for name, (top, bottom, factor) in _RATIOS.items():
        # To first order, a ratio of means errs as the mean of what each step leaves over from that ratio.
        below = table.means[bottom] or nan
        left_over = table.values[top] - table.means[top] / below * table.values[bottom]
        columns[name] = columns[top].scaled(left_over, factor / below)
    columns[SPEED] = replace(columns[SPEED], correlation=(noises[SPEED].neighbours, 0.0))
    cadence_slope = -60 / (table.means[TIME] or nan) ** 2
    columns["cadence_steps_min"] = columns[TIME].scaled(table.values[TIME], cadence_slope)
    return columns


def _errors(
    group: Path, columns: Mapping[str, _Column], scatter: Scatter, weights: Floats
) -> dict[Path, Error]:
    """Of the figures that are sums of the sides' means, weighted by [column, side]."""
    left, right = weights.T
    common = (left + right) * [column.common for column in columns.values()]
    opposed = (left - right) / 2 * [column.between_sides for column in columns.values()]
    parts = scatter.standard_error(weights), scatter.degrees, np.hypot(common, opposed)
    errors = map(Error, *(part.tolist() for part in parts))
    return {(*group, name): error for name, error in zip(columns, errors, strict=True)}


def _asymmetry_slopes(table: StepTable, name: str) -> tuple[float, float]:
    """How far the asymmetry moves with the left mean, and with the right."""
    left, right = table.side_means.get(name, (nan, nan))
    mean = (left + right) / 2 or nan
    return 100 * right / (mean * abs(mean)), -100 * left / (mean * abs(mean))
