"""Sample entropy (Richman and Moorman 2000)."""

from __future__ import annotations

from math import log, nan

import numpy as np

from core_pkg.arrays import Floats

BLOCK_SAMPLES = 1024  # Templates are compared within blocks, so that cost grows only with length.


def sample_entropy(series: Floats, m: int = 2, r: float = 0.2) -> float:
    """`r` is in population SDs. No template spans a NaN. NaN if the series is flat or nothing matches."""
    present = series[np.isfinite(series)]
    if len(present) < m + 2 or np.ptp(present) < 1e-9:
        return nan
    tolerance = r * float(present.std())
    blocks = np.array_split(series, -(-len(series) // BLOCK_SAMPLES))
    shorter, longer = np.sum([_matches(block, m, tolerance) for block in blocks], axis=0)
    return log(shorter / longer) if longer else nan


def _matches(series: Floats, m: int, tolerance: float) -> tuple[int, int]:
    """Ordered pairs of different templates that match over m samples, and over m + 1."""
    count = len(series) - m
    close = np.abs(series[:, None] - series) <= tolerance
    has_next = np.isfinite(series[m:])
    matching = has_next[:, None] & has_next
    np.fill_diagonal(matching, False)
    for k in range(m):
        matching &= close[k : k + count, k : k + count]
    return int(np.count_nonzero(matching)), int(np.count_nonzero(matching & close[m:, m:]))
