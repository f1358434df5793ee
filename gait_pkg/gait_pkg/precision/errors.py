"""The error of every figure of a summary, from those of the sides' means."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot, isnan, nan, sqrt
from typing import NamedTuple

import numpy as np

from core_pkg.arrays import Floats
from gait_pkg.precision.model import BEHAVIOURS, Behaviour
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
MIN_STEPS = 3  # Two cannot tell a limp from scatter.
_USUAL_NOISE_SHARE = 0.3  # Of the steps' variance, for methods that do not say how sure each step is.
_MOST_NOISE_SHARE = 0.8  # Nobody walks without any variation of their own.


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
    parameter: str  # The one that it behaves like.
    scale: float = 1.0  # From that parameter's unit to the figure's.


def errors_of(table: StepTable) -> dict[Path, Error]:
    if len(table.sides) < MIN_STEPS:
        return {}
    columns = {name: _Column(values, name) for name, values in table.values.items()}
    columns |= {name: _ratio_column(table, *ratio) for name, ratio in _RATIOS.items()}
    columns["cadence_steps_min"] = _cadence_column(table)
    values = np.column_stack([column.values for column in columns.values()])
    scatter = scatter_of(values, table.sides, table.follows, _correlations(table, columns))

    seen = np.array([np.isfinite(values[table.sides == side]).any(axis=0) for side in (0, 1)]).T
    both = seen / np.maximum(seen.sum(axis=1, keepdims=True), 1)  # [column, side]
    errors = _errors((), columns, scatter, both)
    if table.sided:
        for side, only in zip(SIDES, np.eye(2), strict=True):
            errors |= _errors((side,), columns, scatter, np.tile(only, (len(columns), 1)))
        slopes = np.array([_asymmetry_slopes(table, name) for name in columns])
        errors |= _errors((ASYMMETRY,), columns, scatter, slopes)
    return errors


def _errors(
    group: Path, columns: Mapping[str, _Column], scatter: Scatter, weights: Floats
) -> dict[Path, Error]:
    """Of the figures that are sums of the sides' means, weighted by [column, side]."""
    rows = zip(
        columns.items(),
        weights.tolist(),
        scatter.standard_error(weights).tolist(),
        scatter.degrees.tolist(),
        strict=True,
    )
    errors = {}
    for (name, column), (left, right), standard_error, degrees in rows:
        behaviour = BEHAVIOURS[column.parameter]
        common = (left + right) * behaviour.lasting
        opposed = (left - right) / 2 * behaviour.lasting_between_sides
        errors[(*group, name)] = Error(standard_error, degrees, abs(column.scale) * hypot(common, opposed))
    return errors


def _ratio_column(table: StepTable, top: str, bottom: str, factor: float) -> _Column:
    """To first order, a ratio of means errs as the mean of what each step leaves over from that ratio."""
    below = table.means[bottom] or nan
    left_over = table.values[top] - table.means[top] / below * table.values[bottom]
    return _Column(factor / below * left_over, top, factor / below)


def _cadence_column(table: StepTable) -> _Column:
    slope = -60 / (table.means["step_time_s"] or nan) ** 2
    return _Column(slope * table.values["step_time_s"], "step_time_s", slope)


def _asymmetry_slopes(table: StepTable, name: str) -> tuple[float, float]:
    """How far the asymmetry moves with the left mean, and with the right."""
    left, right = table.side_means.get(name, (nan, nan))
    mean = (left + right) / 2 or nan
    return 100 * right / (mean * abs(mean)), -100 * left / (mean * abs(mean))


def _correlations(table: StepTable, columns: Mapping[str, _Column]) -> Floats:
    """[column, lag] A mixture of those of the walker's own variation and of the noise."""
    behaviours = [BEHAVIOURS[column.parameter] for column in columns.values()]
    shares = np.array([[_noise_share(table, behaviour)] for behaviour in behaviours])
    own = np.array([behaviour.own for behaviour in behaviours])
    noise = np.array([behaviour.noise for behaviour in behaviours])
    return np.asarray((1 - shares) * own + shares * noise)


def _noise_share(table: StepTable, behaviour: Behaviour) -> float:
    """The part of the variance that is noise. Noise drops out of a mean, so a low guess is the safer."""
    degrees = max(len(table.sides) - 2, 1)
    ample_variance = table.variances[behaviour.noise_of] * (1 + sqrt(2 / degrees))  # One standard error up.
    share = table.noise_variances[behaviour.noise_of] / (ample_variance or nan)
    share = _USUAL_NOISE_SHARE if isnan(share) else min(share, _MOST_NOISE_SHARE)
    return share / (share + behaviour.steps * (1 - share))
