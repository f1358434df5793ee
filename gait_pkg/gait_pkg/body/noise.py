"""How noisy this recording is, and the part of the noise that moves the whole body at once.

Both come from third differences in time, which hold little of a walker's own movement.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from core_pkg.arrays import Floats
from core_pkg.signals import median_present, norm, or_zero, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning

_THIRD_DIFFERENCE_GAIN = 20  # By which it multiplies the variance of white noise.
_AS_COMPLEX = np.array([1, 1j])
_MEDIAN_RADIUS = np.sqrt(2 * np.log(2))  # Of a round normal distribution on a plane, in SDs.


def foot_noise_m(ankles_m: Floats) -> float:
    """The SD of one ankle's own error from frame to frame, from ankles [time, side, xy]."""
    if len(ankles_m) < 4:
        return 0.0
    between_m = ankles_m[:, 0] - ankles_m[:, 1]  # What the whole body shares cancels here.
    typical_m = median_present(norm(np.diff(between_m, n=3, axis=0)))
    return float(or_zero(typical_m / _MEDIAN_RADIUS / np.sqrt(2 * _THIRD_DIFFERENCE_GAIN)))


def body_jitter_m(pelvis_m: Floats, ankles_m: Floats) -> Floats:
    """[time, xy]: the error common to all joints, as when a video tracker guesses the distance.

    It is the pelvis's departure from an even path, as far as the feet shake along with it.
    """
    if len(pelvis_m) < 4:
        return np.zeros_like(pelvis_m)
    axis, along_m2, across_m2 = _shared_shaking(pelvis_m, ankles_m)
    # Jitter mostly lies along the line of sight. Across it, the pelvis truly sways, and the feet do not.
    departure_m = ((pelvis_m - _even_path_m(pelvis_m)) @ _AS_COMPLEX) * axis.conj()
    jitter_m = axis * (_share(along_m2) * departure_m.real + 1j * _share(across_m2) * departure_m.imag)
    return tuning.JITTER_SHARE * or_zero(np.column_stack([jitter_m.real, jitter_m.imag]))


def _share(shared_m2: Floats) -> Floats:
    """How much of the pelvis's unevenness is jitter."""
    squared_m4 = np.maximum(shared_m2, 0) ** 2
    return np.asarray(squared_m4 / (squared_m4 + tuning.SURGE_M**4))


def _shared_shaking(pelvis_m: Floats, ankles_m: Floats) -> tuple[NDArray[np.complex128], Floats, Floats]:
    """[time]: the main axis of the shaking that pelvis and feet share, and its variance along and across.

    With vectors as complex numbers, one product gives the sum of the two covariances. The other gives their
    difference, at twice the angle of the axis.
    """
    trunk_m = np.diff(pelvis_m, n=3, axis=0) @ _AS_COMPLEX
    feet_m = np.diff(ankles_m[:, 0] + ankles_m[:, 1], n=3, axis=0) @ _AS_COMPLEX / 2
    sums, differences = trunk_m * feet_m.conj(), trunk_m * feet_m
    divisors = np.maximum(_THIRD_DIFFERENCE_GAIN, np.abs(sums) / tuning.OUTLIER_M**2)
    products_m2 = np.full((len(pelvis_m), 3), np.nan)
    products_m2[2:-1] = np.column_stack([sums.real, differences.real, differences.imag]) / divisors[:, None]

    local_m2 = smooth(products_m2, RATE_HZ)
    sum_m2, difference_m2 = local_m2[:, 0], norm(local_m2[:, 1:])
    axis = np.exp(0.5j * np.arctan2(local_m2[:, 2], local_m2[:, 1]))
    return axis, (sum_m2 + difference_m2) / 2, (sum_m2 - difference_m2) / 2


def _even_path_m(pelvis_m: Floats) -> Floats:
    """A straight line fitted around each moment. Unlike a running mean, it does not lag at the ends."""
    ticks = np.where(np.isnan(pelvis_m[:, :1]), np.nan, np.arange(len(pelvis_m))[:, None])
    means = smooth(np.hstack([ticks, ticks**2, pelvis_m, ticks * pelvis_m]), tuning.PATH_SIGMA_S * RATE_HZ)
    mean_tick, mean_square, mean_m, mean_product = means[:, :1], means[:, 1:2], means[:, 2:4], means[:, 4:]
    per_tick_m = (mean_product - mean_tick * mean_m) / np.maximum(mean_square - mean_tick**2, 1)
    return np.asarray(mean_m + per_tick_m * (ticks - mean_tick))
