"""Keeping the memory that an analysis frees, for the arrays that follow."""

from functools import cache

import numpy as np

_LARGE_BYTES = 2**23


@cache
def keep_freed_memory() -> None:
    """It saves a short walk a tenth of its time, which went into fetching the same pages over and over.

    The GNU C library hands freed memory back to the system at once, until it has seen a large block freed.
    From then on it keeps up to twice that size. Other libraries are not affected.
    """
    np.empty(_LARGE_BYTES, np.uint8)
