"""Small operations on evenly sampled signals with gaps. Time is the first axis, and NaN is missing."""

from __future__ import annotations

from functools import cache

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints

_SD_PER_MEDIAN_DEVIATION = 1.4826


def norm(vectors: Floats) -> Floats:
    """Lengths along the last axis; several times quicker than numpy.linalg.norm on short vectors."""
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def dot(a: Floats, b: Floats) -> Floats:
    """Along the last axis. NumPy sums slowly along a short axis, so two or three terms are added by hand."""
    products = np.multiply(a, b)
    if products.shape[-1] == 3:
        return np.asarray(products[..., 0] + products[..., 1] + products[..., 2])
    if products.shape[-1] == 2:
        return np.asarray(products[..., 0] + products[..., 1])
    return np.asarray(products.sum(axis=-1))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(norm(vectors), 1e-9)[..., None])


def mean_present(values: Floats, axis: int) -> Floats:
    """numpy.nanmean without its warning about empty slices."""
    present = np.isfinite(values)
    count = present.sum(axis)
    return np.asarray(np.where(present, values, 0).sum(axis) / np.where(count, count, np.nan))


def median_present(values: Floats) -> Floats:
    """numpy.nanmedian over the first axis, which must not be empty; quicker, and without its warning."""
    ordered, count = np.sort(values, axis=0), np.isfinite(values).sum(axis=0, keepdims=True)
    return np.asarray(
        np.take_along_axis(ordered, np.concatenate([(count - 1) // 2, count // 2]), 0).mean(axis=0)
    )


def robust_sd(values: Floats) -> float:
    """The standard deviation of normal values, from their median distance to their median."""
    return _SD_PER_MEDIAN_DEVIATION * float(np.median(np.abs(values - np.median(values))))


def robust_weight(error: Floats, half_weight: float | Floats) -> Floats:
    """Cauchy's weight for the size of an error: 1 for none or an unknown one, and a half at `half_weight`."""
    return np.asarray(1 / (1 + np.square(np.fmax(error, 0) / half_weight)))


@cache
def _gaussian(sigma: float) -> Floats:
    reach = int(np.ceil(2.5 * sigma))
    return np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)


def smooth(values: Floats, sigma_samples: float) -> Floats:
    """A Gaussian mean of the samples that are present; NaN where none is near."""
    kernel, flat = _gaussian(sigma_samples), values.reshape(len(values), -1)
    present, centre = np.isfinite(flat), slice(len(kernel) // 2, len(kernel) // 2 + len(flat))
    columns = np.vstack([np.where(present, flat, 0).T, present.T])
    sums, weights = np.array([np.convolve(c, kernel)[centre] for c in columns]).reshape(2, -1, len(flat))
    return np.asarray((sums / np.where(weights > 0, weights, np.nan)).T.reshape(values.shape))


def slope(values: Floats) -> Floats:
    """Change per sample, by central differences."""
    if len(values) < 2:
        return np.full_like(values, np.nan)
    return np.concatenate(
        [values[1:2] - values[:1], (values[2:] - values[:-2]) / 2, values[-1:] - values[-2:-1]]
    )


def runs(flags: Bools) -> Ints:
    """[run, (start, end)] of every stretch of True; the end is exclusive."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def bridge(values: Floats, longest_samples: int) -> Floats:
    """Fill inner gaps of [time, column] up to a length, on a cubic that meets both ends' slopes."""
    filled = values.copy()
    for start, end in runs(np.isnan(values[:, 0])).tolist():
        if start == 0 or end == len(values) or end - start > longest_samples:
            continue
        span, before, after = end - start + 1, values[start - 1], values[end]
        slopes = np.array([before - values[max(start - 3, 0)], values[min(end + 2, len(values) - 1)] - after])
        bends = np.nan_to_num(slopes * span / 2 - (after - before))
        u = np.arange(1, span)[:, None] / span
        filled[start:end] = before + u * (after - before) + u * (1 - u) * ((1 - u) * bends[0] - u * bends[1])
    return filled


def hold(values: Floats, valid: Bools) -> Floats:
    """Replace invalid samples by the last valid one, or by the first valid one before that exists."""
    return values[np.maximum.accumulate(np.where(valid, np.arange(len(valid)), np.argmax(valid)))]
