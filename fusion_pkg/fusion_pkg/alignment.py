"""Notice a bumped tripod or a wrong clock, from where the sensors see the same walker."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats, Ints
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ
from fusion_pkg.resample import Sightings

# Sound sensors differ by 2 to 4 cm at the pelvis, and opposed ones by twice the bias to the surface more.
LIMIT_M = 0.12
_MIN_SHARED_TICKS = 15
_STRANGERS_M = 2.0
_COMPANY_TICKS = round(20 * RATE_HZ)  # For this long after a sensor saw two people, there may well be two.


class AlignmentWatch:
    """The mean distance between each two sensors' pelvis, over about `memory_s` of shared view."""

    def __init__(self, sensors: Sequence[str], memory_s: float) -> None:
        self._sensors, self._memory_ticks = sensors, memory_s * RATE_HZ
        self._company_ticks = 0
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

    def add_strangers(self, sightings: Sightings, ids: Ints) -> None:
        """Two people close together, of whom no sensor sees both, are one person and a sensor far out."""
        shape = (np.ptp(sightings.ticks) + 1, len(self._sensors))
        at = sightings.ticks - sightings.ticks[0], sightings.sensors
        pelvis_m, counts, people = np.full((*shape, 3), np.nan), np.zeros(shape), np.full(shape, np.nan)
        np.add.at(counts, at, 1)
        pelvis_m[at], people[at] = body.pelvis(sightings.positions_m), np.where(ids, ids, np.nan)
        spread_m = norm(np.fmax.reduce(pelvis_m, axis=1) - np.fmin.reduce(pelvis_m, axis=1))
        several = np.fmax.reduce(people, axis=1) > np.fmin.reduce(people, axis=1)
        self._company_ticks = max(self._company_ticks - shape[0], 0) if counts.max() == 1 else _COMPANY_TICKS
        if not self._company_ticks:
            self.add(pelvis_m[several & (spread_m < _STRANGERS_M)])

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
