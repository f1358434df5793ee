"""How two sensors' views of the same walker differ: by which turn, shift and delay, and how surely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.moments import MAX_MOMENTS, Pairing, shared_moments
from calibration_pkg.check.sightings import Sightings
from core_pkg.arrays import Floats
from core_pkg.signals import dot, median_present, norm, robust_weight, unit

_FIT_ROUNDS = 2
_MIN_NOISE_M = 0.01
_ERRORS_LAST_S = 0.3
_PER_MOMENT = 5.0  # Independent errors among the joints, with `noise_m` for the SD of each.
_VELOCITY_OUTLIER_M_S = 1.0
_OUTLIER_NOISES = 1.5
_MIN_LIKENESS = 0.5
_MOST = 0.5
_SAME_PLACE_SDS = 6.0

# What differs between sound sensors however long they watch, because each sees another side of the body.
_VIEW_SD = nudge.spreads(turn_deg=0.7, shift_m=0.01, delay_s=0.004)
_TOWARDS_SENSOR_SD_M = 0.02  # Joints lie on the side of the body that faces the sensor.


@dataclass(frozen=True, eq=False)
class Comparison:
    first: int
    second: int
    centre_m: Floats  # Of the shared view.
    difference: Floats  # The nudge about `centre_m` that lays the second's view on the first's.
    covariance: Floats  # Of `difference`, were both sensors sound.
    shared_s: float
    same_movement: bool  # The joints' velocities agree, as only one person's at one moment do.
    same_place: bool  # And that is where the poses say it should be, whatever the delay.
    mostly: bool  # It holds for most of their common time, not just where a path crosses itself.

    @property
    def delay_s(self) -> float:
        return float(self.difference[nudge.DELAY])


def compare(sightings: Sequence[Sightings], pairings: Sequence[Pairing]) -> list[Comparison]:
    """One comparison for each pairing whose sensors share enough moments."""
    if (shared := shared_moments(sightings, pairings)) is None:
        return []
    # Arrays are [pairing, point, xyz], where a point is one joint at one moment.
    (first_m, second_m), (first_m_s, second_m_s) = shared.points_m, shared.velocity_m_s
    halfway_m = (first_m + second_m) / 2
    velocity_m_s = (first_m_s + second_m_s) / 2
    gaps_m = first_m - second_m - velocity_m_s * shared.early_s[..., None]
    centres_m = halfway_m.sum(axis=1) / shared.seen.sum(axis=1)[:, None]
    effect = nudge.effect_on_points(halfway_m - centres_m[:, None], velocity_m_s)
    # Where the two disagree on a joint's velocity, one of them has lost that joint.
    trust = shared.seen * robust_weight(norm(first_m_s - second_m_s), _VELOCITY_OUTLIER_M_S)
    differences, information, noise_m, weights = _fit(effect, gaps_m, trust)
    differences[:, nudge.DELAY] += [pairing.delay_s for pairing in shared.pairings]

    independent = _PER_MOMENT * np.minimum(1 + shared.duration_s / _ERRORS_LAST_S, MAX_MOMENTS)
    origins_m = np.array(
        [[sightings[p.first].origin_m, sightings[p.second].origin_m] for p in shared.pairings]
    )
    covariances = np.linalg.inv(information) * (noise_m**2 / independent)[:, None, None]
    covariances += _view_covariance(origins_m - centres_m[:, None])

    same_movement = _likeness(shared.velocity_m_s, weights) > _MIN_LIKENESS
    same_place = same_movement & (_surprise(differences, covariances) < _SAME_PLACE_SDS)
    return [
        Comparison(
            pairing.first,
            pairing.second,
            centres_m[i],
            differences[i],
            covariances[i],
            float(shared.duration_s[i]),
            bool(same_movement[i]),
            bool(same_place[i]),
            bool(shared.share[i] > _MOST),
        )
        for i, pairing in enumerate(shared.pairings)
    ]


def _fit(effect: Floats, gaps_m: Floats, trust: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Robust least squares for every pairing at once: the nudges, their information, noise, and weights."""
    design = effect.reshape(len(effect), -1, nudge.SIZE)  # [pairing, point and xyz, SIZE]
    transposed = design.transpose(0, 2, 1).copy()  # In this order, weighting it is several times as quick.
    targets_m = gaps_m.reshape(len(effect), -1, 1)
    weights = trust
    for _ in range(_FIT_ROUNDS):
        shares = weights / weights.sum(axis=1, keepdims=True)
        weighted = transposed * shares.repeat(3, axis=1)[:, None]
        information = weighted @ design + 1e-6 * np.eye(nudge.SIZE)
        nudges = np.linalg.solve(information, weighted @ targets_m)
        left_m = norm((targets_m - design @ nudges).reshape(gaps_m.shape))
        noise_m = np.maximum(median_present(np.where(trust > 0, left_m, np.nan).T), _MIN_NOISE_M)
        weights = trust * robust_weight(left_m, _OUTLIER_NOISES * noise_m[:, None])
    return nudges[..., 0], information, noise_m, weights


def _view_covariance(to_sensors_m: Floats) -> Floats:
    """[pairing, SIZE, SIZE] from the vectors [pairing, 2, xyz] from the shared view to its two sensors."""
    directions = unit(to_sensors_m)
    opposed_m = _TOWARDS_SENSOR_SD_M * (directions[:, 0] - directions[:, 1])
    covariance = np.tile(np.diag(_VIEW_SD**2), (len(directions), 1, 1))
    covariance[:, nudge.SHIFT, nudge.SHIFT] += opposed_m[:, :, None] * opposed_m[:, None]
    return covariance


def _surprise(differences: Floats, covariances: Floats) -> Floats:
    """[pairing] how many standard deviations the turn and shift amount to."""
    apart = differences[:, nudge.POSE]
    scaled = np.linalg.solve(covariances[:, nudge.POSE, nudge.POSE], apart[..., None])[..., 0]
    return np.sqrt(np.abs(dot(apart, scaled)))


def _likeness(velocity_m_s: Floats, weights: Floats) -> Floats:
    """[pairing] the two sensors' correlation. The mean velocity is left out, as all walkers share it."""
    shares = weights / weights.sum(axis=1, keepdims=True)
    ours, theirs = velocity_m_s - shares[:, None] @ velocity_m_s
    together = (shares * dot(ours, theirs)).sum(axis=1)
    each = (shares * (dot(ours, ours) + dot(theirs, theirs))).sum(axis=1) / 2
    return np.asarray(together / np.maximum(each, 1e-9))
