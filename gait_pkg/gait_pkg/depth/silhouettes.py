"""People in one depth image, by background subtraction."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.pose import Pose
from gait_pkg.depth.scene import Scene

NEARER_M, NEARER_SHARE = 0.06, 0.03  # Than the background.
MAX_RANGE_M = 8.0
CELL_M = 0.1
CELL_AREA_M2 = 0.012  # Of body surface over one cell of the floor.
MIN_AREA_M2, MIN_HEIGHT_M = 0.08, 0.7
SLICE_M, SLICES = 0.02, 115


@dataclass(frozen=True, eq=False)
class Silhouette:
    """Cut into level slices, so that the centroid above any height can be taken later."""

    slices: Floats  # [slice, (area, area * x, area * y, area * z)] in the world frame.
    camera_m: Floats
    cut_at_side: bool  # By the edge of the image.
    cut_at_top: bool

    @property
    def centroid_m(self) -> Floats:
        sums = self.slices.sum(axis=0)
        return np.asarray(sums[1:] / sums[0])

    @property
    def height_m(self) -> float:
        areas = np.cumsum(self.slices[:, 0])
        return float(np.searchsorted(areas, 0.995 * areas[-1]) + 1) * SLICE_M


def foreground(depth_m: Floats, scene: Scene) -> Bools:
    from scipy import ndimage

    nearer = depth_m < np.minimum(scene.background_m * (1 - NEARER_SHARE) - NEARER_M, MAX_RANGE_M)
    return np.asarray(ndimage.binary_opening(nearer, np.ones((2, 2))))


def find_silhouettes(depth_m: Floats, scene: Scene, pose: Pose) -> list[Silhouette]:
    rows, columns = np.nonzero(foreground(depth_m, scene))
    ranges_m = depth_m[rows, columns]
    points_m = pose.apply(scene.rays[rows, columns] * ranges_m[:, None])
    centre = scene.rays[len(scene.rays) // 2 :, scene.rays.shape[1] // 2 :]
    areas_m2 = ranges_m**2 * (centre[0, 1, 0] - centre[0, 0, 0]) * (centre[1, 0, 1] - centre[0, 0, 1])
    upright = (points_m[:, 2] > 0.05) & (points_m[:, 2] < SLICES * SLICE_M)
    if not upright.any():
        return []
    rows, columns, points_m, areas_m2 = rows[upright], columns[upright], points_m[upright], areas_m2[upright]
    at_side, at_top = (columns < 2) | (columns >= depth_m.shape[1] - 2), rows < 2
    labels, found = _cluster(points_m, areas_m2), []
    for label in np.flatnonzero(np.bincount(labels, areas_m2)[1:] > MIN_AREA_M2) + 1:
        own = labels == label
        levels = (points_m[own, 2] / SLICE_M).astype(np.int64)
        slices = np.column_stack(
            [np.bincount(levels, areas_m2[own] * v, SLICES) for v in (1, *points_m[own].T)]
        )
        found.append(
            Silhouette(
                slices.astype(np.float32),
                pose.translation_m,
                bool(at_side[own].sum() > 3),
                bool(at_top[own].any()),
            )
        )
    return [silhouette for silhouette in found if silhouette.height_m > MIN_HEIGHT_M]


def _cluster(points_m: Floats, areas_m2: Floats) -> Ints:
    """On the floor plan, where people who overlap in the image stand apart. Limbs join the nearest trunk."""
    from scipy import ndimage

    cells = tuple(((points_m[:, :2] - points_m[:, :2].min(axis=0)) / CELL_M).astype(np.int64).T)
    plan_m2 = np.zeros((cells[0].max() + 1, cells[1].max() + 1))
    np.add.at(plan_m2, cells, areas_m2 * (points_m[:, 2] > MIN_HEIGHT_M))
    trunks, count = ndimage.label(
        ndimage.uniform_filter(plan_m2, 2, mode="constant") > CELL_AREA_M2 / 2, np.ones((3, 3))
    )
    solid = np.bincount(trunks.ravel(), plan_m2.ravel(), count + 1) > MIN_AREA_M2 / 2
    trunks *= solid[trunks]
    if not trunks.any():
        return np.zeros(len(points_m), np.int64)
    distances, nearest = ndimage.distance_transform_edt(trunks == 0, return_indices=True)
    return np.asarray((trunks[tuple(nearest)] * (distances * CELL_M < 0.5))[cells])
