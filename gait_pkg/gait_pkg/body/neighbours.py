"""What is usual among the swings or footfalls around each one."""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats, Ints

EARLIER = 8
LATER = 2  # No more than live analysis waits for, so that it gives the same answers as offline.
_OFFSETS = np.arange(EARLIER + LATER + 1)[:, None]


def neighbours(values: Floats) -> Floats:
    """[neighbour, item, ...] from [item, ...]. Each item is among its own neighbours; NaN pads the ends."""
    padded = np.full((EARLIER + len(values) + LATER, *values.shape[1:]), np.nan)
    padded[EARLIER : EARLIER + len(values)] = values
    return np.asarray(padded[_OFFSETS + np.arange(len(values))])


def neighbours_by_side(values: Floats, sides: Ints) -> Floats:
    """[neighbour, item, side] from [item], with each value under its own side and NaN under the other."""
    return neighbours(np.where(sides[:, None] == (0, 1), values[:, None], np.nan))
