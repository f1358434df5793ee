"""Adjust all poses and clocks together, by robust Gauss-Newton on every joint that two sensors share.

Each sensor has seven unknowns: a turn about the middle of its view, a shift, and its clock. A clock
error moves a joint along its own velocity, so the legs' swing tells it from a shift along the path.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import floor

import numpy as np

from calibration_pkg.walker.linking import Estimate
from calibration_pkg.walker.trails import ANKLES, Witness
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose, skew
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ

JOINT_WEIGHTS = np.array([1, 1, 1, 0.5, 0.5, 0.5, 0.5, 1, 1, 3, 3])  # Steps are measured at the ankles.
OUTLIER_M = 0.04
JOINT_SD_M = 0.025
SAMPLES_PER_INDEPENDENT = 25  # Errors last for frames and are shared by neighbouring joints.
MAX_INDEPENDENT = 100  # Per pair of sensors. The rest is bias, which more walks do not average out.
TILT_SD_DEG = {True: 0.3, False: 1.5}  # With the sensor's own floor plane, and without.
HEIGHT_SD_M = {True: 0.01, False: 0.1}
BIAS_SD_M, BIAS_SD_DEG, BIAS_SD_S = (
    0.02,
    0.4,
    0.004,
)  # What no overlap reveals: joints lie towards each sensor.
_ITERATIONS = 8
_MAX_ROWS = 1500
_MIN_ANKLE_SAMPLES = 20


@dataclass(frozen=True)
class Precision:
    residual_mm: float
    position_sd_mm: float
    rotation_sd_deg: float
    clock_sd_ms: float


@dataclass(frozen=True, eq=False)
class _Shared:
    """The joints that two sensors saw at the same moments, in the common frame."""

    sensors: tuple[int, int]
    points_m: Floats  # [2, point, xyz]
    velocity_m_s: Floats
    weights: Floats
    is_ankle: Bools


def adjust(
    witnesses: Sequence[Witness], first: Mapping[str, Estimate]
) -> dict[str, tuple[Estimate, Precision]]:
    estimates = [first[witness.name] for witness in witnesses]
    for _ in range(_ITERATIONS):
        pivots_m = np.array([e.pose.apply(w.centre_m) for w, e in zip(witnesses, estimates, strict=True)])
        pairs = [
            s for pair in combinations(range(len(witnesses)), 2) if (s := _shared(witnesses, estimates, pair))
        ]
        information, gradient = _priors(witnesses, estimates, pivots_m)
        for shared in pairs:
            _add_pair(information, gradient, shared, pivots_m)
        steps = -np.linalg.solve(information, gradient).reshape(-1, 7)
        estimates = [_moved(*each) for each in zip(estimates, steps, pivots_m, strict=True)]
        if np.abs(steps).max() < 2e-3:
            break
    covariance = np.linalg.inv(information)
    return {
        w.name: (e, _precision(covariance, pairs, i, (e.pose @ w.upright).translation_m - pivots_m[i]))
        for i, (w, e) in enumerate(zip(witnesses, estimates, strict=True))
    }


def odd_walks(
    witnesses: Sequence[Witness], estimates: Sequence[Estimate], limit_m: float
) -> dict[int, set[str]]:
    """The walks in which two sensors are further apart than the limit, and those sensors."""
    found: dict[int, set[str]] = {}
    for walk in sorted({walk for witness in witnesses for walk in witness.trails}):
        alone = [
            replace(w, trails={n: trail for n, trail in w.trails.items() if n == walk}) for w in witnesses
        ]
        for pair in combinations(range(len(witnesses)), 2):
            shared = _shared(alone, estimates, pair)
            if (
                shared
                and len(shared.weights) > 100
                and np.median(norm(np.diff(shared.points_m, axis=0))) > limit_m
            ):
                found.setdefault(walk, set()).update(witnesses[i].name for i in pair)
    return found


def _shared(
    witnesses: Sequence[Witness], estimates: Sequence[Estimate], pair: tuple[int, int]
) -> _Shared | None:
    (a, b), (ours, theirs) = (witnesses[i] for i in pair), (estimates[i] for i in pair)
    rows, lag = [], (ours.offset_s - theirs.offset_s) * RATE_HZ
    for walk in sorted(a.trails.keys() & b.trails.keys()):
        own, other = a.trails[walk], b.trails[walk]
        here, there = own.overlap(other, -floor(lag), spare=1)
        if here.stop > here.start:
            before_m, after_m = other.points_m[there], other.points_m[there.start + 1 : there.stop + 1]
            rows.append(
                [own.points_m[here], own.velocity_m_s[here], before_m + lag % 1 * (after_m - before_m)]
            )
    if not rows:
        return None
    series = np.concatenate(rows, axis=1)
    now, moving_m_s, other_m = series[:, :: series.shape[1] // _MAX_ROWS + 1]
    seen = np.isfinite(now[..., 0] + moving_m_s[..., 0] + other_m[..., 0])
    if seen[:, 0].sum() < 5:
        return None
    points_m = np.array([ours.pose.apply(now[seen]), theirs.pose.apply(other_m[seen])])
    velocity_m_s = moving_m_s[seen] @ ours.pose.rotation.T
    joints = np.nonzero(seen)[1]
    is_ankle = np.isin(joints, np.arange(len(JOINT_WEIGHTS))[ANKLES])
    return _Shared(pair, points_m, velocity_m_s, JOINT_WEIGHTS[joints], is_ankle)


def _errors_m(shared: _Shared) -> Floats:
    """A sensor places thick parts further towards itself than thin ones, so only the ankles set the shift."""
    errors_m, ankle = shared.points_m[0] - shared.points_m[1], shared.is_ankle
    if ankle.sum() > _MIN_ANKLE_SAMPLES:
        weights = 1 / (1 + (norm(errors_m) / OUTLIER_M) ** 2)
        body_m, ankles_m = (
            np.average(errors_m[of, :2], axis=0, weights=weights[of]) for of in (~ankle, ankle)
        )
        errors_m[~ankle, :2] -= body_m - ankles_m
    return np.asarray(errors_m)


def _add_pair(information: Floats, gradient: Floats, shared: _Shared, pivots_m: Floats) -> None:
    errors_m, count = _errors_m(shared), len(shared.weights)
    independent = 1 / (SAMPLES_PER_INDEPENDENT / count + 1 / MAX_INDEPENDENT)
    weights = shared.weights / (1 + (norm(errors_m) / OUTLIER_M) ** 2) * independent / count / JOINT_SD_M**2
    # Both sensors' unknowns act on the same seven directions, but turn about different pivots.
    jacobian = np.empty((count, 3, 7))
    jacobian[..., :3] = ((shared.points_m[0] - errors_m / 2) @ _TURNS).reshape(-1, 3, 3)
    jacobian[..., 3:6], jacobian[..., 6] = np.eye(3), -shared.velocity_m_s
    flat, unknowns = jacobian.reshape(-1, 7), np.hstack([np.eye(7), -np.eye(7)])
    unknowns[3:6, :3], unknowns[3:6, 7:10] = (
        skew(pivots_m[shared.sensors[0]]),
        -skew(pivots_m[shared.sensors[1]]),
    )
    weighted = flat.T * np.repeat(weights, 3)
    columns = (7 * np.array(shared.sensors)[:, None] + np.arange(7)).ravel()
    information[np.ix_(columns, columns)] += unknowns.T @ (weighted @ flat) @ unknowns
    gradient[columns] += unknowns.T @ (weighted @ errors_m.ravel())


# arm @ _TURNS is how a point at that arm moves per radian about each axis.
_TURNS = np.array([-skew(axis).ravel() for axis in np.eye(3)])


def _priors(
    witnesses: Sequence[Witness], estimates: Sequence[Estimate], pivots_m: Floats
) -> tuple[Floats, Floats]:
    """Each sensor's own floor is level at z = 0. The first one fixes what the walks leave free."""
    weights, errors = np.full((len(witnesses), 7), 1e-3), np.zeros((len(witnesses), 7))
    for i, (witness, estimate) in enumerate(zip(witnesses, estimates, strict=True)):
        up = estimate.pose.rotation[:, 2]
        errors[i, [0, 1, 5]] = -up[1], up[0], pivots_m[i, 2] - witness.centre_m[2]
        weights[i, :2] = np.radians(TILT_SD_DEG[witness.has_floor]) ** -2
        weights[i, 5] = HEIGHT_SD_M[witness.has_floor] ** -2
    weights[0, [2, 3, 4, 6]] = 1e10
    return np.diag(weights.ravel()), (weights * errors).ravel()


