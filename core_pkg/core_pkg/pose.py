"""Rigid transforms. Written on NumPy alone, because a Windows ROS install has no SciPy."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from core_pkg.arrays import Floats


@dataclass(frozen=True, eq=False)
class Pose:
    """Maps a child frame's points into its parent: rotation @ point + translation_m."""

    rotation: Floats = field(default_factory=lambda: np.eye(3))
    translation_m: Floats = field(default_factory=lambda: np.zeros(3))

    @classmethod
    def from_xyzw(cls, translation_m: ArrayLike, xyzw: ArrayLike) -> Pose:
        quaternion = np.asarray(xyzw, float)
        x, y, z, w = (quaternion / np.sqrt(quaternion @ quaternion)).tolist()
        rotation = [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
        return cls(np.array(rotation), np.array(translation_m, float))

    @classmethod
    def from_rotvec(cls, translation_m: ArrayLike, rotvec_rad: ArrayLike) -> Pose:
        rotvec = np.asarray(rotvec_rad, float)
        half_rad = np.linalg.norm(rotvec) / 2
        return cls.from_xyzw(translation_m, [*(rotvec / 2 * np.sinc(half_rad / np.pi)), np.cos(half_rad)])

    @classmethod
    def from_rpy_deg(cls, translation_m: ArrayLike, rpy_deg: ArrayLike) -> Pose:
        """Roll, pitch and yaw about the fixed x, y and z axes, as in ROS."""
        roll, pitch, yaw = (cls.from_rotvec([0, 0, 0], turn) for turn in np.diag(np.radians(rpy_deg)))
        return cls((yaw @ pitch @ roll).rotation, np.array(translation_m, float))

    @classmethod
    def from_matrix(cls, matrix: Floats) -> Pose:
        return cls(np.array(matrix[:3, :3]), np.array(matrix[:3, 3]))

    @property
    def matrix(self) -> Floats:
        return np.vstack([np.column_stack([self.rotation, self.translation_m]), [0, 0, 0, 1]])

    @property
    def xyzw(self) -> Floats:
        r = self.rotation
        axis, trace = np.array([r[2, 1] - r[1, 2], r[0, 2] - r[2, 0], r[1, 0] - r[0, 1]]), np.trace(r)
        outer = np.vstack([np.column_stack([r + r.T + (1 - trace) * np.eye(3), axis]), [*axis, 1 + trace]])
        row = outer[
            np.argmax(np.diag(outer))
        ]  # Every row is a multiple; the largest is the best conditioned.
        return np.asarray(row / np.copysign(np.linalg.norm(row), row[3]))

    @property
    def angle_deg(self) -> float:
        quaternion = self.xyzw
        return float(np.degrees(2 * np.arctan2(np.linalg.norm(quaternion[:3]), quaternion[3])))

    def apply(self, points_m: Floats) -> Floats:
        flat = np.reshape(points_m, (-1, 3))
        return np.reshape(flat @ self.rotation.T + self.translation_m, np.shape(points_m))

    def inverse(self) -> Pose:
        return Pose(self.rotation.T, -self.rotation.T @ self.translation_m)

    def __matmul__(self, other: Pose) -> Pose:
        return Pose(self.rotation @ other.rotation, self.apply(other.translation_m))


def skew(vector: Floats) -> Floats:
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], float)


def fit_rigid(source_m: Floats, target_m: Floats, weights: Floats | None = None) -> Pose:
    """The Procrustes fit, without scaling or reflection, that maps [point, xyz] source onto target."""
    weights = np.ones(len(source_m)) if weights is None else weights
    source_mean, target_mean = weights @ source_m / weights.sum(), weights @ target_m / weights.sum()
    u, _, vt = np.linalg.svd((target_m - target_mean).T @ ((source_m - source_mean) * weights[:, None]))
    rotation = u @ np.diag([1, 1, np.linalg.det(u @ vt)]) @ vt
    return Pose(rotation, target_mean - rotation @ source_mean)


def level(up: Floats, height_m: float = 0.0) -> Pose:
    """The smallest rotation that turns `up` onto z, with the origin lifted to `height_m`."""
    x, y, z = up / np.linalg.norm(up)
    return Pose.from_xyzw([0, 0, height_m], [y, -x, 0, 1 + z] if z > -1 + 1e-9 else [1, 0, 0, 0])


# Optical axes (z forward, x right, y down) in the link frame (x forward, y left, z up).
LINK_FROM_OPTICAL = Pose.from_xyzw([0, 0, 0], [-0.5, 0.5, -0.5, 0.5])
