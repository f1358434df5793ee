"""Where along the walkway feet were really measured, and where someone passed without that."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from core_pkg import body, joints
from core_pkg.rig import Walkway
from core_pkg.skeletons import RATE_HZ, Frame
from walkway_pkg.coverage import stretches

_CELL_M = 0.25
_ANKLES = [joints.ANKLE_LEFT, joints.ANKLE_RIGHT]
_BESIDE_M = 0.3
_LOST_S = 0.2  # A longer gap means that the walker was lost.
_SAME_WALK_S = 8.0
_FASTEST_M_S = 3.0


class Walked:
    def __init__(self, walkway: Walkway) -> None:
        count = max(round(walkway.length_m / _CELL_M), 1)
        self._cell_m, self._reach_m = walkway.length_m / count, walkway.width_m / 2 + _BESIDE_M
        self._x_m = (np.arange(count) + 0.5) * self._cell_m
        self._seen, self._missed = np.zeros(count), np.zeros(count)
        self._last = (-math.inf, 0.0)  # When and where a lone walker was.

    def add(self, frame: Frame) -> None:
        """Only someone alone on the walkway counts, because a second person hides feet anywhere."""
        places_m = body.pelvis(frame.positions_m)
        (on_it,) = np.nonzero(abs(places_m[:, 1]) < self._reach_m)
        if len(on_it) != 1 or frame.quality is None:
            return
        x_m = float(places_m[on_it[0], 0])
        (last_s, last_m), self._last = self._last, (frame.stamp_s, x_m)
        gap_s = frame.stamp_s - last_s
        if _LOST_S < gap_s < _SAME_WALK_S and abs(x_m - last_m) < _FASTEST_M_S * gap_s:
            passed = (min(x_m, last_m) < self._x_m) & (self._x_m < max(x_m, last_m))
            self._missed += passed * gap_s * RATE_HZ / max(passed.sum(), 1)
        measured = (frame.quality[on_it[0], _ANKLES] >= joints.MEASURED_QUALITY).any()
        counts = self._seen if measured else self._missed
        counts += abs(self._x_m - x_m) <= self._cell_m / 2

    def stretches(self) -> dict[str, Any]:
        blind = self._missed > self._seen
        return {"seen": stretches(self._x_m, (self._seen > 0) & ~blind), "blind": stretches(self._x_m, blind)}
