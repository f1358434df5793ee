"""Pairs of patches that two sensors both see, and how the gap in each pair would change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.spatial import KDTree

from calibration_pkg.clouds.patches import Patches, numbered
from calibration_pkg.markers.views import CLOUD_RANGE_M
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.pose import Pose

_REACH_M = 0.15
_PARALLEL = np.cos(np.radians(10))
_MIN_PAIRS = 30
# Noisy normals let even a bare floor resist a move along itself. A true hold is several times as firm.
_HOLD_OVER_NOISE = 6.0
_MIN_NORMAL_SD_RAD = np.radians(0.5)
_REGION_M = 0.5  # Patches this close share their errors, so a region counts as one measurement.
_FULL_REGION = 10  # With fewer pairs, it counts as less.
_KNOT_STEP_M = 0.25
# A time-of-flight camera's depth error changes with the distance. It is estimated at these depths.
KNOTS_M = np.arange(CLOUD_RANGE_M[0], CLOUD_RANGE_M[1] + _KNOT_STEP_M / 2, _KNOT_STEP_M)


@dataclass(frozen=True, eq=False)
class Overlap:
    gaps_m: Floats  # [pair], along the normal.
    by_move: Floats  # [pair, 6 * sensor]: the gap's slope in each sensor's shift and turn.
    by_depth: csr_array  # [pair, sensor * knot]: its slope in a correction of each sensor's depths.
    regions: Ints  # [pair]: the number of its region. Each two sensors have regions of their own.
    held_out: Bools  # [pair]: every other region, as on a chessboard.
    counted: Bools | bool = True  # [pair]: whether it has a say in a fit.

    @property
    def shares(self) -> Floats:
        """[pair]: its part of its region."""
        return np.asarray(1 / np.maximum(np.bincount(self.regions)[self.regions], _FULL_REGION))

    def without_held_out(self) -> Overlap:
        return replace(self, counted=~self.held_out)

    def region_means(self, values: Floats) -> Floats:
        """[pair]: the mean of the values in its region."""
        return np.asarray(
            np.bincount(self.regions, values)[self.regions] / np.bincount(self.regions)[self.regions]
        )

    @classmethod
    def of(cls, patches: Sequence[Patches], poses: Sequence[Pose]) -> Overlap | None:
        """Each sensor's patches are in its own axes. None if no two sensors share a surface."""
        in_world = [own.moved(pose) for own, pose in zip(patches, poses, strict=True)]
        parts = []
        for first, second in combinations(range(len(poses)), 2):
            ours, theirs = _partners(in_world[first], in_world[second])
            if len(ours) >= _MIN_PAIRS:
                sides = {first: in_world[first].at(ours), second: in_world[second].at(theirs)}
                parts.append(_between(sides, poses))
        if not parts:
            return None
        return cls(
            np.concatenate([part.gaps_m for part in parts]),
            np.concatenate([part.by_move for part in parts]),
            csr_array(vstack([part.by_depth for part in parts])),
            np.concatenate([part.regions * len(parts) + index for index, part in enumerate(parts)]),
            np.concatenate([part.held_out for part in parts]),
        )


def _partners(ours: Patches, theirs: Patches) -> tuple[Ints, Ints]:
    """The indices of our patches and of their nearest ones, where these are close and parallel."""
    distances_m, nearest = KDTree(theirs.centres_m).query(ours.centres_m, distance_upper_bound=_REACH_M)
    close = np.flatnonzero(np.isfinite(distances_m))
    parallel = (ours.normals[close] * theirs.normals[nearest[close]]).sum(axis=1) > _PARALLEL
    return close[parallel], nearest[close[parallel]]


def _between(sides: dict[int, Patches], poses: Sequence[Pose]) -> Overlap:
    """`sides` has two sensors' paired patches in the world, by each sensor's place in `poses`."""
    ours, theirs = sides.values()
    normals = ours.normals + theirs.normals
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    places_m = (ours.centres_m + theirs.centres_m) / 2
    # Their mean has a quarter of the variance of their difference, which is spread over two axes.
    normal_sd_rad = np.sqrt(np.square(ours.normals - theirs.normals).sum(axis=1).mean() / 8)
    by_shift, by_turn = _held_slopes(places_m, normals, max(normal_sd_rad, _MIN_NORMAL_SD_RAD))
    by_move = np.zeros((len(normals), len(poses), 6))
    by_depth = csr_array((len(normals), len(poses) * len(KNOTS_M)))
    for sign, (sensor, side) in zip((1, -1), sides.items(), strict=True):
        lever_m = places_m.mean(axis=0) - poses[sensor].translation_m
        by_move[:, sensor] = sign * np.hstack([by_shift, by_turn + np.cross(lever_m, by_shift)])
        by_depth += sign * _depth_slopes(side.centres_m, normals, sensor, poses)
    regions = np.rint(places_m / _REGION_M)  # The floor lies in the middle of a layer of them.
    facings = np.rint(0.8 * normals)  # A cupboard's side is not the floor that it stands on.
    _, numbers = np.unique(numbered(np.hstack([regions, facings])), return_inverse=True)
    return Overlap(
        gaps_m=(normals * (ours.centres_m - theirs.centres_m)).sum(axis=1),
        by_move=by_move.reshape(len(normals), -1),
        by_depth=by_depth,
        regions=numbers,
        held_out=regions.sum(axis=1) % 2 == 1,
    )


def _held_slopes(places_m: Floats, normals: Floats, normal_sd_rad: float) -> tuple[Floats, Floats]:
    """The gaps' slopes [pair, xyz] in a shift, and in a turn about the pairs' middle.

    They are zero in every direction in which the surfaces could slide along each other.
    """
    arms_m = places_m - places_m.mean(axis=0)
    size_m = np.sqrt(places_m.var(axis=0).sum())  # It makes turns comparable to shifts.
    slopes = np.hstack([normals, np.cross(arms_m, normals) / size_m])
    holds, directions = np.linalg.eigh(slopes.T @ slopes / len(slopes))
    held = directions[:, holds > _HOLD_OVER_NOISE * normal_sd_rad**2]
    slopes = slopes @ held @ held.T
    return slopes[:, :3], slopes[:, 3:] * size_m


def _depth_slopes(centres_m: Floats, normals: Floats, sensor: int, poses: Sequence[Pose]) -> csr_array:
    """A change of depth moves a patch along its ray, and is linear between the two nearest knots."""
    from_sensor_m = centres_m - poses[sensor].translation_m
    depths_m = from_sensor_m @ poses[sensor].rotation[:, 2]
    along_normal = (from_sensor_m * normals).sum(axis=1) / depths_m
    among_knots = np.interp(depths_m, KNOTS_M, np.arange(len(KNOTS_M)))
    below = np.minimum(among_knots.astype(int), len(KNOTS_M) - 2)
    beyond = among_knots - below
    slopes = np.concatenate([along_normal * (1 - beyond), along_normal * beyond])
    pairs = np.tile(np.arange(len(normals)), 2)
    knots = sensor * len(KNOTS_M) + np.concatenate([below, below + 1])
    return csr_array((slopes, (pairs, knots)), shape=(len(normals), len(poses) * len(KNOTS_M)))
