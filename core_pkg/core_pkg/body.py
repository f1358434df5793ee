"""What the human body tells about skeletons [..., joint, xyz]: garbage, up, and left from right."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose, level
from core_pkg.signals import mean_present, median_present, norm, robust_weight, unit
from core_pkg.skeletons import RATE_HZ, Stream

ANKLE_HEIGHT_M = 0.08
GRAVITY_M_S2 = 9.81
MOVING_M_S = 0.05  # A slower pelvis is at rest.
_AT_THE_ORIGIN_M, _MAX_RANGE_M = 1e-6, 200.0
_LEAST_SIZE_M, _MAX_REACH_M = 0.05, 1.6  # From the pelvis.
_LEG_LENGTH_ERROR = 0.2  # Of the leg's length. A Kinect's well-tracked legs stay within half of this.
_LEVELLING_ROWS = 3000
_UPRIGHT_REACH = 0.85  # Of the leg's full reach. A sitter's is about 0.7.
_LAB_AXIS_DEG = 20.0  # A marker system's axis this close to the body's own is the vertical.
_MAX_LEAN_DEG = 15.0  # Ground that slopes more against the legs is stairs, and is not levelled away.
_PATCH_M = 0.25  # Each such square of floor has one vote, however long the person stayed in it.
_PELVIS_VOTE = 0.3  # Against the ankles' 1: the pelvis bobs, but stays in view close to a sensor.
_LEAST_TRAVEL_M = 0.15  # In a direction with less, the body's own axis decides.
_FLOOR_ROUGHNESS_M = 0.03


def pelvis(positions_m: Floats) -> Floats:
    base_m = positions_m[..., j.SPINE_BASE, :].copy()
    missing = np.isnan(base_m)
    if not np.count_nonzero(missing):
        return base_m
    between_hips_m = (positions_m[..., j.HIP_LEFT, :] + positions_m[..., j.HIP_RIGHT, :]) / 2
    return np.where(missing, between_hips_m, base_m)


def leftward(positions_m: Floats) -> Floats:
    """From the joints labelled right to those labelled left, of no set length; zero when unknown."""
    hips = positions_m[..., j.HIP_LEFT, :] - positions_m[..., j.HIP_RIGHT, :]
    shoulders = positions_m[..., j.SHOULDER_LEFT, :] - positions_m[..., j.SHOULDER_RIGHT, :]
    hips[np.isnan(hips)] = 0
    shoulders[np.isnan(shoulders)] = 0
    return np.asarray(hips + shoulders)


def frontward(positions_m: Floats) -> Floats:
    """[..., xy] the unit direction that the labels say the body faces, with z up; zero when unknown."""
    left = leftward(positions_m)
    front = left[..., 1::-1]
    front[..., 1] *= -1
    return unit(front)


def toes_ahead_m(positions_m: Floats) -> Floats:
    """[time, xy] from the ankles to the toes, with z up."""
    return mean_present(positions_m[:, j.TOES, :2] - positions_m[:, j.ANKLES, :2], axis=1)


def knee_bends_m(positions_m: Floats) -> Floats:
    """[time, side, xy] from halfway between hip and ankle to the knee. A knee bends only forwards."""
    return positions_m[:, j.KNEES, :2] - (positions_m[:, j.HIPS, :2] + positions_m[:, j.ANKLES, :2]) / 2


def knees_ahead_m(positions_m: Floats) -> Floats:
    """[time, xy]: the mean of both knees' bends."""
    return mean_present(knee_bends_m(positions_m), axis=1)


def without_garbage(positions_m: Floats) -> Floats:
    """NaN for joints that no body can have: at the origin, out of reach, or all in one point."""
    with np.errstate(over="ignore", invalid="ignore"):
        ranges_m = norm(positions_m)
    sane = positions_m.copy()
    sane[~((ranges_m > _AT_THE_ORIGIN_M) & (ranges_m < _MAX_RANGE_M))] = np.nan
    reach_m = norm(sane - pelvis(sane)[..., None, :].repeat(j.COUNT, axis=-2))  # Broadcasting is slower.
    keep = (reach_m < _MAX_REACH_M) & (reach_m > _LEAST_SIZE_M).any(axis=-1, keepdims=True)
    sane[~keep] = np.nan
    return sane


def lost_legs(positions_m: Floats) -> Bools:
    """[time, side]. Bones keep their length, so a leg that shrinks or stretches is one that the tracker lost.

    A source without hips or knees loses none.
    """
    knees_m = positions_m[:, j.KNEES]
    lengths_m = norm(positions_m[:, j.HIPS] - knees_m) + norm(knees_m - positions_m[:, j.ANKLES])
    usual_m = median_present(lengths_m.ravel())
    return np.asarray(np.abs(lengths_m - usual_m) > _LEG_LENGTH_ERROR * usual_m)


