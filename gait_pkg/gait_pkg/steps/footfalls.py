"""Where each foot stood, and how well that is known.

Every frame of a stance measures nearly the same place, and their scatter tells the error.
The toe and the thigh have errors of their own, so they steady the ankle. Only their departures from
their usual offsets count, so that the angle of the foot and the shape of the leg add nothing to a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present, or_zero
from gait_pkg import tuning
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES
from gait_pkg.steps.stances import Stances, creep_and_errors_m, stances_after

_ALONG, _ACROSS = range(2)


@dataclass(frozen=True, eq=False)
class Footfalls:
    """A row per strike. NaN is unknown."""

    places_m: Floats  # [strike, xy]
    errors_m: Floats  # [strike, (along, across)]: the SD of the place.
    fitted: bool = True  # By our method. A published one's places are used as they are.


def fit_footfalls(legs: Legs, strikes: Sequence[Event]) -> Footfalls:
    if not strikes:
        return Footfalls(np.zeros((0, 2)), np.zeros((0, 2)))
    sides = np.array([SIDES.index(strike.side) for strike in strikes])
    strikes_s = np.array([strike.time_s for strike in strikes])
    forward = legs.forward[legs.indices(strikes_s)]
    outward = forward[:, ::-1] * np.where(sides[:, None] == 0, (-1, 1), (1, -1))
    axes = np.stack([forward, outward], axis=1)  # [strike, (along, across), xy]

    stances = stances_after(legs, sides, strikes_s)
    # [frame, strike, (ankle, toe, thigh), (along, across)]
    parts_m = dot(_standing_parts_m(legs, stances, sides)[..., None, :], axes[:, None])
    means_m = _robust_means_m(parts_m)
    residuals_m = parts_m[:, :, 0] - means_m[:, 0]
    residuals_m[~stances.flat, _ALONG] = np.nan
    creep_m, errors_m = creep_and_errors_m(residuals_m)

    places_m = means_m[:, 0] + _steadying_m(means_m, errors_m[:, _ACROSS])
    # Where the recording ends in mid-stance, the ankle would have crept on, and its mean half as far.
    unseen_creep_m = creep_m[:, _ALONG] * stances.cut_off / 2
    places_m[:, _ALONG] += unseen_creep_m
    errors_m[:, _ALONG] = np.hypot(errors_m[:, _ALONG], unseen_creep_m / 2)
    return Footfalls((places_m[..., None] * axes).sum(axis=1), errors_m)


def _standing_parts_m(legs: Legs, stances: Stances, sides: Ints) -> Floats:
    """[frame, strike, (ankle, toe, thigh), xy] without the jitter; NaN outside the stance."""
    at = stances.samples, sides
    thighs_m = (legs.knees_m[at] + legs.pelvis_m[stances.samples]) / 2
    parts_m = np.stack([legs.ankles_m[at], legs.toes_m[at], thighs_m], axis=2)
    return np.where(stances.standing[..., None, None], parts_m - legs.jitter_m[stances.samples, None], np.nan)


def _robust_means_m(parts_m: Floats) -> Floats:
    medians_m = median_present(parts_m)
    return medians_m + mean_present(_limited(parts_m - medians_m), axis=0)


def _steadying_m(means_m: Floats, ankle_errors_m: Floats) -> Floats:
    """[strike, (along, across)] to add to the ankle, from the places [strike, part, (along, across)]."""
    offsets_m = means_m[:, 1:] - means_m[:, :1]
    unusual_m = offsets_m - mean_present(neighbours(offsets_m), axis=0)
    toe_m, thigh_m = or_zero(unusual_m[:, 0]), unusual_m[:, 1, _ACROSS]

    # A thigh follows only part of a wide or narrow step. So it counts only as far as the ankle's noise,
    # and not the walker's own variability, explains why the two differ.
    noise_m2 = median_present(neighbours(ankle_errors_m)) ** 2
    nearby_m = neighbours(thigh_m)
    freedom = np.isfinite(nearby_m).sum(axis=0) - 1  # Their mean was taken from these same footfalls.
    explained = noise_m2 * freedom / (np.nansum(nearby_m**2, axis=0) + 1e-9)

    steadying_m = tuning.TOE_STEADIES * toe_m
    steadying_m[:, _ACROSS] += or_zero(np.fmin(explained, tuning.KNEE_STEADIES) * thigh_m)
    return _limited(steadying_m)


def _limited(lengths_m: Floats) -> Floats:
    return np.asarray(np.minimum(np.maximum(lengths_m, -tuning.OUTLIER_M), tuning.OUTLIER_M))
