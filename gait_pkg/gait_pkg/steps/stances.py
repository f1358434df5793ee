"""The frames in which each foot stands, and how much its ankle scatters in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import SD_PER_MEDIAN_DEVIATION, mean_present, median_present
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs

_USUAL_STEP_S = 0.5


@dataclass(frozen=True, eq=False)
class Stances:
    samples: Ints  # [frame, strike]
    standing: Bools  # [frame, strike]: the foot is seen standing in that sample.
    flat: Bools  # [frame, strike]: and it neither lands nor lifts.
    cut_off: Floats  # [strike]: how many frames of the stance lie beyond the end of the recording.


def stances_after(legs: Legs, sides: Ints, strikes_s: Floats) -> Stances:
    steps_s = np.diff(strikes_s)
    last_s = steps_s[-2:][0] if len(steps_s) else _USUAL_STEP_S  # As the same foot's step before.
    steps_s = np.minimum(np.append(steps_s, last_s), tuning.SHORTEST_PAUSE_S)
    lifts_s = _next_lifts_s(legs, sides, strikes_s)
    ends_s = np.minimum(strikes_s + tuning.STANCE_STEPS * steps_s, lifts_s)

    starts, ends = legs.indices(strikes_s), legs.indices(ends_s)
    samples = starts + np.arange(max((ends - starts).max(), 1) + 1)[:, None]
    standing = samples <= ends
    samples = samples * standing
    standing &= legs.seen[samples, sides]
    standing &= standing.sum(axis=0) >= 2
    margins_s = tuning.STANCE_MARGIN_STEPS * steps_s
    flat = (samples >= legs.indices(strikes_s + margins_s)) & (
        samples <= legs.indices(ends_s - 2 * margins_s)
    )
    return Stances(samples, standing, standing & flat, np.maximum(ends_s - legs.times_s[-1], 0) * RATE_HZ)


def _next_lifts_s(legs: Legs, sides: Ints, strikes_s: Floats) -> Floats:
    lifts_s = np.full(len(sides), np.inf)
    for side in range(2):
        own_s = np.append(legs.times_s[legs.swings.firsts[legs.swings.sides == side]], np.inf)
        lifts_s[sides == side] = own_s[np.searchsorted(own_s, strikes_s[sides == side])]
    return lifts_s


def creep_and_errors_m(residuals_m: Floats) -> tuple[Floats, Floats]:
    """From an ankle's residuals [frame, strike, axis]: its usual creep per frame, and the SD of its place.

    A tracker's ankle creeps along with the shin. What is alike in every stance is no error of a step.
    """
    frames = np.where(np.isnan(residuals_m), np.nan, np.arange(len(residuals_m))[:, None, None])
    frames -= mean_present(frames, axis=0)
    slopes_m = mean_present(frames * residuals_m, axis=0) / np.fmax(mean_present(frames**2, axis=0), 1e-9)
    creep_m = median_present(neighbours(slopes_m))

    scatter_m2 = _robust_variance(residuals_m - frames * creep_m)
    fresh_m2 = np.fmin(_robust_variance(np.diff(residuals_m, axis=0)) / 2, scatter_m2)  # New in each frame.
    count = np.maximum(np.isfinite(residuals_m).sum(axis=0), 1)
    # A tracker's slow wander outlasts a stance, so no number of frames averages it out.
    own_m2 = fresh_m2 / count + (scatter_m2 - fresh_m2)
    # One stance has too few frames to tell its error alone.
    return creep_m, np.sqrt((own_m2 + median_present(neighbours(own_m2))) / 2)


def _robust_variance(values: Floats) -> Floats:
    return np.asarray((SD_PER_MEDIAN_DEVIATION * median_present(np.abs(values))) ** 2)
