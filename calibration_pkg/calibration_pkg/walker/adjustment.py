"""Adjust all poses and clocks together, by robust least squares on every joint that two sensors share.

Each round asks which small nudge of each sensor (see calibration_pkg.nudge) would close the gaps between
their joints best, and makes it. A clock error moves a joint along its own velocity, so the swinging legs
tell it from a shift along the path.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.walker.linking import Estimate
from calibration_pkg.walker.overlaps import Overlap, overlap_of
from calibration_pkg.walker.trails import ANKLES, HIPS, JOINTS, SHOULDERS, Witness
from core_pkg.arrays import Floats
from core_pkg.signals import norm, robust_weight

_MAX_ROUNDS = 8
_SETTLED = 5e-3  # In metres, radians and seconds alike.

_JOINT_SD_M = 0.025
_OUTLIER_M = 0.04
_JOINT_WEIGHTS = np.ones(len(JOINTS))
_JOINT_WEIGHTS[SHOULDERS + HIPS] = 0.5  # Shoulders and hips move with the spine, and add little to it.
_JOINT_WEIGHTS[ANKLES] = 3.0  # Steps are measured there.
_MIN_ANKLE_ROWS = 20
_ROWS_PER_INDEPENDENT = 25  # Errors last for frames and are shared by neighbouring joints.
_MAX_INDEPENDENT = 100  # Per pair of sensors. The rest is bias, which more walks do not average out.

# How well a sensor was levelled: on its own floor plane, or else on the feet.
_FLOOR_TILT_SD_DEG, _FLOOR_HEIGHT_SD_M = 0.3, 0.01
_FEET_TILT_SD_DEG, _FEET_HEIGHT_SD_M = 1.5, 0.1
_FREE, _HELD = 1e-3, 1e10  # Weights that say nothing of a number, and that fix it.
_ROLL, _PITCH, _YAW, _X, _Y, _HEIGHT = range(6)  # Within a nudge.


@dataclass(frozen=True, eq=False)
class Adjusted:
    """One sensor."""

    estimate: Estimate
    pivot_m: Floats  # The middle of its view.
    covariance: Floats  # Of a nudge about that pivot.
    residual_m: float  # The median distance between its joints and other sensors'.


class _Equations:
    """The normal equations of least squares, `information @ nudges = pull`, for all sensors' nudges."""

    def __init__(self, sensors: int) -> None:
        self.information = np.zeros((sensors * nudge.SIZE, sensors * nudge.SIZE))
        self.pull = np.zeros(sensors * nudge.SIZE)

    def add(self, sensors: Sequence[int], information: Floats, pull: Floats) -> None:
        """Evidence on the nudges of these sensors, in that order."""
        columns = (nudge.SIZE * np.array(sensors)[:, None] + np.arange(nudge.SIZE)).ravel()
        self.information[columns[:, None], columns] += information
        self.pull[columns] += pull

    def nudges(self) -> Floats:
        return np.linalg.solve(self.information, self.pull).reshape(-1, nudge.SIZE)

    def covariances(self) -> Floats:
        """[sensor, SIZE, SIZE]"""
        sensors = np.arange(len(self.pull) // nudge.SIZE)
        blocks = np.linalg.inv(self.information).reshape(len(sensors), nudge.SIZE, len(sensors), nudge.SIZE)
        return np.asarray(blocks[sensors, :, sensors])


def adjust(witnesses: Sequence[Witness], first: Mapping[str, Estimate]) -> dict[str, Adjusted]:
    estimates = [first[witness.name] for witness in witnesses]
    for _ in range(_MAX_ROUNDS):
        pivots_m = np.array([e.pose.apply(w.centre_m) for w, e in zip(witnesses, estimates, strict=True)])
        overlaps = all_overlaps(witnesses, estimates)
        equations = _Equations(len(witnesses))
        for index, witness in enumerate(witnesses):
            equations.add([index], *_stay_level(witness, estimates[index], is_anchor=index == 0))
        for pair, overlap in overlaps.items():
            equations.add(pair, *_close_the_gaps(overlap, pivots_m[list(pair)]))
        nudges = equations.nudges()
        estimates = [_nudged(*each) for each in zip(estimates, nudges, pivots_m, strict=True)]
        if np.abs(nudges).max() < _SETTLED:
            break
    covariances = equations.covariances()
    return {
        witness.name: Adjusted(estimates[i], pivots_m[i], covariances[i], _residual_m(i, overlaps))
        for i, witness in enumerate(witnesses)
    }


def all_overlaps(
    witnesses: Sequence[Witness], estimates: Sequence[Estimate]
) -> dict[tuple[int, int], Overlap]:
    return {
        (a, b): overlap
        for a, b in combinations(range(len(witnesses)), 2)
        if (overlap := overlap_of(witnesses[a], witnesses[b], estimates[a], estimates[b]))
    }


def _stay_level(witness: Witness, estimate: Estimate, *, is_anchor: bool) -> tuple[Floats, Floats]:
    """Each sensor's own floor is level at z = 0. The anchor also fixes what the walks leave free."""
    up = estimate.pose.rotation[:, 2]
    wanted = np.zeros(nudge.SIZE)
    wanted[[_ROLL, _PITCH]] = up[1], -up[0]
    wanted[_HEIGHT] = witness.centre_m[2] - estimate.pose.apply(witness.centre_m)[2]

    weights = np.full(nudge.SIZE, _FREE)
    weights[[_ROLL, _PITCH]] = (
        np.radians(_FLOOR_TILT_SD_DEG if witness.has_floor else _FEET_TILT_SD_DEG) ** -2
    )
    weights[_HEIGHT] = (_FLOOR_HEIGHT_SD_M if witness.has_floor else _FEET_HEIGHT_SD_M) ** -2
    if is_anchor:
        weights[[_YAW, _X, _Y, nudge.DELAY]] = _HELD
    return np.diag(weights), weights * wanted


def _close_the_gaps(overlap: Overlap, pivots_m: Floats) -> tuple[Floats, Floats]:
    """What one overlap says of its two sensors' nudges, which turn about `pivots_m` [2, xyz]."""
    gaps_m = _gaps_m(overlap)
    rows = len(gaps_m)
    independent = 1 / (_ROWS_PER_INDEPENDENT / rows + 1 / _MAX_INDEPENDENT)
    trust = _JOINT_WEIGHTS[overlap.joints] * robust_weight(norm(gaps_m), _OUTLIER_M)
    weights = trust * (independent / rows) / _JOINT_SD_M**2

    # First for one nudge of the second sensor against the first, about the world's origin.
    halfway_m = overlap.first_m - gaps_m / 2
    effect = nudge.effect_on_points(halfway_m, overlap.velocity_m_s).reshape(-1, nudge.SIZE)
    weighted = effect.T * np.repeat(weights, 3)
    information, pull = weighted @ effect, weighted @ gaps_m.ravel()

    # That nudge is the second sensor's own, less the first one's.
    first, second = nudge.about_another_pivot(-pivots_m)
    relative = np.hstack([-first, second])
    return relative.T @ information @ relative, relative.T @ pull


def _gaps_m(overlap: Overlap) -> Floats:
    """A sensor places thick parts further towards itself than thin ones, so only the ankles set the shift."""
    gaps_m, is_ankle = overlap.first_m - overlap.second_m, overlap.is_ankle
    if is_ankle.sum() > _MIN_ANKLE_ROWS:
        trust = robust_weight(norm(gaps_m), _OUTLIER_M)
        of_ankles, of_body = trust * is_ankle, trust * ~is_ankle
        excess_m = (of_body / of_body.sum() - of_ankles / of_ankles.sum()) @ gaps_m[:, :2]
        gaps_m[~is_ankle, :2] -= excess_m
    return gaps_m


def _nudged(estimate: Estimate, by: Floats, pivot_m: Floats) -> Estimate:
    return Estimate(nudge.as_pose(by, pivot_m) @ estimate.pose, estimate.offset_s + float(by[nudge.DELAY]))


def _residual_m(sensor: int, overlaps: Mapping[tuple[int, int], Overlap]) -> float:
    apart_m = [overlap.apart_m for pair, overlap in overlaps.items() if sensor in pair]
    return float(np.median(np.concatenate(apart_m))) if apart_m else 0.0
