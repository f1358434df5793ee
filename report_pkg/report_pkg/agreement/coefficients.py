"""Intraclass, concordance and rank correlations, with 95 % intervals."""

from __future__ import annotations

from math import nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core_pkg.arrays import Floats
from report_pkg.numerics import for_json, undefined_is_nan

RESAMPLES = 2000
MAX_BOOTSTRAP_PAIRS = 3000  # BCa's jackknife takes quadratic time.
_Z = 1.959963984540054
_CLASSES = ((0.75, "excellent"), (0.6, "good"), (0.4, "fair"), (-np.inf, "poor"))


def cicchetti(value: float) -> str | None:
    return next((name for lowest, name in _CLASSES if value >= lowest), None)


def icc(ratings: ArrayLike) -> dict[str, Any]:
    """ICC(A,1) and ICC(C,1) of [target, rater], after McGraw and Wong 1996. Incomplete rows are left out."""
    table = np.asarray(ratings, float)
    table = table[np.isfinite(table).all(axis=1)]
    with undefined_is_nan():
        found = _icc(table) if len(table) > 1 and np.ptp(table) > 0 else np.full((2, 3), nan)
    result: dict[str, Any] = {}
    for name, (value, *ends) in zip(
        ("icc_a1", "icc_c1"), np.where(np.isfinite(found), found, nan), strict=True
    ):
        result |= {name: value, f"{name}_ci": ends, f"{name}_class": cicchetti(value)}
    return dict(for_json(result))


def _icc(table: Floats) -> Floats:
    from scipy.special import fdtri

    (n, k), table = table.shape, table - table.mean()
    rows, columns = table.mean(axis=1), table.mean(axis=0)
    msr, msc = k * rows.var(ddof=1), n * columns.var(ddof=1)
    degrees = (n - 1) * (k - 1)
    mse = ((table - rows[:, None] - columns) ** 2).sum() / degrees
    absolute = (msr - mse) / (msr + (k - 1) * mse + k * (msc - mse) / n)
    a, b = k * absolute * msc, (n * (1 - absolute) + k * absolute * (n - 1)) * mse
    v = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / degrees) if a + b else degrees
    # Each bound is the estimate with the rows' mean square at that end of its own interval.
    by_a = msr * np.array([1, 1 / fdtri(n - 1, v, 0.975), fdtri(v, n - 1, 0.975)])
    by_c = msr * np.array([1, 1 / fdtri(n - 1, degrees, 0.975), fdtri(degrees, n - 1, 0.975)])
    absolutes = (by_a - mse) / (by_a + (k - 1) * mse + k * (msc - mse) / n)
    absolutes[1] = absolutes[1] if absolutes[1] <= absolute + 1e-12 else nan  # Past the formula's pole.
    return np.array([[absolute, *absolutes[1:]], (by_c - mse) / (by_c + (k - 1) * mse)])


def concordance(a: Floats, b: Floats) -> dict[str, Any]:
    """Lin 1989, with the variance as corrected in 2000."""
    shift, n = a.mean() - b.mean(), len(a)
    if n < 2 or np.ptp([a, b]) == 0:
        return {"ccc": nan, "ccc_ci": [nan, nan]}
    accuracy = 2 * a.std() * b.std() / (a.var() + b.var() + shift**2)
    ccc = 2 * np.cov(a, b, ddof=0)[0, 1] / (a.var() + b.var() + shift**2)
    r, u2, rest = ccc / accuracy, shift**2 / (a.std() * b.std()), 1 - ccc**2
    variance = (1 - r**2) * accuracy**2 / rest
    variance += ccc**2 * accuracy * (2 * (1 - ccc) * u2 - accuracy * u2**2 / 2) / rest**2
    reach = _Z * np.sqrt(variance / (n - 2)) if n > 2 else nan
    return {"ccc": ccc, "ccc_ci": np.tanh(np.arctanh(ccc) + np.array([-reach, reach]))}


def correlations(a: Floats, b: Floats) -> dict[str, Any]:
    """Pearson, Spearman, and the least-squares line of A on B."""
    from scipy import stats

    if len(a) < 3 or np.ptp(a) == 0 or np.ptp(b) == 0:
        unknown = dict.fromkeys(("pearson", "pearson_p", "spearman", "slope", "intercept", "r_squared"), nan)
        return {**unknown, "pearson_ci": [nan, nan], "spearman_ci": [nan, nan]}
    pearson, line = stats.pearsonr(a, b), stats.linregress(b, a)
    return {
        "pearson": pearson.statistic,
        "pearson_p": pearson.pvalue,
        "pearson_ci": list(pearson.confidence_interval()),
        "spearman": _spearman(a, b),
        "spearman_ci": _spearman_interval(a, b),
        "slope": line.slope,
        "intercept": line.intercept,
        "r_squared": line.rvalue**2,
    }


def _spearman(a: Floats, b: Floats, axis: int = -1) -> Floats:
    from scipy.stats import rankdata

    x, y = (rankdata(values, axis=axis) - (values.shape[axis] + 1) / 2 for values in (a, b))
    return np.asarray((x * y).sum(axis) / np.sqrt((x * x).sum(axis) * (y * y).sum(axis)))


def _spearman_interval(a: Floats, b: Floats) -> list[float]:
    from scipy.stats import bootstrap

    if not 5 <= len(a) <= MAX_BOOTSTRAP_PAIRS:
        return [nan, nan]
    order, seeded = np.lexsort((a, b)), np.random.default_rng(0)  # The order of the rows must not matter.
    how = {"paired": True, "n_resamples": RESAMPLES, "batch": 250, "method": "BCa", "random_state": seeded}
    return list(bootstrap((a[order], b[order]), _spearman, **how).confidence_interval)
