"""Small operations on evenly sampled signals with gaps. Time is the first axis, and NaN is missing."""

from __future__ import annotations

from functools import cache

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints

SD_PER_MEDIAN_DEVIATION = 1.4826


def norm(vectors: Floats) -> Floats:
    """Lengths along the last axis; several times quicker than numpy.linalg.norm on short vectors."""
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def dot(a: Floats, b: Floats) -> Floats:
    """Along the last axis. NumPy sums slowly along a short axis, so two or three terms are added by hand."""
    products = np.multiply(a, b)
    if products.shape[-1] not in (2, 3):
        return np.asarray(products.sum(axis=-1))
    total = products[..., 0] + products[..., 1]
    if products.shape[-1] == 3:
        total += products[..., 2]
    return np.asarray(total)


def cross(forward: Floats, vectors: Floats) -> Floats:
    """Of [..., xy]: how far the vectors point to the left of `forward`, times its length."""
    return np.asarray(forward[..., 0] * vectors[..., 1] - forward[..., 1] * vectors[..., 0])


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(norm(vectors), 1e-9)[..., None])


def or_zero(values: Floats) -> Floats:
    """Zero for what is missing; five times as quick as numpy.nan_to_num on short signals."""
    return np.where(np.isnan(values), 0, values)


def mean_present(values: Floats, axis: int) -> Floats:
    """numpy.nanmean without its warning about empty slices."""
    present = np.isfinite(values)
    if values.size and np.count_nonzero(present) == values.size:
        return np.asarray(np.divide(values.sum(axis), values.shape[axis], dtype=float))
    count = present.sum(axis)
    return np.asarray(np.where(present, values, 0).sum(axis) / np.where(count, count, np.nan))


def means_between(values: Floats, starts: Ints, ends: Ints) -> Floats:
    """[stretch, ...] from [time, ...], of the samples that are present. The ends are exclusive."""
    present = np.isfinite(values)
    if np.count_nonzero(present) == values.size:
        counts: Floats | Ints = (ends - starts).reshape(-1, *[1] * (values.ndim - 1))
    else:
        values, counts = np.where(present, values, 0), _sums_between(present, starts, ends)
    return np.asarray(_sums_between(values, starts, ends) / np.where(counts, counts, np.nan))


def _sums_between(values: Floats | Bools, starts: Ints, ends: Ints) -> Floats:
    totals = np.zeros((len(values) + 1, *values.shape[1:]))
    values.cumsum(axis=0, dtype=float, out=totals[1:])
    return np.asarray(totals[ends] - totals[starts])


def median_present(values: Floats) -> Floats:
    """numpy.nanmedian over the first axis, which must not be empty; quicker, and without its warning."""
    ordered = np.sort(values, axis=0)  # NaN comes last.
    present = np.isfinite(ordered)
    count = int(np.count_nonzero(present))
    if values.ndim == 1 or count == values.size:  # Then all columns have their middle in one place.
        count = min(count, len(values))
        return np.asarray((ordered[(count - 1) // 2] + ordered[count // 2]) / 2)
    counts = present.sum(axis=0).ravel()
    flat, columns = ordered.reshape(len(values), -1), np.arange(len(counts))
    medians = (flat[(counts - 1) // 2, columns] + flat[counts // 2, columns]) / 2
    return np.asarray(medians.reshape(values.shape[1:]))


def robust_sd(values: Floats) -> float:
    """The standard deviation of normal values, from their median distance to their median."""
    return SD_PER_MEDIAN_DEVIATION * float(median_present(np.abs(values - median_present(values))))


def robust_weight(error: Floats, half_weight: float | Floats) -> Floats:
    """Cauchy's weight for the size of an error: 1 for none or an unknown one, and a half at `half_weight`."""
    return np.asarray(1 / (1 + np.square(np.fmax(error, 0) / half_weight)))


@cache
def _gaussian(sigma: float) -> Floats:
    reach = int(np.ceil(2.5 * sigma))
    return np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)


def smooth(values: Floats, sigma_samples: float) -> Floats:
    """A Gaussian mean of the samples that are present; NaN where none is near."""
    kernel = _gaussian(sigma_samples)
    columns = values.reshape(len(values), -1).T
    present = np.isfinite(columns)
    if np.count_nonzero(present) == present.size:  # Then one column of weights serves all.
        means = _convolved(columns, kernel) / _convolved(present[:1], kernel)
    else:
        weights = _convolved(present, kernel)
        means = _convolved(np.where(present, columns, 0), kernel) / np.where(weights > 0, weights, np.nan)
    return np.asarray(means.T.reshape(values.shape))


def _convolved(columns: Floats | Bools, kernel: Floats) -> Floats:
    """Each of [column, time] with a symmetric kernel, as if zeros lay beyond its ends."""
    count, length = columns.shape
    reach = min(len(kernel) // 2, length)
    kernel = kernel[len(kernel) // 2 - reach :][: 2 * reach + 1]
    # One call serves all, when they lie end to end with zeros between.
    padded = np.zeros((count + 1, reach + length))
    padded[:count, reach:] = columns
    sums = np.correlate(padded.ravel()[: count * (reach + length) + 2 * reach], kernel)
    return np.asarray(sums.reshape(count, -1)[:, :length])


def slope(values: Floats) -> Floats:
    """Change per sample, by central differences."""
    if len(values) < 2:
        return np.full_like(values, np.nan)
    return np.concatenate(
        [values[1:2] - values[:1], (values[2:] - values[:-2]) / 2, values[-1:] - values[-2:-1]]
    )


def runs(flags: Bools) -> Ints:
    """[run, (start, end)] of every stretch of True; the end is exclusive."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    (edges,) = (padded[1:] != padded[:-1]).nonzero()
    return np.asarray(edges.reshape(-1, 2))


def bridge(values: Floats, longest_samples: int) -> Floats:
    """Fill inner gaps of [time, column] up to a length, on a cubic that meets both ends' slopes."""
    filled = values.copy()
    for start, end in runs(np.isnan(values[:, 0])).tolist():
        if start == 0 or end == len(values) or end - start > longest_samples:
            continue
        span, before, after = end - start + 1, values[start - 1], values[end]
        slopes = np.array([before - values[max(start - 3, 0)], values[min(end + 2, len(values) - 1)] - after])
        rise = after - before
        bends = slopes * (span / 2) - rise
        bends[np.isnan(bends)] = 0
        filled[start:end] = before + _cubic_shares(span) @ np.array([rise, *bends])
    return filled


@cache
def _cubic_shares(span: int) -> Floats:
    """[inner sample, 3]: how much of a gap's rise, and of the bend at its start and end, each sample gets."""
    u = np.arange(1, span) / span
    return np.column_stack([u, u * (1 - u) ** 2, -(u**2) * (1 - u)])


def hold(values: Floats, valid: Bools) -> Floats:
    """Replace invalid samples by the last valid one, or by the first valid one before that exists."""
    return values[np.maximum.accumulate(np.where(valid, np.arange(len(valid)), np.argmax(valid)))]
