"""Where each foot stood, and how well that is known.

A standing foot stays put, so every frame of a stance measures the same place, and their scatter tells the
error. The toe and the knee have errors of their own, so they steady the ankle. Only their departures from
their usual offsets count, so that the angle of the foot and the shape of the leg add nothing to a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES

LANDING = 0.08  # The share of the time until the next strike in which a foot is still settling.
ROLLING = 0.9  # From this share on, its heel rises.
HEEL_RISE_S = 0.1  # It also does so for this long before its own swing.
LONGEST_STANCE_S = 1.0  # More would only add the shuffling of someone who has stopped.
LEAST_DROP = 0.7  # Of leg length, from the pelvis down to a standing foot.
_USUAL_STEP_S = 0.5
_PARTS = np.array([(j.ANKLE_LEFT, j.FOOT_LEFT, j.KNEE_LEFT), (j.ANKLE_RIGHT, j.FOOT_RIGHT, j.KNEE_RIGHT)])

TOE_SHARE_ALONG = 0.33
TOE_SHARE_ACROSS = 0.17
UP_THE_THIGH = 0.4  # The knee is taken this far towards the pelvis, whose error is another one again.
MOST_KNEE_SHARE = 0.45
KNEE_NOISE = 1.4  # The ankle's error alone, over that of the steadied footfall.
_BEST_QUALITY = 0.99
OUTLIER_M = 0.03  # No frame, and neither toe nor knee, pulls a footfall by more than this.

# A tracker's error outlasts a stance, so the mean of a stance is hardly better than its frames' slow wander.
LASTING_ERROR = 1.1  # The error of the mean, over the wander that is seen around it.
_SD_PER_MEDIAN = 1.483  # Of the absolute values of a normal distribution.
_ALONG, _ACROSS = range(2)


@dataclass(frozen=True, eq=False)
class Footfalls:
    """A row per strike. NaN is unknown."""

    places_m: Floats  # [strike, xy]
    errors_m: Floats  # [strike, (along, across)]: the SD of the place.


def fit_footfalls(legs: Legs, strikes: Sequence[Event]) -> Footfalls:
    if not strikes:
        return Footfalls(np.zeros((0, 2)), np.zeros((0, 2)))
    sides = np.array([SIDES.index(strike.side) for strike in strikes])
    strikes_s = np.array([strike.time_s for strike in strikes])
    forward = legs.forward[legs.indices(strikes_s)]
    outward = forward[:, ::-1] * np.where(sides[:, None] == 0, (-1, 1), (1, -1))
    axes = np.stack([forward, outward], axis=1)  # [strike, (along, across), xy]

    samples, standing = _stances(legs, sides, strikes_s)
    thighs_m = legs.knees_m + UP_THE_THIGH * (legs.pelvis_m[:, None] - legs.knees_m)
    parts_m = np.stack([part_m[samples, sides] for part_m in (legs.ankles_m, legs.toes_m, thighs_m)], axis=2)
    parts_m = np.where(standing[..., None, None], parts_m - legs.jitter_m[samples, None], np.nan)
    parts_m = dot(
        parts_m[..., None, :], axes[:, None]
    )  # [frame, strike, (ankle, toe, knee), (along, across)]

    means_m = _robust_means_m(parts_m, legs.track.quality[samples[..., None], _PARTS[sides]])
    errors_m = _errors_m(parts_m[:, :, 0] - means_m[:, 0])
    places_m = means_m[:, 0] + _steadying_m(means_m, errors_m[:, _ACROSS])
    return Footfalls((places_m[..., None] * axes).sum(axis=1), errors_m)


def _stances(legs: Legs, sides: Ints, strikes_s: Floats) -> tuple[Ints, Bools]:
    """[frame, strike]: the samples after each strike, and whether the foot is seen standing in them."""
    steps_s = np.diff(strikes_s)
    last_s = steps_s[-2:][0] if len(steps_s) else _USUAL_STEP_S  # As the same foot's step before.
    steps_s = np.minimum(np.append(steps_s, last_s), LONGEST_STANCE_S)
    ends_s = np.minimum(strikes_s + ROLLING * steps_s, _next_lifts_s(legs, sides, strikes_s) - HEEL_RISE_S)

    starts, ends = legs.indices(strikes_s + LANDING * steps_s), legs.indices(ends_s)
    samples = starts + np.arange(max((ends - starts).max(), 1) + 1)[:, None]
    standing = samples <= ends
    samples = samples * standing
    standing &= legs.seen[samples, sides] & _is_down(legs, samples, sides)
    standing &= standing.sum(axis=0) >= 2
    return samples, standing


def _is_down(legs: Legs, samples: Ints, sides: Ints) -> Bools:
    """A tracker draws a foot that has left its view up off the floor."""
    pelvis_m = body.pelvis(legs.track.positions_m)[samples, 2]
    ankles_m = legs.track.positions_m[samples, _PARTS[sides, 0], 2]
    return np.asarray(~(pelvis_m - ankles_m < LEAST_DROP * legs.length_m))


def _next_lifts_s(legs: Legs, sides: Ints, strikes_s: Floats) -> Floats:
    lifts_s = np.full(len(sides), np.inf)
    for side in range(2):
        own_s = np.append(legs.times_s[legs.swings.firsts[legs.swings.sides == side]], np.inf)
        lifts_s[sides == side] = own_s[np.searchsorted(own_s, strikes_s[sides == side])]
    return lifts_s


def _robust_means_m(parts_m: Floats, quality: Floats) -> Floats:
    """The means over the frames, each counted by the number of views that its quality stands for."""
    views = -np.log(1 - np.minimum(quality, _BEST_QUALITY))[..., None]
    views = np.where(np.isnan(parts_m), np.nan, np.maximum(views, 1e-3))
    medians_m = median_present(parts_m)
    pulls_m = _limited(parts_m - medians_m)
    return medians_m + mean_present(views * pulls_m, axis=0) / mean_present(views, axis=0)


def _steadying_m(means_m: Floats, ankle_errors_m: Floats) -> Floats:
    """[strike, (along, across)] to add to the ankle, from the places [strike, part, (along, across)]."""
    offsets_m = means_m[:, 1:] - means_m[:, :1]
    unusual_m = offsets_m - mean_present(neighbours(offsets_m), axis=0)
    toe_m, knee_m = np.nan_to_num(unusual_m[:, 0]), unusual_m[:, 1, _ACROSS]

    # A knee follows only half of a wide or narrow step. So it counts only as far as the ankle's noise,
    # and not the walker's own variability, explains why the two differ.
    noise_m2 = (KNEE_NOISE * median_present(neighbours(ankle_errors_m))) ** 2
    knee_share = np.fmin(noise_m2 / (mean_present(neighbours(knee_m**2), axis=0) + 1e-12), MOST_KNEE_SHARE)

    along_m = TOE_SHARE_ALONG * toe_m[:, _ALONG]
    across_m = TOE_SHARE_ACROSS * toe_m[:, _ACROSS] + knee_share * np.nan_to_num(knee_m)
    return _limited(np.column_stack([along_m, across_m]))


def _errors_m(residuals_m: Floats) -> Floats:
    """[strike, (along, across)], from the ankle's residuals [frame, strike, (along, across)]."""
    frames = np.maximum(np.isfinite(residuals_m).sum(axis=0), 1)
    scatter_m2 = _robust_variance(_without_creep(residuals_m))
    fresh_m2 = np.fmin(_robust_variance(np.diff(residuals_m, axis=0)) / 2, scatter_m2)
    own_m2 = fresh_m2 / frames + LASTING_ERROR**2 * (scatter_m2 - fresh_m2)
    # One stance has too few frames to tell its error alone.
    return np.asarray(np.sqrt((own_m2 + median_present(neighbours(own_m2))) / 2))


def _without_creep(residuals_m: Floats) -> Floats:
    """A tracker's ankle creeps along with the shin. What is alike in every stance is no error of a step."""
    frames = np.where(np.isnan(residuals_m), np.nan, np.arange(len(residuals_m))[:, None, None])
    frames -= mean_present(frames, axis=0)
    slopes_m = mean_present(frames * residuals_m, axis=0) / np.fmax(mean_present(frames**2, axis=0), 1e-9)
    return np.asarray(residuals_m - frames * median_present(neighbours(slopes_m)))


def _robust_variance(values: Floats) -> Floats:
    return np.asarray((_SD_PER_MEDIAN * median_present(np.abs(values))) ** 2)


def _limited(lengths_m: Floats) -> Floats:
    return np.asarray(np.minimum(np.maximum(lengths_m, -OUTLIER_M), OUTLIER_M))
