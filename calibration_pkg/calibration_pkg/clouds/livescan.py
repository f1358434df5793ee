"""The refiner of LiveScan3D (Kowalski, Naruniec and Daniluk 2015), which Müller et al. 2017 used."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import View
from calibration_pkg.refiner import Refined
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose

# LiveScan3D's defaults.
_ROUNDS = 2
_ITERATIONS = 10
_OUTLIER_SDS = 2.5
_BOUNDS_M = 5.0  # It keeps the points this near to the origin marker, along each axis.
_MIN_PAIRS = 3
_APART_M = 1.0  # Our one addition: clouds that come no closer than this are left alone.


class PlainIcp:
    """As Müller et al.: chained poses, then LiveScan3D's one-to-one ICP against all the other clouds."""

    wants_adjustment = False

    def refine(self, layout: Layout, views: Sequence[View]) -> Refined:
        origin = layout.markers[layout.origin_id]
        poses = {name: origin.inverse() @ pose for name, pose in layout.sensors.items()}
        clouds_m = {view.sensor: _in_bounds(view.cloud_m, poses[view.sensor]) for view in views}
        for name in [*clouds_m] * _ROUNDS:
            others_m = [poses[other].apply(clouds_m[other]) for other in clouds_m if other != name]
            if len(clouds_m[name]) and any(map(len, others_m)):
                poses[name] = _align(clouds_m[name], np.vstack(others_m), poses[name])
        return Refined({name: origin @ pose for name, pose in poses.items()})


def _in_bounds(cloud_m: Floats, pose: Pose) -> Floats:
    return np.asarray(cloud_m[np.abs(pose.apply(cloud_m)).max(axis=1) < _BOUNDS_M])


def _align(cloud_m: Floats, target_m: Floats, pose: Pose) -> Pose:
    import open3d  # It takes over a second, which the default refiner should not pay.

    search = open3d.core.nns.NearestNeighborSearch(open3d.core.Tensor(target_m))
    search.knn_index()
    for _ in range(_ITERATIONS):
        moved_m = pose.apply(cloud_m)
        nearest, squares_m2 = (
            part.numpy()[:, 0] for part in search.knn_search(open3d.core.Tensor(moved_m), 1)
        )
        kept = matches(nearest, squares_m2)
        if len(kept) < _MIN_PAIRS or squares_m2.min() > _APART_M**2:
            break
        pose = _step(moved_m[kept], target_m[nearest[kept]]) @ pose
    return pose


def matches(nearest: Ints, squares_m2: Floats) -> Ints:
    """Which points keep their nearest target: one point per target, and none that is an outlier.

    As in LiveScan3D, it is the squared distance that is compared with a multiple of its own SD.
    """
    closest_first = np.argsort(squares_m2)
    _, first_claims = np.unique(nearest[closest_first], return_index=True)
    winners = closest_first[first_claims]
    return np.asarray(winners[squares_m2[winners] <= _OUTLIER_SDS * squares_m2[winners].std()])


def _step(source_m: Floats, target_m: Floats) -> Pose:
    """A shift by the mean gap, then the best turn about the origin marker, as LiveScan3D has it."""
    shift_m = (target_m - source_m).mean(axis=0)
    left, _, right = np.linalg.svd(target_m.T @ (source_m + shift_m))
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    return Pose(turn, turn @ shift_m)
