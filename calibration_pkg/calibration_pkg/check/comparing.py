"""How two sensors' views of the same walker differ: by which turn, shift and delay, and how surely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.fitting import fit_nudges, lengths
from calibration_pkg.check.moments import MAX_MOMENTS, Everyone, Pairing, shared_moments
from calibration_pkg.check.sightings import Sightings
from core_pkg.arrays import Floats
from core_pkg.signals import dot, robust_weight, unit

_PAIRINGS_AT_ONCE = 32  # The largest rig has two thousand, whose rows would not fit in memory together.
_ERRORS_LAST_S = 0.3
_PER_MOMENT = 5.0  # Independent errors among the joints, with `noise_m` for the SD of each.
_VELOCITY_OUTLIER_M_S = 1.0
_MIN_LIKENESS = 0.5
_MOST = 0.5
_SAME_PLACE_SDS = 6.0

# What differs between sound sensors however long they watch, because each sees another side of the body.
_VIEW_COVARIANCE = np.diag(nudge.spreads(turn_deg=0.7, shift_m=0.01, delay_s=0.004) ** 2)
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
    if not pairings:
        return []
    everyone = Everyone(sightings)
    batches = (pairings[i : i + _PAIRINGS_AT_ONCE] for i in range(0, len(pairings), _PAIRINGS_AT_ONCE))
    return [comparison for batch in batches for comparison in _compare(everyone, batch)]


def _compare(everyone: Everyone, pairings: Sequence[Pairing]) -> list[Comparison]:
    if (shared := shared_moments(everyone, pairings)) is None:
        return []
    # Vectors are [xyz, pairing, point], where a point is one joint at one moment.
    (first_m, second_m), (first_m_s, second_m_s) = shared.points_m, shared.velocity_m_s
    halfway_m = (first_m + second_m) / 2
    velocity_m_s = (first_m_s + second_m_s) / 2
    gaps_m = first_m - second_m - velocity_m_s * shared.early_s[:, None]
    centres_m = (halfway_m.sum(axis=2) / shared.seen.sum(axis=1)).T  # [pairing, xyz]
    # Where the two disagree on a joint's velocity, one of them has lost that joint.
    trust = shared.seen * robust_weight(lengths(first_m_s - second_m_s), _VELOCITY_OUTLIER_M_S)
    fit = fit_nudges(halfway_m - centres_m.T[..., None], velocity_m_s, gaps_m, trust)
    differences = fit.nudges
    differences[:, nudge.DELAY] += [pairing.delay_s for pairing in shared.pairings]

    independent = _PER_MOMENT * np.minimum(1 + shared.duration_s / _ERRORS_LAST_S, MAX_MOMENTS)
    origins_m = everyone.origins_m[[(pairing.first, pairing.second) for pairing in shared.pairings], :]
    covariances = np.linalg.inv(fit.information) * (fit.noise_m**2 / independent)[:, None, None]
    covariances += _view_covariance(origins_m - centres_m[:, None])

    same_movement = _likeness(shared.velocity_m_s, fit.weights) > _MIN_LIKENESS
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


def _view_covariance(to_sensors_m: Floats) -> Floats:
    """[pairing, SIZE, SIZE] from the vectors [pairing, 2, xyz] from the shared view to its two sensors."""
    directions = unit(to_sensors_m)
    opposed_m = _TOWARDS_SENSOR_SD_M * (directions[:, 0] - directions[:, 1])
    covariance = _VIEW_COVARIANCE[None].repeat(len(directions), axis=0)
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
    ours, theirs = velocity_m_s - np.einsum("sxpn,pn->sxp", velocity_m_s, shares)[..., None]
    together = (shares * (ours * theirs).sum(axis=0)).sum(axis=1)
    each = (shares * (ours**2 + theirs**2).sum(axis=0)).sum(axis=1) / 2
    return np.asarray(together / np.maximum(each, 1e-9))
