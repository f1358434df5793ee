"""All sightings and floors in one least-squares fit, so that no single path decides a pose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import Sighting, View
from core_pkg.arrays import Floats
from core_pkg.pose import Pose, level

# What each measurement is trusted to, at best.
_CORNER_SD_PX, _DEPTH_SD_M, _FLOOR_SD_M, _FLOOR_SD_RAD = 0.07, 0.008, 0.004, np.radians(0.1)
# How far a sensor's depth may be offset, its colour turned against its depth, and a printer off scale.
_OFFSET_SD_M, _REGISTRATION_SD_RAD, _PRINT_SD = 0.005, np.radians(0.05), 0.003
_OTHER_FLOOR_M, _OTHER_FLOOR_RAD = 0.15, np.radians(5)
_GAUGE_SD = 1e-4


@dataclass(frozen=True, eq=False)
class Adjustment:
    layout: Layout
    sds: dict[str, tuple[float, float]]  # Of position in metres, and of rotation in radians.
    depth_offsets_m: dict[str, float]  # How much too far each sensor reads.


def agreed_floors(layout: Layout, views: Sequence[View]) -> dict[str, Floats]:
    """The floors, in their sensors' axes, that are the one most sensors see. Another may be a table."""
    floors = {view.sensor: view.floor for view in views if view.floor is not None}

    def same(first: str, second: str) -> bool:
        pose = layout.sensors[first].inverse() @ layout.sensors[second]
        reach_m = np.linalg.norm(pose.translation_m)
        gap_m = floors[first] @ np.append(pose.translation_m, 1) - floors[second][3]
        parallel = floors[first][:3] @ pose.rotation @ floors[second][:3] > np.cos(_OTHER_FLOOR_RAD)
        return bool(parallel and abs(gap_m) < _OTHER_FLOOR_M + 0.02 * reach_m)

    groups = [[other for other in floors if same(name, other)] for name in floors]
    best = max(groups, key=lambda group: (len(group), floors[group[0]][3]), default=[])
    return {name: floors[name] for name in best}


def levelled(layout: Layout, floors: Mapping[str, Floats], origin_id: int) -> Layout:
    """Turn the world about the origin marker until the floor is level, and lift it until that is at z = 0."""
    up = np.sum([layout.sensors[name].rotation @ floor[:3] for name, floor in floors.items()], axis=0)
    turn, pivot_m = level(up), layout.markers[origin_id].translation_m
    shift_m = pivot_m - turn.apply(pivot_m)
    shift_m[2] = np.median(
        [f[3] - turn.apply(layout.sensors[name].translation_m)[2] for name, f in floors.items()]
    )
    return layout.moved(Pose(turn.rotation, shift_m))


def adjust(layout: Layout, views: Sequence[View], floors: Mapping[str, Floats], origin_id: int) -> Adjustment:
    """The origin marker keeps its place and heading. Height and tilt come from the floor, if it is seen."""
    from scipy.optimize import least_squares

    problem = _Problem(layout, [s for view in views for s in view.sightings], floors, origin_id)
    fit = least_squares(problem.misses, np.zeros(problem.size), x_scale="jac", max_nfev=30)
    problem.learn_noise(fit.x)
    fit = least_squares(problem.misses, fit.x, x_scale="jac", max_nfev=30, loss="soft_l1", f_scale=2.0)
    inflation = max(1.0, 2 * fit.cost / max(len(fit.fun) - problem.size, 1))
    variances = inflation * np.diag(np.linalg.inv(fit.jac.T @ fit.jac))[: 6 * len(layout.sensors)]
    sds = np.sqrt(variances.reshape(-1, 2, 3).sum(axis=2)).tolist()
    return Adjustment(
        problem.layout(fit.x),
        {name: (m, rad) for name, (m, rad) in zip(layout.sensors, sds, strict=True)},
        dict(zip(layout.sensors, problem.depth_offsets_m(fit.x), strict=True)),
    )


