"""Tests of equal means that allow for many correlated measures, and for unequal spreads."""

from __future__ import annotations

from itertools import combinations
from math import comb

import numpy as np

from core_pkg.arrays import Floats

MAX_SPLITS = 20_000
# A few walks often agree by chance, and Welch's degrees of freedom then come out too high. So they are
# capped at what they would be if the smaller group had this many times the other's variance.
_SMALLER_GROUPS_VARIANCE = 1.5


def adjusted_p(before: Floats, after: Floats) -> Floats:
    """Per measure of [walk, measure], in which NaN is missing. Both tests must find a difference.

    The permutation test needs no normal distribution, but takes a wider spread for a shift. Welch's test is
    the other way about.
    """
    return np.asarray(np.maximum(permutation_p(before, after), _holm(_welch_p(before, after))))


def permutation_p(before: Floats, after: Floats) -> Floats:
    """Westfall and Young's step-down test. Whole walks change groups."""
    t = _welch_t(np.vstack([before, after]), _splits(len(before), len(after)))  # [split, measure]
    order = np.argsort(t[0])
    largest = np.maximum.accumulate(t[:, order], axis=1)
    p = (largest >= t[0, order] * (1 - 1e-9)).mean(axis=0)
    return np.asarray(np.maximum.accumulate(p[::-1])[::-1][np.argsort(order)])


def smallest_p(before: int, after: int) -> float:
    """What the clearest possible difference would reach with these numbers of walks."""
    return min((1 + (before == after)) / comb(before + after, before), 1.0)


def welch_degrees(errors: Floats, counts: Floats) -> Floats:
    """From the squared standard errors and the numbers of walks, both [group, ...]."""
    return np.asarray(errors.sum(axis=0) ** 2 / (errors**2 / (counts - 1)).sum(axis=0))


def _welch_p(before: Floats, after: Floats) -> Floats:
    from scipy.special import stdtr

    groups = (before, after)
    counts = np.array([np.isfinite(group).sum(axis=0) for group in groups], float)  # [group, measure]
    errors = np.array([np.nanvar(group, axis=0, ddof=1) for group in groups]) / counts
    supposed = np.where(counts < counts.max(axis=0), _SMALLER_GROUPS_VARIANCE, 1) / counts
    degrees = np.fmin(welch_degrees(errors, counts), welch_degrees(supposed, counts))
    difference = np.nanmean(after, axis=0) - np.nanmean(before, axis=0)
    p = 2 * stdtr(degrees, -abs(difference) / np.sqrt(errors.sum(axis=0)))
    return np.asarray(np.nan_to_num(p, nan=1.0))


def _holm(p: Floats) -> Floats:
    order = np.argsort(p)
    stepped = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.asarray(np.minimum(stepped, 1)[np.argsort(order)])


def _splits(before: int, after: int) -> Floats:
    """[split, walk] is 1 for the first group. The true split comes first."""
    total = before + after
    if comb(total, before) > MAX_SPLITS:
        true = np.repeat([1.0, 0.0], [before, after])
        return np.vstack(
            [true, np.random.default_rng(0).permuted(np.tile(true, (MAX_SPLITS - 1, 1)), axis=1)]
        )
    chosen = np.array(list(combinations(range(total), before)))
    splits = np.zeros((len(chosen), total))
    np.put_along_axis(splits, chosen, 1.0, axis=1)
    return splits


def _welch_t(values: Floats, splits: Floats) -> Floats:
    """Its size per split and measure; 0 where it is undefined."""
    known = np.isfinite(values)
    scaled = np.nan_to_num((values - np.nanmean(values, axis=0)) / np.nanstd(values, axis=0))
    means, errors = [], []
    for members in (splits, 1 - splits):
        n = members @ known
        means.append(members @ scaled / n)
        errors.append(
            np.where(n > 1, np.maximum(members @ scaled**2 / n - means[-1] ** 2, 1e-12) / (n - 1), np.nan)
        )
    return np.asarray(np.nan_to_num(abs(means[0] - means[1]) / np.sqrt(errors[0] + errors[1])))
