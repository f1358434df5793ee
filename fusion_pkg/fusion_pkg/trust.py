"""How far to trust each joint of each view, from 0 to 1. Shapes are [time, sensor, joint]."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import dot, unit
from fusion_pkg.method import Views

STATE_TRUST = np.array([0, 0.05, 1], np.float32)
HALF_TRUST_RANGE_M = 3.5
HALF_VIEW_TANGENTS = (0.70, 0.58)  # 70 by 60 degrees.
EDGE_WIDTH = 0.2  # Share of the half view over which trust falls towards the edge.
_SIDES = np.array([("Left" in name) - ("Right" in name) for name in j.NAMES], np.float32)


def by_state(views: Views) -> Floats:
    return np.asarray(
        STATE_TRUST[np.minimum(views.states, j.TRACKED)] * np.isfinite(views.positions_m[..., 0])
    )


def by_geometry(views: Views) -> Floats:
    """Range, nearness to the edge, view angle and self-occlusion; 1 where the camera's place is unknown."""
    if np.isnan(views.camera_positions_m).all():
        return np.ones(1, np.float32)
    rays_m = views.positions_m - views.camera_positions_m[:, None]
    x, y, z = np.moveaxis(rays_m @ views.camera_axes, -1, 0)
    z = np.maximum(z, 0.1)
    outwards = np.maximum(np.abs(x) / HALF_VIEW_TANGENTS[0], np.abs(y) / HALF_VIEW_TANGENTS[1]) / z
    trust = np.clip((1 - outwards) / EDGE_WIDTH, 0.3, 1) / (1 + (z / HALF_TRUST_RANGE_M) ** 4)
    return np.asarray(np.where(np.isnan(trust), 1, trust * _by_view_angle(views)))


def _by_view_angle(views: Views) -> Floats:
    left = unit(body.leftward(views.positions_m)[..., :2])
    to_camera = unit(views.camera_positions_m[:, :2] - body.pelvis(views.positions_m)[..., :2])
    from_left = dot(left, to_camera)
    from_front = left[..., 1] * to_camera[..., 0] - left[..., 0] * to_camera[..., 1]
    hidden = np.maximum(-from_left[..., None] * _SIDES, 0)  # The far limbs pass behind the near ones.
    return np.asarray((0.9 + 0.1 * from_front)[..., None] * (1 - 0.4 * hidden))
