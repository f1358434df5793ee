"""Bodies as capsules and furniture as boxes, and what they hide from a camera."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose
from core_pkg.schema import require

_HANDS = (
    (j.WRIST_LEFT, j.HAND_LEFT, j.HAND_TIP_LEFT, j.THUMB_LEFT),
    (j.WRIST_RIGHT, j.HAND_RIGHT, j.HAND_TIP_RIGHT, j.THUMB_RIGHT),
)
_TRUNK = [j.SPINE_BASE, j.SPINE_MID, j.SPINE_SHOULDER, j.NECK, j.HEAD, j.HIP_LEFT, j.HIP_RIGHT]
# From, to, an adult's radius in metres, and other joints that lie inside.
_CAPSULES = (
    (j.SPINE_BASE, j.SPINE_MID, 0.135, ()),
    (j.SPINE_MID, j.SPINE_SHOULDER, 0.125, ()),
    (j.SHOULDER_LEFT, j.SHOULDER_RIGHT, 0.06, ()),
    (j.HEAD, j.HEAD, 0.105, ()),
    (j.SHOULDER_LEFT, j.ELBOW_LEFT, 0.045, ()),
    (j.SHOULDER_RIGHT, j.ELBOW_RIGHT, 0.045, ()),
    (j.ELBOW_LEFT, j.HAND_TIP_LEFT, 0.035, _HANDS[0]),
    (j.ELBOW_RIGHT, j.HAND_TIP_RIGHT, 0.035, _HANDS[1]),
    (j.HIP_LEFT, j.KNEE_LEFT, 0.072, ()),
    (j.HIP_RIGHT, j.KNEE_RIGHT, 0.072, ()),
    (j.KNEE_LEFT, j.ANKLE_LEFT, 0.05, ()),
    (j.KNEE_RIGHT, j.ANKLE_RIGHT, 0.05, ()),
    (j.ANKLE_LEFT, j.FOOT_LEFT, 0.035, ()),
    (j.ANKLE_RIGHT, j.FOOT_RIGHT, 0.035, ()),
)
STARTS, ENDS, RADII_M = (np.array([capsule[i] for capsule in _CAPSULES]) for i in range(3))
_CAN_HIDE_OWN = np.array(
    [[joint not in (a, b, *inside, *_TRUNK) for a, b, _, inside in _CAPSULES] for joint in range(j.COUNT)]
)
_ADULT_LEG_M = 0.83


@dataclass(frozen=True)
class Box:
    """A piece of furniture."""

    centre_m: tuple[float, float, float]
    size_m: tuple[float, float, float]
    yaw_deg: float = 0.0

    def __post_init__(self) -> None:
        require(min(self.size_m) > 0, "size_m must be above 0")

    @property
    def pose(self) -> Pose:
        return Pose.from_rpy_deg(self.centre_m, (0, 0, self.yaw_deg))

    def crossings(self, camera: Pose, rays: Floats) -> tuple[Floats, Floats]:
        """At what multiples the camera's rays [..., xyz] enter and leave. A miss leaves first."""
        local = self.pose.inverse() @ camera
        enter, leave = (np.full(rays.shape[:-1], bound, rays.dtype) for bound in (-np.inf, np.inf))
        for row, origin_m, size_m in zip(local.rotation, local.translation_m, self.size_m, strict=True):
            along = rays @ row.astype(rays.dtype)
            along[along == 0] = 1e-12
            low, high = float(-size_m / 2 - origin_m) / along, float(size_m / 2 - origin_m) / along
            enter, leave = np.maximum(enter, np.minimum(low, high)), np.minimum(leave, np.maximum(low, high))
        return enter, leave


def body_scale(positions_m: Floats) -> Floats:
    """Size against an adult's, from the legs of [..., joint, xyz]."""
    leg_m = np.linalg.norm(np.diff(positions_m[..., j.HIP_LEFT : j.FOOT_LEFT, :], axis=-2), axis=-1).sum(-1)
    return np.asarray(np.nan_to_num(leg_m / _ADULT_LEG_M, nan=1.0).clip(0.3, 1.5))


def hidden(people_m: Floats, person: int, camera: Pose, furniture: Sequence[Box]) -> Bools:
    """Which joints [time, joint] of one of the people [person, time, joint, optical xyz] are covered."""
    points_m = people_m[person]
    covered = np.zeros(points_m.shape[:2], bool)
    for other, other_m in enumerate(people_m):
        behind = _behind_capsules(points_m, other_m)
        covered |= (behind & _CAN_HIDE_OWN if other == person else behind).any(axis=-1)
    for box in furniture:
        enter, leave = box.crossings(camera, points_m)
        covered |= (enter < leave) & (enter > 0) & (enter < 1)
    return covered


def _behind_capsules(points_m: Floats, body_m: Floats) -> Bools:
    """[time, joint, capsule], judged in the image plane."""
    x, y, z = (values[:, :, None] for values in _projected(points_m))
    body = _projected(body_m)
    x0, y0, z0 = (values[:, None, STARTS] for values in body)
    dx, dy, dz = (values[:, None, ENDS] - values[:, None, STARTS] for values in body)
    x, y = x - x0, y - y0
    part = np.clip((x * dx + y * dy) / (dx * dx + dy * dy + 1e-9), 0, 1)
    depth_m = z0 + part * dz
    radii_m = (body_scale(body_m)[:, None, None] * RADII_M).astype(np.float32)
    within = ((x - part * dx) ** 2 + (y - part * dy) ** 2) * depth_m**2 < radii_m**2
    return np.asarray(within & (depth_m < z - radii_m))


def _projected(points_m: Floats) -> tuple[Floats, Floats, Floats]:
    x, y, z = np.moveaxis(points_m.astype(np.float32), -1, 0)
    z = np.where(z > 0.05, z, np.float32(np.nan))
    return x / z, y / z, z
