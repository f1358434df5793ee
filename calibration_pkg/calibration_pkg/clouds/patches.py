"""A cloud as small flat patches. A patch's centre and normal are far steadier than a single point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose

_SPACING_M = 0.1
_POINTS_PER_PATCH = 30
_MAX_THICKNESS = 0.12  # Of a patch's width. A thicker one spans an edge, or is mostly noise.


@dataclass(frozen=True, eq=False)
class Patches:
    centres_m: Floats  # [patch, xyz]
    normals: Floats  # Toward the sensor, so that the two sides of a thing never pair up.

    @classmethod
    def of(cls, cloud_m: Floats) -> Patches:
        """From one sensor's points [point, xyz], in its optical axes."""
        if len(cloud_m) < _POINTS_PER_PATCH:
            return cls(np.zeros((0, 3)), np.zeros((0, 3)))
        _, seeds = np.unique(numbered(cloud_m // _SPACING_M), return_index=True)
        _, nearest = KDTree(cloud_m).query(cloud_m[seeds], _POINTS_PER_PATCH)
        points_m = cloud_m[nearest]  # [patch, point, xyz]
        centres_m = points_m.mean(axis=1)
        spread_m = points_m - centres_m[:, None]
        variances, axes = np.linalg.eigh(spread_m.transpose(0, 2, 1) @ spread_m)
        normals = axes[..., 0]
        normals[(normals * centres_m).sum(axis=1) > 0] *= -1
        flat = variances[:, 0] < _MAX_THICKNESS**2 * variances[:, 1]
        return cls(centres_m[flat], normals[flat])

    def moved(self, pose: Pose) -> Patches:
        return Patches(pose.apply(self.centres_m), self.normals @ pose.rotation.T)

    def at(self, index: Ints) -> Patches:
        return Patches(self.centres_m[index], self.normals[index])


def numbered(rows: Floats) -> Ints:
    """One number for each distinct row of whole numbers. It sorts far more quickly than the rows."""
    cells = (rows - rows.min(axis=0)).astype(np.int64)
    return np.asarray(np.ravel_multi_index(tuple(cells.T), tuple(cells.max(axis=0) + 1)))
