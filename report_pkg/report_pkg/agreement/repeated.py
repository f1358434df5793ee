"""Agreement where each subject was measured several times."""

from __future__ import annotations

from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats, Ints

LIMIT_SDS = 1.96


def limits(bias: float, sd: float) -> dict[str, float]:
    return {"bias": bias, "sd": sd, "loa_low": bias - LIMIT_SDS * sd, "loa_high": bias + LIMIT_SDS * sd}


def replicate_variance(readings: Floats) -> float:
    """What averaging [subject, replicate] took from the variance of one reading (Bland and Altman 1999)."""
    counts = np.isfinite(readings).sum(axis=1)
    squares = np.nansum((readings - np.nanmean(readings, axis=1, keepdims=True)) ** 2)
    return float((1 - np.mean(1 / counts)) * squares / (counts - 1).sum()) if (counts > 1).any() else 0.0


def group_means(values: Floats, groups: Ints) -> Floats:
    return np.asarray(np.bincount(groups, values) / np.bincount(groups))


def repeated_measures(a: Floats, b: Floats, subjects: Ints, occasions: Ints) -> dict[str, Any]:
    """Subjects and occasions are numbered from 0, without gaps."""
    difference = a - b
    between, within, _ = _components(difference, subjects)
    return {
        "subjects": int(subjects.max()) + 1,
        **limits(float(difference.mean()), float(np.sqrt(between + within))),
        "sd_between": np.sqrt(between),
        "sd_within": np.sqrt(within),
        "ccc": _ccc_by_components(a, b, subjects, occasions),
        "ccc_u": _ccc_by_u_statistic(a, b, subjects, occasions),
    }


def _components(values: Floats, subjects: Ints, fitted: int = 1) -> tuple[float, float, float]:
    """By one-way ANOVA: the variance between and within subjects, and that of a mean over an occasion.

    `fitted` is the number of occasions whose means were taken out.
    """
    counts, means, total = np.bincount(subjects), group_means(values, subjects), len(values)
    n, degrees = len(counts), total - len(counts) - fitted + 1
    if n < 2:
        return nan, nan, nan
    within = ((values - means[subjects]) ** 2).sum() / degrees if degrees > 0 else 0.0
    mean_square = counts @ (means - values.mean()) ** 2 / (n - 1)
    between = max((mean_square - within) * (n - 1) / (total - counts @ counts / total), 0.0)
    shared = between / n if fitted > 1 else between * (counts @ counts) / total**2
    return float(between), float(within), float(shared + within * fitted / total)


def _ccc_by_components(a: Floats, b: Floats, subjects: Ints, occasions: Ints) -> float:
    """Carrasco, King and Chinchilli 2009. The pairs' means and differences separate the components."""
    fitted, difference = int(occasions.max()) + 1, a - b
    of_mean, of_difference = (
        _components(values - group_means(values, occasions)[occasions], subjects, fitted)
        for values in ((a + b) / 2, difference)
    )
    scatter = np.float64(sum(of_difference[:2]))
    covariance = sum(of_mean[:2]) - scatter / 4
    systematic = max(np.mean(group_means(difference, occasions)[occasions] ** 2) - of_difference[2], 0.0)
    return float(covariance / (covariance + (scatter + systematic) / 2))


def _ccc_by_u_statistic(a: Floats, b: Floats, subjects: Ints, occasions: Ints) -> float:
    """King, Chinchilli and Carrasco 2007, with equal weights. It needs one pair per subject and occasion."""
    cells = (int(subjects.max()) + 1) * (int(occasions.max()) + 1)
    if subjects.max() == 0 or not cells == len(a) == len(set(zip(subjects, occasions, strict=True))):
        return nan
    x, y = (group_means(values, occasions)[occasions] for values in (a, b))
    return float(1 - ((a - b) ** 2).sum() / ((a - x) ** 2 + (b - y) ** 2 + (x - y) ** 2).sum())
