"""The frames in which each foot stands, and how much its ankle scatters in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import mean_present, median_present
from core_pkg.skeletons import RATE_HZ
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs

# Shares of the time from a foot's strike to the next strike.
SETTLED = 0.08  # Until here, the foot still rocks on its heel.
HEEL_RISES = 0.9  # From here the ankle rolls forwards, which is no error of the tracker's.
STANDS_UNTIL = 1.1  # It is still near its place, and more frames even out more of the tracker's wander.
HEEL_RISE_S = 0.1  # The heel also rises for this long before the foot's own swing.
LONGEST_STANCE_S = 1.0  # More would only add the shuffling of someone who has stopped.
LEAST_DROP = 0.7  # Of leg length, from the pelvis down to a standing foot.
# A tracker's error outlasts a stance, so the mean of a stance is no better than its frames' slow wander.
LASTING_ERROR = 1.1  # The error of a footfall, over the wander that is seen around it.
_USUAL_STEP_S = 0.5
_SD_PER_MEDIAN = 1.483  # Of the absolute values of a normal distribution.
_ANKLES = np.array([j.ANKLE_LEFT, j.ANKLE_RIGHT])


@dataclass(frozen=True, eq=False)
class Stances:
    samples: Ints  # [frame, strike]
    standing: Bools  # [frame, strike]: the foot is seen standing in that sample.
    flat: Bools  # [frame, strike]: and its heel is still down.
    cut_off: Floats  # [strike]: how many frames of the stance lie beyond the end of the recording.


def stances_after(legs: Legs, sides: Ints, strikes_s: Floats) -> Stances:
    steps_s = np.diff(strikes_s)
    last_s = steps_s[-2:][0] if len(steps_s) else _USUAL_STEP_S  # As the same foot's step before.
    steps_s = np.minimum(np.append(steps_s, last_s), LONGEST_STANCE_S)
    lifts_s = _next_lifts_s(legs, sides, strikes_s)
    ends_s = np.minimum(strikes_s + STANDS_UNTIL * steps_s, lifts_s - HEEL_RISE_S)

    starts, ends = legs.indices(strikes_s + SETTLED * steps_s), legs.indices(ends_s)
    samples = starts + np.arange(max((ends - starts).max(), 1) + 1)[:, None]
    standing = samples <= ends
    samples = samples * standing
    standing &= legs.seen[samples, sides] & ~_is_raised(legs, samples, sides)
    flat = standing & (samples <= legs.indices(strikes_s + HEEL_RISES * steps_s))
    standing &= flat.sum(axis=0) >= 2
    return Stances(samples, standing, flat & standing, np.maximum(ends_s - legs.times_s[-1], 0) * RATE_HZ)


def _next_lifts_s(legs: Legs, sides: Ints, strikes_s: Floats) -> Floats:
    lifts_s = np.full(len(sides), np.inf)
    for side in range(2):
        own_s = np.append(legs.times_s[legs.swings.firsts[legs.swings.sides == side]], np.inf)
        lifts_s[sides == side] = own_s[np.searchsorted(own_s, strikes_s[sides == side])]
    return lifts_s


def _is_raised(legs: Legs, samples: Ints, sides: Ints) -> Bools:
    """A tracker draws a foot that has left its view up off the floor."""
    pelvis_m = body.pelvis(legs.track.positions_m)[samples, 2]
    ankles_m = legs.track.positions_m[samples, _ANKLES[sides], 2]
    return np.asarray(pelvis_m - ankles_m < LEAST_DROP * legs.length_m)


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
    own_m2 = fresh_m2 / count + LASTING_ERROR**2 * (scatter_m2 - fresh_m2)
    # One stance has too few frames to tell its error alone.
    return creep_m, np.sqrt((own_m2 + median_present(neighbours(own_m2))) / 2)


def _robust_variance(values: Floats) -> Floats:
    return np.asarray((_SD_PER_MEDIAN * median_present(np.abs(values))) ** 2)
