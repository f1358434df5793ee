"""How far to trust each joint of each view, from 0 to 1. Shapes are [sensor, time, joint]."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from fusion_pkg.method import Views

STATE_TRUST = np.array([0, 0.05, 1], np.float32)  # Not tracked, inferred, tracked.
HALF_TRUST_RANGE_M = 3.5
HALF_VIEW_TANGENTS = (0.70, 0.58)  # 70 by 60 degrees.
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
    """Range, nearness to the edge, view angle and self-occlusion; 1 where the camera's place is unknown.

    `positions_m` are those of the views, as [sensor, xyz, time, joint].
    """
    if np.isnan(views.camera_positions_m).all():
        return np.ones(1, np.float32)
    trust = _by_place_in_view(views, positions_m) * _by_view_angle(views)
    trust[np.isnan(trust)] = 1
    return trust


def _by_place_in_view(views: Views, positions_m: Floats) -> Floats:
    from_camera_m = positions_m.reshape(len(positions_m), 3, -1) - views.camera_positions_m[..., None]
    optical_m = (views.camera_axes.swapaxes(1, 2) @ from_camera_m).reshape(positions_m.shape)
    depth_m = np.maximum(optical_m[:, 2], _NEAREST_M)
    sideways = np.abs(optical_m[:, 0]) / HALF_VIEW_TANGENTS[0]
    upwards = np.abs(optical_m[:, 1]) / HALF_VIEW_TANGENTS[1]
    inside = 1 - np.maximum(sideways, upwards) / depth_m  # 1 on the axis and 0 at the edge.
    by_edge = np.minimum(np.maximum(inside / EDGE_WIDTH, EDGE_TRUST), 1)
    noise = np.square(depth_m / HALF_TRUST_RANGE_M)  # It grows with the square of the range.
    return np.asarray(by_edge / (1 + np.square(noise)))


def _by_view_angle(views: Views) -> Floats:
    """Directions on the floor plan are complex numbers, so that one product turns them."""
    left = body.leftward(views.positions_m) @ _ON_THE_PLAN  # [time, sensor]
    to_camera = (views.camera_positions_m - body.pelvis(views.positions_m)) @ _ON_THE_PLAN
    bearing = (to_camera * left.conj()).T[..., None]  # Its real part points left, and the other backwards.
    size = np.maximum(np.abs(bearing), 1e-9)
    from_behind = (1 + bearing.imag / size) / 2
    hidden = np.maximum(-bearing.real / size * _SIDES, 0)
    return np.asarray((1 - (1 - BACK_TRUST) * from_behind) * (1 - (1 - FAR_SIDE_TRUST) * hidden))
