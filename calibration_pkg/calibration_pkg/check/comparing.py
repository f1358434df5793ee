"""How two sensors' views of the same walker differ: by which turn, shift and delay, and how surely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.sightings import JOINTS, Sightings, duration_s
from core_pkg.arrays import Floats
from core_pkg.signals import dot, median_present, norm, robust_weight, unit

SAME_PERSON_M = 0.35  # Two pelvises this close are one.
MIN_MOMENTS = 8
_MAX_MOMENTS = 40  # A tracker's errors last for many frames, so more would add time but little else.
_FIT_ROUNDS = 3
_MIN_NOISE_M = 0.01
_ERRORS_LAST_S = 0.3
_PER_MOMENT = 5.0
_MIN_LIKENESS = 0.5
_SAME_PLACE_SDS = 6.0

# What differs between sound sensors however long they watch, because each sees another side of the body.
_VIEW_SD = nudge.spreads(turn_deg=0.7, shift_m=0.01, delay_s=0.004)
_TOWARDS_SENSOR_SD_M = 0.02  # Joints lie on the side of the body that faces the sensor.


@dataclass(frozen=True)
class Pairing:
    """Which two sensors to compare, and where to look for the second's view of what the first saw."""

    first: int
    second: int
    delay_s: float = 0.0  # Added to the second's stamps.
    reach_m: float = SAME_PERSON_M


@dataclass(frozen=True, eq=False)
class Comparison:
    first: int
    second: int
    centre_m: Floats  # Of the shared view.
    difference: Floats  # The nudge about `centre_m` that lays the second's view on the first's.
    covariance: Floats  # Of `difference`, were both sensors sound.
    noise_m: float  # The median distance between their joints that no nudge removes.
    likeness: float  # The correlation of the joints' velocities: near 1 for one person at one moment.
    shared_s: float

    @property
    def same_movement(self) -> bool:
        return self.likeness > _MIN_LIKENESS

    @property
    def delay_s(self) -> float:
        return float(self.difference[nudge.DELAY])

    @property
    def same_place(self) -> bool:
        """Whether they saw the same movement where the poses say that they should, whatever the delay."""
        apart = self.difference[nudge.POSE]
        surprise = float(apart @ np.linalg.solve(self.covariance[nudge.POSE, nudge.POSE], apart))
        return self.same_movement and surprise < _SAME_PLACE_SDS**2


@dataclass(frozen=True, eq=False)
class _Shared:
    """Moments at which both sensors saw somebody. The last axis but three is the sensor."""

    pairing: Pairing
    points_m: Floats  # [2, _MAX_MOMENTS, JOINTS, xyz], padded with NaN
    velocity_m_s: Floats
    early_s: Floats  # [_MAX_MOMENTS] by which the second's frame precedes the first's
    shared_s: float


def compare(sightings: Sequence[Sightings], pairings: Sequence[Pairing]) -> list[Comparison]:
    """One comparison for each pairing whose sensors share enough moments."""
    shared = [found for pairing in pairings if (found := _shared_moments(sightings, pairing))]
    if not shared:
        return []
    # From here on, arrays are [pairing, point, xyz], where a point is one joint at one moment.
    shape = (2, len(shared), -1, 3)
    points_m = np.stack([each.points_m for each in shared], axis=1).reshape(shape)
    velocity_m_s = np.stack([each.velocity_m_s for each in shared], axis=1).reshape(shape)
    seen = np.isfinite((points_m + velocity_m_s)[..., 0]).all(axis=0)
    points_m[:, ~seen] = velocity_m_s[:, ~seen] = 0

    halfway_m = (points_m[0] + points_m[1]) / 2
    common_m_s = (velocity_m_s[0] + velocity_m_s[1]) / 2
    early_s = np.repeat([each.early_s for each in shared], len(JOINTS), axis=1)
    gaps_m = points_m[0] - points_m[1] - common_m_s * early_s[..., None]
    centres_m = halfway_m.sum(axis=1) / seen.sum(axis=1)[:, None]
    effect = nudge.effect_on_points(halfway_m - centres_m[:, None], common_m_s)
    # Where the two disagree on a joint's velocity, one of them has lost that joint.
    trust = seen * robust_weight(norm(velocity_m_s[0] - velocity_m_s[1]), 1.0)
    differences, information, noise_m, weights = _fit(effect, gaps_m, trust)

    shared_s = np.array([each.shared_s for each in shared])
    independent = _PER_MOMENT * np.minimum(1 + shared_s / _ERRORS_LAST_S, _MAX_MOMENTS)
    covariances = np.linalg.inv(information) * (noise_m**2 / independent)[:, None, None]
    origins_m = np.array(
        [[sightings[s.pairing.first].origin_m, sightings[s.pairing.second].origin_m] for s in shared]
    )
    covariances += _view_covariance(origins_m - centres_m[:, None])
    differences[:, nudge.DELAY] += [each.pairing.delay_s for each in shared]
    likeness = _likeness(velocity_m_s, weights)
    return [
        Comparison(
            each.pairing.first,
            each.pairing.second,
            centres_m[i],
            differences[i],
            covariances[i],
            float(noise_m[i]),
            float(likeness[i]),
            each.shared_s,
        )
        for i, each in enumerate(shared)
    ]


