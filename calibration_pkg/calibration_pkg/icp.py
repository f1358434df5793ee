"""Pose refiners that align each sensor's cloud with the others', by iterative closest points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import open3d

from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import View
from calibration_pkg.refiner import Refined
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose

_VOXEL_M, _NORMAL_RADIUS_M, _REACH_M = 0.03, 0.1, 0.1
_SAME_SIDE = np.cos(np.radians(25))
_MIN_PAIRS = 150
_PATCH_M = 0.25  # Held-out points come in patches, since neighbours share their errors.
_NOISE_M = 0.01
_MIN_CONSTRAINT = 0.008  # Well above the hold that noisy normals give a bare floor along itself.
_MIN_GAIN, _MIN_GAIN_M = 0.2, 0.002
_MARKER_SLACK_M = 0.003


class PlainIcp:
    """As Müller et al.: chained poses, then unchecked point-to-point ICP against all the other clouds."""

    wants_adjustment = False

    def refine(self, layout: Layout, views: Sequence[View]) -> Refined:
        registration = open3d.pipelines.registration
        poses, clouds = dict(layout.sensors), {view.sensor: _thinned(view.cloud_m) for view in views}
        for name in [*clouds] * 2:
            others_m = [poses[n].apply(np.asarray(cloud.points)) for n, cloud in clouds.items() if n != name]
            if clouds[name].has_points() and sum(map(len, others_m)):
                result = registration.registration_icp(
                    clouds[name],
                    _cloud(np.vstack(others_m)),
                    _REACH_M,
                    poses[name].matrix,
                    criteria=registration.ICPConvergenceCriteria(max_iteration=10),
                )
                poses[name] = Pose.from_matrix(result.transformation)
        return Refined(poses)


class GuardedIcp:
    """Point-to-plane ICP that moves only where surfaces hold it, and only if held-out points agree."""

    wants_adjustment = True

    def refine(self, layout: Layout, views: Sequence[View]) -> Refined:
        poses, notes = dict(layout.sensors), []
        surfaces = {view.sensor: _Surface.of(view.cloud_m) for view in views}
        for view in sorted(views, key=lambda view: len(view.sightings)):  # The least certain first.
            name = view.sensor
            others = _Target(surface.moved(poses[n]) for n, surface in surfaces.items() if n != name)
            fitted, held_out = surfaces[name].split()
            pose = _align(fitted, others, poses[name])
            before_m, after_m = others.errors_m(held_out, poses[name], pose)
            if not after_m < min((1 - _MIN_GAIN) * before_m, before_m - _MIN_GAIN_M):
                continue
            gain = f"held-out surface error from {1000 * before_m:.1f} to {1000 * after_m:.1f} mm"
            if layout.miss_m(view.sightings, pose) < layout.miss_m(view.sightings) + _MARKER_SLACK_M:
                poses[name] = pose
                notes.append(f"{name}: ICP took the {gain}")
            else:
                notes.append(f"{name}: ICP was rejected, as it leaves the markers to take the {gain}")
        return Refined(poses, tuple(notes))


@dataclass(frozen=True, eq=False)
class _Surface:
    points_m: Floats
    normals: Floats  # Toward the sensor, so that the two sides of a thing never pair up.

    @classmethod
    def of(cls, points_m: Floats) -> _Surface:
        cloud = _thinned(points_m)
        if cloud.has_points():
            cloud.estimate_normals(open3d.geometry.KDTreeSearchParamHybrid(_NORMAL_RADIUS_M, 40))
            cloud.orient_normals_towards_camera_location()
        return cls(np.array(cloud.points), np.array(cloud.normals))

    def moved(self, pose: Pose) -> _Surface:
        return _Surface(pose.apply(self.points_m), self.normals @ pose.rotation.T)

    def split(self) -> tuple[_Surface, _Surface]:
        even = (self.points_m // _PATCH_M).sum(axis=1) % 2 == 0
        return self._part(even), self._part(~even)

    def _part(self, keep: Bools) -> _Surface:
        return _Surface(self.points_m[keep], self.normals[keep])


class _Target:
    """The other sensors' surfaces, in the world."""

    def __init__(self, surfaces: Iterable[_Surface]) -> None:
        both = np.vstack([np.zeros((0, 6)), *(np.hstack([s.points_m, s.normals]) for s in surfaces)])
        self._points_m, self._normals = both[:, :3].copy(), both[:, 3:]
        self._search = open3d.core.nns.NearestNeighborSearch(open3d.core.Tensor(self._points_m))
        if len(both):
            self._search.knn_index()

    def gaps(self, surface: _Surface) -> tuple[Floats, Floats]:
        """Each point's signed distance from its partner's plane, NaN without one, and that plane's normal."""
        if not (len(self._points_m) and len(surface.points_m)):
            return np.full(len(surface.points_m), np.nan), surface.normals
        index = self._search.knn_search(open3d.core.Tensor(surface.points_m), 1)[0].numpy()[:, 0]
        apart_m, normals = surface.points_m - self._points_m[index], self._normals[index]
        paired = (np.linalg.norm(apart_m, axis=1) < _REACH_M) & (
            (normals * surface.normals).sum(1) > _SAME_SIDE
        )
        return np.where(paired, (apart_m * normals).sum(axis=1), np.nan), normals

    def errors_m(self, surface: _Surface, before: Pose, after: Pose) -> Floats:
        """The RMS gap at both poses. A point that loses its partner counts as far off."""
        gaps_m = np.array([self.gaps(surface.moved(pose))[0] for pose in (before, after)])
        gaps_m = gaps_m[:, np.isfinite(gaps_m[0])]
        if gaps_m.shape[1] < _MIN_PAIRS:
            return np.full(2, np.nan)
        return np.asarray(np.sqrt(np.mean(np.fmin(np.abs(gaps_m), _REACH_M / 3) ** 2, axis=1)))


def _align(surface: _Surface, target: _Target, pose: Pose) -> Pose:
    for scale_m in _NOISE_M * np.array([4, 4, 2, 2, 1, 1, 1, 1]):
        moved = surface.moved(pose)
        gaps_m, normals = target.gaps(moved)
        if (paired := np.isfinite(gaps_m)).sum() < _MIN_PAIRS:
            break
        pose = _step(moved.points_m[paired], normals[paired], gaps_m[paired], scale_m) @ pose
    return pose


def _step(points_m: Floats, normals: Floats, gaps_m: Floats, scale_m: float) -> Pose:
    """A robust Gauss-Newton step, without the directions in which the surfaces could slide."""
    centre_m = points_m.mean(axis=0)
    arm_m = np.sqrt(points_m.var(axis=0).sum())
    rows = np.hstack([normals, np.cross(points_m - centre_m, normals) / arm_m])
    weights = 1 / (1 + (gaps_m / scale_m) ** 2)
    weighted = rows.T * weights / weights.sum()
    holds, directions = np.linalg.eigh(weighted @ rows)
    held = holds > _MIN_CONSTRAINT
    twist = -directions[:, held] @ (directions[:, held].T @ weighted @ gaps_m / holds[held])
    return Pose.from_rotvec(centre_m + twist[:3], twist[3:] / arm_m) @ Pose(np.eye(3), -centre_m)


def _cloud(points_m: Floats) -> Any:
    return open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points_m))


def _thinned(points_m: Floats) -> Any:
    return _cloud(points_m).voxel_down_sample(_VOXEL_M)
