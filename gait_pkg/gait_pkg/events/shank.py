"""A second sign of a foot off: the shank tilts furthest forwards just after the foot has left the floor.

It matters most where there are no toes, as in video. An ankle starts to move well before its foot lifts,
and by how much differs from person to person.
"""

from __future__ import annotations

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import dot, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs

TILT_SIGMA_S = 0.04
AFTER_OFF_S = 0.06  # From the foot off to the greatest tilt, in motion capture.
_SEARCHED = np.arange(-round(0.1 * RATE_HZ), round(0.3 * RATE_HZ) + 1)  # Samples from the start of the swing.


def shank_offs_s(legs: Legs) -> Floats:
    """[swing]; NaN without knees, or where the tilt has no peak in view."""
    positions_m, swings = legs.track.positions_m, legs.swings
    shanks_m = positions_m[:, j.KNEES] - positions_m[:, j.ANKLES]
    tilts_rad = np.arctan2(dot(shanks_m[..., :2], legs.forward[:, None]), shanks_m[..., 2])
    tilts_rad = smooth(np.where(legs.seen, tilts_rad, np.nan), TILT_SIGMA_S * RATE_HZ)

    samples = swings.firsts[:, None] + _SEARCHED  # [swing, sample]
    inside = (samples >= 0) & (samples < len(tilts_rad))
    windows_rad = np.where(inside, tilts_rad[samples * inside, swings.sides[:, None]], np.nan)
    peaks = np.clip(np.argmax(np.fmax(windows_rad, -np.pi), axis=1), 1, len(_SEARCHED) - 2)

    # The top of the parabola through the peak and its neighbours lies between samples.
    rows = np.arange(len(peaks))
    before, top, after = (windows_rad[rows, peaks + shift] for shift in (-1, 0, 1))
    between = (before - after) / np.minimum(2 * (before - 2 * top + after), -1e-12)
    between = np.where(np.abs(between) <= 0.5, between, np.nan)
    return np.asarray(legs.times_s[0] + (samples[rows, peaks] + between) / RATE_HZ - AFTER_OFF_S)
