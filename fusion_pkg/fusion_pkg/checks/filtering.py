"""Whether a tracker's jitter from frame to frame is gone, as after its own smoothing."""

from __future__ import annotations

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ

# White noise has a roughness of 1. Trackers differ in their noise, and one of the two measures suits each.
MIN_LEG_ROUGHNESS = 0.56  # A Kinect has 0.6 to 0.9, and after a smoothing of 0.7 about 0.45.
MIN_HIP_ROUGHNESS = 0.4  # A Kinect or video has about 0.6, and after that smoothing about 0.27.
_APART_FRAMES, _APART_S = 4, 0.1  # Whichever is longer.
_LEGS = [j.HIP_LEFT, j.HIP_RIGHT, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT]


def is_filtered(positions_m: Floats, rate_hz: float) -> bool:
    """By the jitter between neighbouring frames [row, joint, xyz], against that between frames further apart.

    The line between the hips has little motion of its own, so its frames can be further apart.
    """
    if len(positions_m) < RATE_HZ:
        return False
    legs_m = positions_m[:, _LEGS]
    across_m = positions_m[:, j.HIP_LEFT] - positions_m[:, j.HIP_RIGHT]
    apart = max(_APART_FRAMES, round(_APART_S * rate_hz))
    of_legs = _jitter_m(legs_m) / _jitter_m(legs_m[::2])
    of_hips = _jitter_m(across_m) / _jitter_m(across_m[::apart])
    return of_legs < MIN_LEG_ROUGHNESS or of_hips < MIN_HIP_ROUGHNESS


def _jitter_m(series_m: Floats) -> float:
    jitter_m = np.abs(np.diff(series_m, n=4, axis=0))  # The fourth difference leaves little true motion.
    jitter_m = jitter_m[np.isfinite(jitter_m)]
    if not jitter_m.any():
        return np.nan
    return float(np.sqrt(jitter_m).mean() ** 2)  # The roots keep a few jumps from deciding.
