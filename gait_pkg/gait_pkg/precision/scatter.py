"""How well a few steps fix each side's mean, given that neighbouring steps are not independent."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import or_zero

_FEWEST_DEGREES = 2


@dataclass(frozen=True, eq=False)
class Scatter:
    covariance: Floats  # [column, side, side] of the sides' means; NaN where it is unknown.
    degrees: Ints  # [column] Of freedom.

    def standard_error(self, weights: Floats) -> Floats:
        """[column] Of the sum of the sides' means, weighted by [column, side]."""
        variance = np.einsum("ca,cab,cb->c", weights, self.covariance, weights)
        return np.asarray(np.sqrt(np.maximum(variance, 0)))


def scatter_of(values: Floats, sides: Ints, follows: Bools, correlations: Floats, usual: Floats) -> Scatter:
    """`values` is [step, column] with NaN for unknown, and `sides` is 0 or 1 per step.

    `follows` says of each step but the first whether it begins where the one before it ends. `correlations`
    is [column, lag]: that of a value with the next, and with the next but one, in such an unbroken run.
    `usual` [column] is the SD that stands in as far as the steps are too few to show their own.
    """
    member = np.isfinite(values)[:, :, None] & (sides[:, None, None] == [0, 1])  # [step, column, side]
    counts = member.sum(axis=0)
    shares = member / np.maximum(counts, 1)  # What each step adds to each side's mean.
    pattern = _covariance_at_unit_variance(shares, follows, correlations)

    filled = or_zero(values)[:, :, None]
    side_means = (shares * filled).sum(axis=0)
    squares = (member * (filled - side_means) ** 2).sum(axis=(0, 2))
    # What that sum would come to at a variance of 1. For independent steps it is the degrees of freedom.
    expected = (counts * (1 - np.diagonal(pattern, axis1=1, axis2=2))).sum(axis=1)
    degrees = np.maximum(counts - 1, 0).sum(axis=1)

    lacking = np.maximum(_FEWEST_DEGREES - degrees, 0)
    variance = (squares + lacking * usual**2) / (expected + lacking)
    degrees += lacking
    return Scatter(variance[:, None, None] * pattern, degrees)


def _covariance_at_unit_variance(shares: Floats, follows: Bools, correlations: Floats) -> Floats:
    """[column, side, side]"""
    pattern = np.einsum("sca,scb->cab", shares, shares)
    for lag, linked in ((1, follows), (2, follows[:-1] & follows[1:])):
        pairs = np.einsum("sca,scb->cab", shares[:-lag][linked], shares[lag:][linked])
        pattern += correlations[:, lag - 1, None, None] * (pairs + pairs.swapaxes(1, 2))
    return np.asarray(pattern)
