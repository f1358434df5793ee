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
    across, down, noise_range_m, at_best = _as_arrays(views.models)
    from_camera_m = positions_m.reshape(len(positions_m), 3, -1) - views.camera_positions_m[..., None]
    optical_m = (views.camera_axes.swapaxes(1, 2) @ from_camera_m).reshape(positions_m.shape)
    depth_m = np.maximum(optical_m[:, 2], _NEAREST_M)
    sideways = np.abs(optical_m[:, 0]) / across
    upwards = np.abs(optical_m[:, 1]) / down
    inside = 1 - np.maximum(sideways, upwards) / depth_m  # 1 on the axis and 0 at the edge.
    by_edge = np.minimum(np.maximum(inside / EDGE_WIDTH, EDGE_TRUST), 1)
    noise = np.square(depth_m / noise_range_m)  # It grows with the square of the range.
    return np.asarray(at_best * by_edge / (1 + np.square(noise)))


@lru_cache(maxsize=16)
def _as_arrays(models: tuple[SensorModel, ...]) -> tuple[Floats, Floats, Floats, Floats]:
    """The view's two tangents and the noise's range [sensor, 1, 1], and the best trust [sensor, 1, joint]."""
    numbers = np.array([(*model.half_view_tangents, model.noise_range_m) for model in models], np.float32)
    across, down, noise_range_m = numbers.T[..., None, None]
    return across, down, noise_range_m, np.array([[_at_best(model)] for model in models], np.float32)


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