class _Problem:
    """Unknowns: a shift and a turn per sensor and marker, four flaws per sensor, and the print's scale."""

    def __init__(
        self, start: Layout, sightings: Sequence[Sighting], floors: Mapping[str, Floats], origin_id: int
    ):
        keys: list[str | int] = [*start.sensors, *start.markers]
        poses = [*start.sensors.values(), *start.markers.values()]
        self._start, self._moves = start, 6 * len(poses)
        self._flaw_sds = np.array(
            [*[*[_REGISTRATION_SD_RAD] * 3, _OFFSET_SD_M] * len(start.sensors), _PRINT_SD]
        )
        self.size = self._moves + len(self._flaw_sds)
        self._rotations = np.array([pose.rotation for pose in poses])
        self._places_m = np.array([pose.translation_m for pose in poses])
        self._sensor = [keys.index(s.sensor) for s in sightings]
        self._marker = [keys.index(s.marker_id) for s in sightings]
        self._seen_m = np.array([s.corners_m for s in sightings])
        self._planes = np.linalg.pinv(self._seen_m).sum(axis=2, keepdims=True)  # plane . point = 1
        self._corner_sd = _CORNER_SD_PX * np.array([s.pixel_rad for s in sightings])[:, None, None]
        self._doubts = np.ones(4)
        self._floored = [keys.index(name) for name in floors]
        self._floors = np.reshape([*floors.values()], (-1, 4))
        self._fixed = 6 * keys.index(origin_id) + (np.array([0, 1, 5]) if floors else np.arange(6))

    def layout(self, x: Floats) -> Layout:
        poses = list(map(Pose, *self._poses(x)))
        sensors = dict(zip(self._start.sensors, poses, strict=False))
        markers = dict(zip(self._start.markers, poses[len(sensors) :], strict=True))
        return Layout(sensors, markers, self._start.corners_m * (1 + x[-1]))

    def depth_offsets_m(self, x: Floats) -> list[float]:
        return [float(flaw) for flaw in x[self._moves + 3 : -1 : 4]]

    def learn_noise(self, x: Floats) -> None:
        """Trust each kind of measurement no more than what the fit leaves of it."""
        for kind, misses in enumerate(self._parts(x)):
            if misses.size:
                self._doubts[kind] = max(1.0, 2 * np.median(np.abs(misses)))

    def misses(self, x: Floats) -> Floats:
        measured = [part.ravel() / doubt for part, doubt in zip(self._parts(x), self._doubts, strict=True)]
        return np.concatenate([*measured, x[self._fixed] / _GAUGE_SD, x[self._moves :] / self._flaw_sds])

    def _parts(self, x: Floats) -> tuple[Floats, ...]:
        """The misses of corners, depths, floor tilts and floor heights, in SDs."""
        rotations, places_m = self._poses(x)
        flaws = x[self._moves : -1].reshape(-1, 1, 4)[self._sensor]
        world_m = (1 + x[-1]) * self._start.corners_m @ rotations[self._marker].transpose(0, 2, 1)
        optical_m = (world_m + (places_m[self._marker] - places_m[self._sensor])[:, None]) @ rotations[
            self._sensor
        ]
        color_m = optical_m + np.cross(flaws[..., :3], optical_m)
        image = color_m[..., :2] / color_m[..., 2:] - self._seen_m[..., :2] / self._seen_m[..., 2:]
        behind_m = optical_m[..., 2:] * (1 - 1 / (optical_m @ self._planes)) + flaws[..., 3:]
        return (
            image / self._corner_sd,
            behind_m / _DEPTH_SD_M,
            (rotations[self._floored, :2] @ self._floors[:, :3, None]) / _FLOOR_SD_RAD,
            (places_m[self._floored, 2] - self._floors[:, 3]) / _FLOOR_SD_M,
        )

    def _poses(self, x: Floats) -> tuple[Floats, Floats]:
        from scipy.spatial.transform import Rotation

        shifts_m, turns = np.array(x[: self._moves].reshape(-1, 2, 3).transpose(1, 0, 2))
        return Rotation.from_rotvec(turns).as_matrix() @ self._rotations, self._places_m + shifts_m
