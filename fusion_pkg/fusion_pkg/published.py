"""The papers' fusion methods, as published."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import norm
from fusion_pkg.method import Views, weighted_mean

MIN_TRACKED_JOINTS = 15
# The paper rejects outlying segment lengths but gives no limit. No human limb segment lies outside these.
SEGMENT_RANGE_M = (0.1, 0.65)
_LIMBS = np.array([(4, 5), (5, 6), (8, 9), (9, 10), (12, 13), (13, 14), (16, 17), (17, 18)])


class MuellerFusion:
    """Müller et al. 2017: the equal-weight mean of the tracked joints."""

    corrects_sides: ClassVar[bool] = False

    def combine(self, views: Views) -> tuple[Floats, Floats]:
        usable = self._usable(views, (views.states == j.TRACKED) & np.isfinite(views.positions_m[..., 0]))
        mean_m = weighted_mean(np.nan_to_num(views.positions_m), usable.astype(np.float32))
        return mean_m, np.asarray(usable.any(axis=1), np.float32)

    def _usable(self, views: Views, tracked: Bools) -> Bools:
        return tracked


class GeerseFusion(MuellerFusion):
    """Geerse et al. 2015: the same mean, of valid poses only."""

    def _usable(self, views: Views, tracked: Bools) -> Bools:
        lengths_m = norm(views.positions_m[:, :, _LIMBS[:, 0]] - views.positions_m[:, :, _LIMBS[:, 1]])
        outlying = (lengths_m < SEGMENT_RANGE_M[0]) | (lengths_m > SEGMENT_RANGE_M[1])  # [time, sensor, limb]
        measured = tracked[..., _LIMBS].all(axis=-1)
        well_shaped = ~(outlying & measured).any(axis=-1)
        head_to_foot = tracked[..., j.HEAD] & (tracked[..., j.FOOT_LEFT] | tracked[..., j.FOOT_RIGHT])
        valid = (tracked.sum(axis=-1) >= MIN_TRACKED_JOINTS) & well_shaped & head_to_foot
        return np.asarray(tracked & valid[..., None])