def swap_sides(values: NDArray[Any], where: Bools) -> NDArray[Any]:
    """Exchange left and right in the chosen rows of [row, joint, ...]."""
    if not where.any():
        return values
    swapped = values.copy()
    swapped[where] = values[where].take(j.SWAPPED, axis=1)
    return swapped


def stand_upright(stream: Stream) -> Pose:
    """A pose that turns a sensor's axes so that z is up and the floor is at z = 0."""
    if stream.floor is not None and stream.up is None:
        return level(stream.floor[:3], float(stream.floor[3]))
    every = len(stream.stamps_s) // _LEVELLING_ROWS + 1
    sample = without_garbage(stream.positions_m[::every].astype(float))
    sample = sample[np.isfinite(sample[:, j.ANKLES, 0]).all(axis=1)]
    if len(sample):  # An ankle that took the depth of the wall behind it would tilt the floor.
        sample = sample[~lost_legs(sample).any(axis=1)]
    if not len(sample):
        return Pose() if stream.up is None else level(stream.up)
    up = _find_up(sample, in_lab_axes=stream.sides_known) if stream.up is None else unit(stream.up)
    return level(up, ANKLE_HEIGHT_M - float(np.median(_lower_ankle_m(sample, up))))


def _lower_ankle_m(positions_m: Floats, up: Floats) -> Floats:
    return np.minimum(positions_m[:, j.ANKLE_LEFT] @ up, positions_m[:, j.ANKLE_RIGHT] @ up)


def _find_up(positions_m: Floats, *, in_lab_axes: bool) -> Floats:
    """The upright body's long axis, corrected for its lean by the level ground that it walks over."""
    reach_m = norm(pelvis(positions_m)[:, None] - positions_m[:, j.ANKLES]).max(axis=1)
    upright_m = positions_m[reach_m >= _UPRIGHT_REACH * _full_reach_m(reach_m)]
    top_m = mean_present(upright_m[:, [j.SPINE_BASE, j.HIP_LEFT, j.HIP_RIGHT, j.NECK, j.HEAD]], axis=1)
    axis = unit(np.median(top_m - upright_m[:, j.ANKLES].mean(axis=1), axis=0))
    if in_lab_axes and np.abs(axis).max() > np.cos(np.radians(_LAB_AXIS_DEG)):
        return np.asarray(np.rint(axis))
    across = level(axis).rotation[:2]
    pelvis_m = pelvis(upright_m)
    slopes = _ground_slopes(pelvis_m @ across.T, _lower_ankle_m(upright_m, axis), pelvis_m @ axis)
    if norm(slopes) > np.tan(np.radians(_MAX_LEAN_DEG)):
        return axis
    return unit(axis - slopes @ across)


def _full_reach_m(reach_m: Floats) -> float:
    """Near the largest reach, which even a recording that is nearly all sitting has for a moment."""
    return float(np.sort(reach_m)[-min(round(RATE_HZ), len(reach_m) // 4 + 1)])


def _ground_slopes(plan_m: Floats, ankle_heights_m: Floats, pelvis_heights_m: Floats) -> Floats:
    """[xy] of two parallel planes over the plan [row, xy], through the lower ankle and the pelvis."""
    patches = np.floor(plan_m / _PATCH_M) @ [1, 2 * _MAX_RANGE_M / _PATCH_M]
    _, patch_of_row, rows_in_patch = np.unique(patches, return_inverse=True, return_counts=True)
    shares = 1 / rows_in_patch[patch_of_row]
    centred_m = plan_m - np.average(plan_m, axis=0, weights=shares)

    # The ankles' rows, then the pelvis's. The unknowns are both slopes and each plane's height.
    is_pelvis = np.repeat([False, True], len(plan_m))
    design = np.column_stack([np.tile(centred_m, (2, 1)), ~is_pelvis, is_pelvis])
    heights_m = np.concatenate([ankle_heights_m, pelvis_heights_m])
    votes = np.concatenate([shares, _PELVIS_VOTE * shares])
    ridge = np.diag([_LEAST_TRAVEL_M**2, _LEAST_TRAVEL_M**2, 0, 0])

    weights = votes * np.where(is_pelvis, 1, 0.02)  # Start from the pelvis, which has no wild values.
    for _ in range(5):
        weighted = design.T * weights / weights.sum()
        planes = np.linalg.solve(weighted @ design + ridge, weighted @ heights_m)
        weights = votes * robust_weight(np.abs(heights_m - design @ planes), _FLOOR_ROUGHNESS_M)
    return np.asarray(planes[:2])
