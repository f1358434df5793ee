"""Sample entropy (Richman and Moorman 2000)."""

from __future__ import annotations

from math import log, nan

import numpy as np

from core_pkg.arrays import Floats

BLOCK_SAMPLES = 1024  # Templates are compared within blocks, so that cost grows only with length.


def sample_entropy(series: Floats, m: int = 2, r: float = 0.2) -> float:
    """`r` is in population SDs. No template spans a NaN. NaN if the series is flat or nothing matches."""
    present = series[np.isfinite(series)]
    if len(present) < m + 2 or present.max() - present.min() < 1e-9:
        return nan
    tolerance = r * float(present.std())
    count = -(-len(series) // BLOCK_SAMPLES)
    blocks = np.array_split(series, count) if count > 1 else [series]
    shorter, longer = map(sum, zip(*(_matches(block, m, tolerance) for block in blocks), strict=True))
    return log(shorter / longer) if longer else nan


def _matches(series: Floats, m: int, tolerance: float) -> tuple[int, int]:
    """Ordered pairs of different templates that match over m samples, and over m + 1."""
    count = len(series) - m
    not_far_above = series[:, None] <= series + tolerance
    close = not_far_above & not_far_above.T
    has_next = np.isfinite(series[m:])
    matching = has_next[:, None] & has_next
    np.fill_diagonal(matching, False)
    for k in range(m):
        matching &= close[k : k + count, k : k + count]
    return int(np.count_nonzero(matching)), int(np.count_nonzero(matching & close[m:, m:]))
