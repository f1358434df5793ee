"""Where each foot stood, and how well that is known.

A standing foot stays put, so every frame of a stance measures the same place, and their scatter tells the
error. The toe and the knee have errors of their own, so they steady the ankle. Only their departures from
their usual offsets count, so that the angle of the foot and the shape of the leg add nothing to a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present, or_zero
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES
from gait_pkg.steps.stances import Stances, creep_and_errors_m, stances_after

TOE_SHARE_ALONG = 0.33
TOE_SHARE_ACROSS = 0.17
MOST_KNEE_SHARE = 0.55
UP_THE_THIGH = 0.2  # The knee is taken this far towards the pelvis, whose error is another one again.
ANKLE_NOISE = 1.05  # The error of the ankle alone, over that of the steadied footfall.
OUTLIER_M = 0.03  # No frame, and neither toe nor knee, pulls a footfall by more than this.
_BEST_QUALITY = 0.99
_PARTS = np.array([(j.ANKLE_LEFT, j.FOOT_LEFT, j.KNEE_LEFT), (j.ANKLE_RIGHT, j.FOOT_RIGHT, j.KNEE_RIGHT)])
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

    stances = stances_after(legs, sides, strikes_s)
    # [frame, strike, (ankle, toe, knee), (along, across)]
    parts_m = dot(_standing_parts_m(legs, stances, sides)[..., None, :], axes[:, None])
    means_m = _robust_means_m(parts_m, legs.track.quality[stances.samples[..., None], _PARTS[sides]])
    residuals_m = parts_m[:, :, 0] - means_m[:, 0]
    residuals_m[~stances.flat, _ALONG] = np.nan
    creep_m, errors_m = creep_and_errors_m(residuals_m)

    places_m = means_m[:, 0] + _steadying_m(means_m, errors_m[:, _ACROSS])
    # Where the recording ends in mid-stance, the ankle would have crept on.
    unseen_creep_m = creep_m[:, _ALONG] * stances.cut_off / 2
    places_m[:, _ALONG] += unseen_creep_m
    errors_m[:, _ALONG] = np.hypot(errors_m[:, _ALONG], unseen_creep_m / 2)
    return Footfalls((places_m[..., None] * axes).sum(axis=1), errors_m)


def _standing_parts_m(legs: Legs, stances: Stances, sides: Ints) -> Floats:
    """[frame, strike, (ankle, toe, knee), xy] without the jitter; NaN outside the stance."""
    at = stances.samples, sides
    knees_m = legs.knees_m[at] + UP_THE_THIGH * (legs.pelvis_m[stances.samples] - legs.knees_m[at])
    parts_m = np.stack([legs.ankles_m[at], legs.toes_m[at], knees_m], axis=2)
    return np.where(stances.standing[..., None, None], parts_m - legs.jitter_m[stances.samples, None], np.nan)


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
    toe_m, knee_m = or_zero(unusual_m[:, 0]), unusual_m[:, 1, _ACROSS]

    # A knee follows only half of a wide or narrow step. So it counts only as far as the ankle's noise,
    # and not the walker's own variability, explains why the two differ.
    noise_m2 = (ANKLE_NOISE * median_present(neighbours(ankle_errors_m))) ** 2
    nearby_m = neighbours(knee_m)
    freedom = np.isfinite(nearby_m).sum(axis=0) - 1  # Their mean was taken from these same footfalls.
    knee_share = np.fmin(noise_m2 * freedom / (np.nansum(nearby_m**2, axis=0) + 1e-12), MOST_KNEE_SHARE)

    along_m = TOE_SHARE_ALONG * toe_m[:, _ALONG]
    across_m = TOE_SHARE_ACROSS * toe_m[:, _ACROSS] + or_zero(knee_share * knee_m)
    return _limited(np.column_stack([along_m, across_m]))


def _limited(lengths_m: Floats) -> Floats:
    return np.asarray(np.minimum(np.maximum(lengths_m, -OUTLIER_M), OUTLIER_M))
