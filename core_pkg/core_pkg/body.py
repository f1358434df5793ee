"""What the human body tells about skeletons [..., joint, xyz]: garbage, up, and left from right."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose, level
from core_pkg.signals import dot, hold, mean_present, norm, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ, Stream

ANKLE_HEIGHT_M = 0.08
_MAX_RANGE_M = 200.0
_MAX_REACH_M = 1.6  # From the pelvis.


def pelvis(positions_m: Floats) -> Floats:
    base = positions_m[..., j.SPINE_BASE, :]
    return np.where(
        np.isnan(base), (positions_m[..., j.HIP_LEFT, :] + positions_m[..., j.HIP_RIGHT, :]) / 2, base
    )


def leftward(positions_m: Floats) -> Floats:
    """From the joints labelled right to those labelled left, of no set length; zero when unknown."""
    hips = positions_m[..., j.HIP_LEFT, :] - positions_m[..., j.HIP_RIGHT, :]
    shoulders = positions_m[..., j.SHOULDER_LEFT, :] - positions_m[..., j.SHOULDER_RIGHT, :]
    return np.asarray(np.where(np.isnan(hips), 0, hips) + np.where(np.isnan(shoulders), 0, shoulders))


def without_garbage(positions_m: Floats) -> Floats:
    """NaN for joints that no body can have: at the origin, out of reach, or all in one point."""
    with np.errstate(over="ignore", invalid="ignore"):
        ranges_m = norm(positions_m)
        sane = np.where(((ranges_m > 1e-6) & (ranges_m < _MAX_RANGE_M))[..., None], positions_m, np.nan)
    reach_m = norm(sane - pelvis(sane)[..., None, :])
    keep = (reach_m < _MAX_REACH_M) & (reach_m > 0.05).any(axis=-1, keepdims=True)
    sane[~keep] = np.nan
    return sane


def mirrored(positions_m: Floats) -> Bools:
    """[time] where one person's labels contradict walking forwards, in z-up axes at RATE_HZ.

    A tracker that cannot tell front from back gives a skeleton that jumps by half a turn. Those jumps
    say when the labels change, and the direction of travel says which of the two labellings is right.
    """
    left = leftward(positions_m)[:, :2]
    left = unit(hold(left, norm(left) > 0))
    parity = np.cumprod(np.where(dot(left, np.vstack([left[:1], left[:-1]])) < 0, -1.0, 1.0))
    travel = slope(pelvis(positions_m)[:, :2]) * RATE_HZ
    forward_m_s = smooth(parity * (left[:, 1] * travel[:, 0] - left[:, 0] * travel[:, 1]), 0.4 * RATE_HZ)
    telling = np.abs(forward_m_s) > 0.1
    return np.asarray(parity * (hold(forward_m_s, telling) if telling.any() else np.sum(parity)) < 0)


def swap_sides(values: NDArray[Any], where: Bools) -> NDArray[Any]:
    """Exchange left and right in the chosen rows of [row, joint, ...]."""
    if not where.any():
        return values
    swapped = values.copy()
    swapped[where] = values[where][:, j.SWAPPED]
    return swapped


def stand_upright(stream: Stream) -> Pose:
    """A pose that turns a sensor's axes so that z is up and the floor is at z = 0."""
    if stream.floor is not None and stream.up is None:
        return level(stream.floor[:3], float(stream.floor[3]))
    sample = without_garbage(stream.positions_m[:: len(stream.stamps_s) // 3000 + 1].astype(float))
    sample = sample[np.isfinite(sample[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT], 0]).all(axis=1)]
    if not len(sample):
        return Pose() if stream.up is None else level(stream.up)
    up = _find_up(sample, in_lab_axes=stream.sides_known) if stream.up is None else unit(stream.up)
    return level(up, ANKLE_HEIGHT_M - float(np.median(_lower_ankle_m(sample, up))))


def _lower_ankle_m(positions_m: Floats, up: Floats) -> Floats:
    return np.minimum(positions_m[:, j.ANKLE_LEFT] @ up, positions_m[:, j.ANKLE_RIGHT] @ up)


def _find_up(positions_m: Floats, *, in_lab_axes: bool) -> Floats:
    """The body's long axis, corrected for its lean by the level ground that it walks over."""
    top = mean_present(positions_m[:, [j.SPINE_BASE, j.HIP_LEFT, j.HIP_RIGHT, j.NECK, j.HEAD]], axis=1)
    up = unit(np.median(top - positions_m[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT]].mean(axis=1), axis=0))
    if in_lab_axes and np.abs(up).max() > np.cos(np.radians(20)):
        return np.asarray(np.rint(up))
    across = level(up).rotation[:2]
    ground_m = pelvis(positions_m) @ across.T
    design = np.column_stack([ground_m - ground_m.mean(axis=0), np.ones(len(ground_m))])
    height_m, weights = _lower_ankle_m(positions_m, up), np.ones(len(ground_m))
    for _ in range(3):
        weighted = design.T * weights / weights.sum()
        # The ridge leaves the body's axis alone in directions with under 15 cm of travel.
        plane = np.linalg.solve(weighted @ design + np.diag([0.15**2, 0.15**2, 0]), weighted @ height_m)
        weights = 1 / (1 + ((height_m - design @ plane) / 0.03) ** 2)
    return unit(up - plane[:2] @ across)
