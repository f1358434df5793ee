"""How noisy this recording is, and the part of the noise that moves the whole body at once.

Both come from third differences in time, which hold little of a walker's own movement.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import dot, median_present, norm, smooth
from core_pkg.skeletons import RATE_HZ

_THIRD_DIFFERENCE_GAIN = 20.0  # By which it multiplies the variance of white noise.
_MEDIAN_RADIUS = 1.177  # Of a round normal distribution on a plane, in SDs.
SHARED_SIGMA_S = 1.0  # Jitter grows with distance from a camera, so its size is found locally.
SURGE_M = 0.008  # Jitter of this size hides the trunk's own surge within a step.
PATH_SIGMA_S = 0.55  # Over this time, a trunk travels evenly.
_LARGEST_JITTER_M = 0.03  # Counting no frame as more than this keeps a single jump from passing as jitter.


def foot_noise_m(ankles_m: Floats) -> float:
    """The SD of one ankle's own error from frame to frame, from ankles [time, side, xy]."""
    if len(ankles_m) < 4:
        return 0.0
    between_m = ankles_m[:, 0] - ankles_m[:, 1]  # What the whole body shares cancels here.
    typical_m = median_present(norm(np.diff(between_m, n=3, axis=0)))
    return float(np.nan_to_num(typical_m / _MEDIAN_RADIUS / np.sqrt(2 * _THIRD_DIFFERENCE_GAIN)))


def body_jitter_m(pelvis_m: Floats, ankles_m: Floats) -> Floats:
    """[time, xy]: the error common to all joints, as when a video tracker guesses the distance.

    It is the pelvis's departure from an even path, as far as the feet shake along with it.
    """
    if len(pelvis_m) < 4:
        return np.zeros_like(pelvis_m)
    shared_m2 = _shared_variance_m2(pelvis_m, ankles_m)
    share = shared_m2**2 / (shared_m2**2 + SURGE_M**4)
    return np.asarray(np.nan_to_num(share[:, None] * (pelvis_m - _even_path_m(pelvis_m))))


def _shared_variance_m2(pelvis_m: Floats, ankles_m: Floats) -> Floats:
    """[time]: the local covariance of the pelvis's and the feet's shaking."""
    trunk_m = np.diff(pelvis_m, n=3, axis=0)
    feet_m = np.diff(ankles_m[:, 0] + ankles_m[:, 1], n=3, axis=0) / 2
    products_m2 = np.full(len(pelvis_m), np.nan)
    products_m2[2:-1] = dot(trunk_m, feet_m) / _THIRD_DIFFERENCE_GAIN
    products_m2 = np.clip(products_m2, -(_LARGEST_JITTER_M**2), _LARGEST_JITTER_M**2)
    return np.asarray(np.maximum(smooth(products_m2, SHARED_SIGMA_S * RATE_HZ), 0))


def _even_path_m(pelvis_m: Floats) -> Floats:
    """A straight line fitted around each moment. Unlike a running mean, it does not lag at the ends."""
    ticks = np.where(np.isnan(pelvis_m[:, :1]), np.nan, np.arange(len(pelvis_m))[:, None])
    means = smooth(np.hstack([ticks, ticks**2, pelvis_m, ticks * pelvis_m]), PATH_SIGMA_S * RATE_HZ)
    mean_tick, mean_square, mean_m, mean_product = means[:, :1], means[:, 1:2], means[:, 2:4], means[:, 4:]
    per_tick_m = (mean_product - mean_tick * mean_m) / np.maximum(mean_square - mean_tick**2, 0.1)
    return np.asarray(mean_m + per_tick_m * (ticks - mean_tick))
