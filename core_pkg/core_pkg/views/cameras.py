"""The sensors' poses as arrays, with a row per sensor."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose


class Cameras:
    """A sensor may lack a pose. Only one with `optical` axes says where its camera stood."""

    def __init__(self, poses: Sequence[Pose | None], optical: Sequence[bool]) -> None:
        self.poses = list(poses)
        self.placed = np.array([pose is not None for pose in poses])
        rotations = np.array([(pose or Pose()).rotation for pose in poses], np.float32)
        self._transposed = rotations.swapaxes(1, 2).copy()
        translations_m = np.array([(pose or Pose()).translation_m for pose in poses], np.float32)
        self._shifts_m = translations_m[:, None].repeat(joints.COUNT, axis=1)  # Broadcasting is slower.
        known = self.placed & np.array(optical)
        self.positions_m = np.where(known[:, None], translations_m, np.float32(np.nan))
        self.axes = np.where(known[:, None, None], rotations, np.eye(3, dtype=np.float32))

    def to_world(self, sensors: Ints, positions_m: Floats) -> Floats:
        """[row, joint, xyz], each row from the axes of its own sensor."""
        turned_m = positions_m @ self._transposed[sensors]
        return np.asarray(turned_m + self._shifts_m.take(sensors, axis=0), np.float32)
