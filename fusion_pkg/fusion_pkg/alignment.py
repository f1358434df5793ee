"""Notice a bumped tripod or a wrong clock, from where the sensors see the same walker."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ

# Sound sensors differ by 2 to 4 cm at the pelvis, and opposed ones by twice the bias to the surface more.
LIMIT_M = 0.12
_MIN_SHARED_TICKS = 15


class AlignmentWatch:
    """The mean distance between each two sensors' pelvis, over about `memory_s` of shared view."""

    def __init__(self, sensors: Sequence[str], memory_s: float) -> None:
        self._sensors, self._memory_ticks = sensors, memory_s * RATE_HZ
        self.forget()

    def forget(self) -> None:
        self._sums_m, self._counts = np.zeros((2, len(self._sensors), len(self._sensors)))

    def add(self, pelvis_m: Floats) -> None:
        """[time, sensor, xyz] of one person."""
        apart_m = norm(pelvis_m[:, :, None] - pelvis_m[:, None])
        shared = np.isfinite(apart_m)
        counts = shared.sum(axis=0)
        kept = np.exp(-counts / self._memory_ticks)
        self._sums_m = self._sums_m * kept + np.where(shared, apart_m, 0).sum(axis=0)
        self._counts = self._counts * kept + counts

    def misaligned(self) -> dict[str, float]:
        """Sensors that disagree with most of their neighbours. Of a lone pair, both are named."""
        shared = (self._counts >= _MIN_SHARED_TICKS) & ~np.eye(len(self._sensors), dtype=bool)
        apart_m = self._sums_m / np.maximum(self._counts, 1)
        bad = shared & (apart_m > LIMIT_M)
        share = bad.sum(axis=1) / np.maximum(shared.sum(axis=1), 1)
        # A neighbour that is more often at odds takes the blame for the pair.
        blamed = bad & (share[:, None] >= share[None])
        return {
            name: float(apart_m[i, blamed[i]].mean())
            for i, name in enumerate(self._sensors)
            if blamed[i].any()
        }
