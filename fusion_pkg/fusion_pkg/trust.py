"""How far to trust each joint of each view; a Kinect v2's best is 1. Shapes are [sensor, time, joint]."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.sensor_model import KINECT_V2, SensorModel
from fusion_pkg.method import Views

STATE_TRUST = np.array([0, 0.05, 1], np.float32)  # Not tracked, inferred, tracked.
EDGE_WIDTH = 0.2  # Share of the half view over which trust falls towards the edge,
EDGE_TRUST = 0.3  # to this.
BACK_TRUST = 0.8  # A tracker is trained on people who face it.
FAR_SIDE_TRUST = 0.6  # Seen from the side, the far limbs pass behind the near ones.
_NEAREST_M = 0.1
_ON_THE_PLAN = np.array([1, 1j, 0], np.complex64)
_SIDES = np.array([("Left" in name) - ("Right" in name) for name in j.NAMES], np.float32)


def by_state(views: Views) -> Floats:
    return STATE_TRUST.take(views.states.swapaxes(0, 1), mode="clip")


def by_geometry(views: Views, positions_m: Floats) -> Floats:
    """Noise, nearness to the edge, view angle and self-occlusion; 1 where the camera's place is unknown.

    `positions_m` are those of the views, as [sensor, xyz, time, joint].
    """
    if np.isnan(views.camera_positions_m).all():
        return np.ones(1, np.float32)
    trust = _by_place_in_view(views, positions_m) * _by_view_angle(views)
    trust[np.isnan(trust)] = 1
    return trust


def _by_place_in_view(views: Views, positions_m: Floats) -> Floats:
    tangents, noise_range_m, at_best = _as_arrays(views.models)
    from_camera_m = positions_m.reshape(len(positions_m), 3, -1) - views.camera_positions_m[..., None]
    optical_m = (views.camera_axes.swapaxes(1, 2) @ from_camera_m).reshape(positions_m.shape)
    depth_m = np.maximum(optical_m[:, 2], _NEAREST_M)
    off_axis_m = np.abs(optical_m[:, :2])  # Across, and up or down.
    off_axis_m /= tangents
    inside = 1 - np.maximum(off_axis_m[:, 0], off_axis_m[:, 1]) / depth_m  # 1 on the axis and 0 at the edge.
    trust = np.minimum(np.maximum(inside / EDGE_WIDTH, EDGE_TRUST), 1)
    trust /= 1 + np.square(np.square(depth_m / noise_range_m))  # The noise's variance, against that close by.
    trust *= at_best
    return np.asarray(trust)


@lru_cache(maxsize=16)
def _as_arrays(models: tuple[SensorModel, ...]) -> tuple[Floats, Floats, Floats]:
    """Each has a row per sensor, and ends in axes for time and joint."""
    tangents = np.array([model.half_view_tangents for model in models], np.float32)
    noise_range_m = np.array([model.noise_range_m for model in models], np.float32)
    at_best = np.array([_at_best(model) for model in models], np.float32)
    return tangents[..., None, None], noise_range_m[..., None, None], at_best[:, None]


def _at_best(model: SensorModel) -> Floats:
    """[joint] close to the camera. A joint that the tracker lacks was made up, as an inferred one is."""
    states = np.where(np.isin(j.NAMES, model.joints), j.TRACKED, j.INFERRED)
    return np.asarray(STATE_TRUST[states] * (KINECT_V2.near_variance_m2 / model.near_variance_m2))


def _by_view_angle(views: Views) -> Floats:
    """Directions on the floor plan are complex numbers, so that one product turns them."""
    left = body.leftward(views.positions_m) @ _ON_THE_PLAN  # [time, sensor]
    to_camera = (views.camera_positions_m - body.pelvis(views.positions_m)) @ _ON_THE_PLAN
    bearing = (to_camera * left.conj()).T[..., None]  # Its real part points left, and the other backwards.
    size = np.maximum(np.abs(bearing), 1e-9)
    from_behind = (1 + bearing.imag / size) / 2
    hidden = np.maximum(-bearing.real / size * _SIDES, 0)
    return np.asarray((1 - (1 - BACK_TRUST) * from_behind) * (1 - (1 - FAR_SIDE_TRUST) * hidden))
