"""Student's t for 95 % intervals, without the second that importing SciPy takes."""

from __future__ import annotations

from functools import lru_cache
from math import nan

NORMAL_QUANTILE = 1.959963984540054
_FEW_DEGREES = (12.7062, 4.3027, 3.1824, 2.7764)  # From 1; the series below is poor for these.


@lru_cache(maxsize=1024)
def t_quantile(degrees: int) -> float:
    """Standard errors to either side of a 95 % interval, within 0.001. NaN without a degree of freedom."""
    if degrees < 1:
        return nan
    if degrees <= len(_FEW_DEGREES):
        return _FEW_DEGREES[degrees - 1]
    z = NORMAL_QUANTILE
    # The Cornish-Fisher expansion, in powers of 1 / degrees.
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / degrees**power for power, term in enumerate(terms))