def _shared_moments(sightings: Sequence[Sightings], pairing: Pairing) -> _Shared | None:
    first, second = sightings[pairing.first], sightings[pairing.second]
    ours, theirs = first.rows_shared_with(second, pairing.delay_s, pairing.reach_m)
    if len(ours) < MIN_MOMENTS:
        return None
    shared_s = duration_s(first.stamps_s[ours])
    count = min(len(ours), _MAX_MOMENTS)
    spread_out = np.arange(count) * len(ours) // count
    ours, theirs = ours[spread_out], theirs[spread_out]

    their_joints = second.joints_like(first.leftward[ours], theirs)
    points_m, velocity_m_s = np.full((2, 2, _MAX_MOMENTS, len(JOINTS), 3), np.nan)
    points_m[:, :count] = first.points_m[ours], second.points_m[their_joints]
    velocity_m_s[:, :count] = first.velocity_m_s[ours], second.velocity_m_s[their_joints]
    early_s = np.zeros(_MAX_MOMENTS)
    early_s[:count] = first.stamps_s[ours] - second.stamps_s[theirs] - pairing.delay_s
    return _Shared(pairing, points_m, velocity_m_s, early_s, shared_s)


def _fit(effect: Floats, gaps_m: Floats, trust: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Robust least squares for every pairing at once: the nudges, their information, noise, and weights."""
    design = effect.reshape(len(effect), -1, nudge.SIZE)  # [pairing, point and xyz, SIZE]
    targets_m = gaps_m.reshape(len(effect), -1, 1)
    weights = trust
    for _ in range(_FIT_ROUNDS):
        shares = weights / weights.sum(axis=1, keepdims=True)
        weighted = design.transpose(0, 2, 1) * np.repeat(shares, 3, axis=1)[:, None]
        information = weighted @ design + 1e-6 * np.eye(nudge.SIZE)
        nudges = np.linalg.solve(information, weighted @ targets_m)
        left_m = norm((targets_m - design @ nudges).reshape(gaps_m.shape))
        noise_m = np.maximum(median_present(np.where(trust > 0, left_m, np.nan).T), _MIN_NOISE_M)
        weights = trust * robust_weight(left_m, 1.5 * noise_m[:, None])
    return nudges[..., 0], information, noise_m, weights


def _view_covariance(to_sensors_m: Floats) -> Floats:
    """[pairing, SIZE, SIZE] from the vectors [pairing, 2, xyz] from the shared view to its two sensors."""
    directions = unit(to_sensors_m)
    opposed_m = _TOWARDS_SENSOR_SD_M * (directions[:, 0] - directions[:, 1])
    covariance = np.tile(np.diag(_VIEW_SD**2), (len(directions), 1, 1))
    covariance[:, nudge.SHIFT, nudge.SHIFT] += opposed_m[:, :, None] * opposed_m[:, None]
    return covariance


def _likeness(velocity_m_s: Floats, weights: Floats) -> Floats:
    """[pairing] from [2, pairing, point, xyz]. The mean velocity is left out, as all walkers share it."""
    shares = weights / weights.sum(axis=1, keepdims=True)
    ours, theirs = velocity_m_s - shares[:, None] @ velocity_m_s
    together = (shares * dot(ours, theirs)).sum(axis=1)
    each = (shares * (dot(ours, ours) + dot(theirs, theirs))).sum(axis=1) / 2
    return np.asarray(together / np.maximum(each, 1e-9))
