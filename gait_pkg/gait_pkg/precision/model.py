"""How each parameter's values hang together from step to step, and what error no number of steps removes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, isnan, nan, sqrt

import numpy as np

from gait_pkg import tuning
from gait_pkg.precision.table import StepTable

LENGTH, WIDTH, TIME, SPEED = "step_length_m", "step_width_m", "step_time_s", "speed_m_s"
_STEPS_WORTH_OF_PRIOR = 40  # Fewer steps say less about their correlation than their noise does.
_NEARLY = 0.99  # A walk's first and last steps are seen worst, and it is theirs that nothing cancels.

# The correlation of a step's value with the next step's, and with that of the step after it.
Correlation = tuple[float, float]


def _of_steps(neighbours: float) -> Correlation:
    return neighbours, 0.0


def _of_strides(neighbours: float) -> Correlation:
    """Each is the sum of two steps, whose correlation is `neighbours`."""
    variance = 2 + 2 * neighbours
    return _NEARLY * (1 + 2 * neighbours) / variance, _NEARLY * neighbours / variance


def _sharing_a_part(_: float) -> Correlation:
    return _of_strides(0.0)


def _independent(_: float) -> Correlation:
    return 0.0, 0.0


@dataclass(frozen=True)
class View:
    """What, beside noise, makes a walk harder to measure."""

    foot_hidden: bool = False
    on_belt: bool = False


@dataclass(frozen=True)
class Lasting:
    """An error that lasts a whole walk. It comes from the angle of view, and from how these feet move."""

    least: float = 0.0  # Its SD with a perfect view, in the parameter's unit.
    per_noise: float = 0.0  # A poor view adds this part of one step's noise.
    hidden: float = 0.0  # The SD that a view from one side adds, in which the far foot is hidden.
    belt: float = 0.0  # A treadmill's speed is found from the feet, which adds this part of their noise.

    def doubled(self) -> Lasting:
        """Of the sum of two such figures."""
        return Lasting(2 * self.least, 2 * self.per_noise, 2 * self.hidden, 2 * self.belt)

    def sd(self, noise: float, view: View) -> float:
        hidden = self.hidden if view.foot_hidden else 0.0
        belt = self.belt * noise if view.on_belt else 0.0
        return hypot(self.least, self.per_noise * noise, hidden, belt)


@dataclass(frozen=True)
class Behaviour:
    follows: str  # The step parameter whose noise, and correlation between neighbours, it inherits.
    correlation: Callable[[float], Correlation]
    common: Lasting = Lasting()  # To both sides.
    between_sides: Lasting = Lasting()  # Left minus right.
    fitted: int = 0  # Steps' worth of scatter that is lost to a fit through the same steps.


_LENGTH = Lasting(per_noise=tuning.LENGTH_PER_NOISE, belt=tuning.BELT_PER_NOISE)
_WIDTH = Lasting(per_noise=tuning.WIDTH_PER_NOISE, hidden=tuning.HIDDEN_WIDTH_M)
_LENGTH_BY_SIDE = Lasting(per_noise=tuning.SIDES_PER_NOISE, hidden=tuning.HIDDEN_LENGTH_M)
_TIME_BY_SIDE = Lasting(per_noise=tuning.SIDES_PER_NOISE, hidden=tuning.HIDDEN_TIME_S)
_PHASE = Lasting(tuning.PHASE_LEAST_S, per_noise=0.5, hidden=tuning.HIDDEN_PHASE_S)
_ONE_PHASE = Behaviour(TIME, _independent, _PHASE, _TIME_BY_SIDE.doubled())
BEHAVIOURS = {
    "step_length_m": Behaviour(LENGTH, _of_steps, _LENGTH, _LENGTH_BY_SIDE),
    "stride_length_m": Behaviour(LENGTH, _of_strides, _LENGTH.doubled()),
    "stride_speed_m_s": Behaviour(SPEED, _of_strides, _LENGTH),
    # A foot that lands too far out widens both of its steps. The line of progression follows it a little.
    "step_width_m": Behaviour(WIDTH, _sharing_a_part, _WIDTH, fitted=2),
    "step_time_s": Behaviour(TIME, _of_steps, between_sides=_TIME_BY_SIDE),
    "stride_time_s": Behaviour(TIME, _of_strides),
    "stance_s": _ONE_PHASE,
    "swing_s": _ONE_PHASE,
    "single_support_s": _ONE_PHASE,
    "double_support_s": Behaviour(TIME, _sharing_a_part, _PHASE.doubled()),
}


@dataclass(frozen=True)
class Noise:
    """Of step length, width, time or speed in one walk."""

    sd: float  # Of one step's error of measurement.
    neighbours: float  # The correlation of one step's value with the next one's.


def noises_of(table: StepTable) -> dict[str, Noise]:
    noises = {}
    for name in (LENGTH, WIDTH, TIME):
        stated = table.noise_variances[name]
        sd = tuning.USUAL_NOISE if isnan(stated) else sqrt(stated)
        noises[name] = Noise(sd, _neighbours(table, name, sd))
    return {**noises, SPEED: _of_speed(table, noises[LENGTH], noises[TIME])}


def _of_speed(table: StepTable, length: Noise, time: Noise) -> Noise:
    """Its neighbours are correlated as those of length and time are, each by its part in the variance."""
    step_s = table.means[TIME] or nan
    by_length = table.variances[LENGTH]
    by_time = table.variances[TIME] * (table.means[LENGTH] / step_s) ** 2
    neighbours = (by_length * length.neighbours + by_time * time.neighbours) / (by_length + by_time or nan)
    return Noise(length.sd / step_s, 0.0 if isnan(neighbours) else neighbours)


def _neighbours(table: StepTable, name: str, noise_sd: float) -> float:
    """What one step gains by a misplaced footfall or strike, the next one loses. A drifting pace moves both.

    So the noise predicts a negative correlation, and a long walk shows the true one.
    """
    variance = table.variances[name] or nan
    # Noise drops out of a mean, so a low guess of its share is safer. The variance goes one SE up for that.
    degrees = max(len(table.sides) - 2, 1)
    predicted = -0.5 * min(noise_sd**2 / (variance * (1 + sqrt(2 / degrees))), 1)
    deviations = table.values[name] - np.take(table.side_means[name], table.sides)
    products = np.nansum((deviations[:-1] * deviations[1:])[table.follows])
    blend = (products / variance + _STEPS_WORTH_OF_PRIOR * predicted) / (degrees + _STEPS_WORTH_OF_PRIOR)
    return (
        0.0
        if isnan(blend)
        else float(min(max(blend, -tuning.STRONGEST_CORRELATION), tuning.STRONGEST_CORRELATION))
    )