def _moved(estimate: Estimate, step: Floats, pivot_m: Floats) -> Estimate:
    about_pivot = Pose.from_rotvec(pivot_m + step[3:6], step[:3]) @ Pose(np.eye(3), -pivot_m)
    return Estimate(about_pivot @ estimate.pose, estimate.offset_s + float(step[6]))


def _precision(covariance: Floats, pairs: Sequence[_Shared], i: int, arm_m: Floats) -> Precision:
    own = covariance[7 * i : 7 * i + 7, 7 * i : 7 * i + 7]
    to_origin = np.column_stack([-skew(arm_m), np.eye(3)])
    bias_m = np.hypot(BIAS_SD_M, norm(arm_m) * np.radians(BIAS_SD_DEG))
    apart_m = [norm(shared.points_m[0] - shared.points_m[1]) for shared in pairs if i in shared.sensors]
    return Precision(
        1000 * float(np.median(np.concatenate(apart_m))) if apart_m else 0.0,
        1000 * float(np.sqrt(np.trace(to_origin @ own[:6, :6] @ to_origin.T) + bias_m**2)),
        float(np.hypot(np.degrees(np.sqrt(np.trace(own[:3, :3]))), BIAS_SD_DEG)),
        1000 * float(np.sqrt(own[6, 6] + BIAS_SD_S**2)),
    )
