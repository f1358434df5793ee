"""Recognise a treadmill: the body stays put while both feet spend most of their time sliding one way."""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import dot, mean_present, median_present, norm, or_zero, unit
from core_pkg.skeletons import RATE_HZ

MIN_BELT_M_S = 0.12
MAX_DRIFT_M_S = 0.4  # Of the body, over the belt's length.
MOST_PROGRESS = 0.7  # Of the feet along the belt, over its speed.
_SHORTEST_S = 1.5
_MOSTLY = 0.7  # The share of a window in which the body must stay put.
_FLAT_SDS = (-0.9, 0.3)  # Where along the belt a foot lies flat, in SDs from its mean place.
_SPAN = 5  # Samples over which a velocity is taken.
_WINDOW, _HOP = round(4 * RATE_HZ), round(0.5 * RATE_HZ)
_WINDOWS_AT_ONCE = 64  # An hour has 7200, which would fill much memory together.


def belt_velocity(ankles_m: Floats, speed_m_s: Floats) -> Floats | None:
    """[time, xy] of the belt, or None over ground."""
    staying = speed_m_s < MAX_DRIFT_M_S
    if staying.sum() < _SHORTEST_S * RATE_HZ:
        return None
    centres = np.arange(0, len(staying), _HOP)
    starts = np.clip(centres - _WINDOW // 2, 0, max(len(staying) - _WINDOW, 0))
    windows = starts[:, None] + np.arange(min(_WINDOW, len(staying)))  # [window, sample]
    belts_m_s = np.zeros((len(windows), 2))
    tried = np.flatnonzero(staying[windows].mean(axis=1) > _MOSTLY)
    for first in range(0, len(tried), _WINDOWS_AT_ONCE):
        some = tried[first : first + _WINDOWS_AT_ONCE]
        belts_m_s[some] = _belts(ankles_m[windows[some].T])
    if not belts_m_s.any():
        return None
    return np.column_stack([np.interp(np.arange(len(staying)), centres, axis) for axis in belts_m_s.T])


def _belts(ankles_m: Floats) -> Floats:
    """[window, xy] from [sample, window, side, xy]. It is zero where there is no belt."""
    feet_m_s = (ankles_m[_SPAN:] - ankles_m[:-_SPAN]) * RATE_HZ / _SPAN
    speeds_m_s = norm(feet_m_s)
    unknown = np.isnan(speeds_m_s[..., 0] + speeds_m_s[..., 1])  # Unless both feet are seen.
    feet_m_s[unknown] = speeds_m_s[unknown] = np.nan
    walking = ((~unknown).sum(axis=0) >= RATE_HZ) & (_mean(speeds_m_s) >= MIN_BELT_M_S)

    medians_m_s = median_present(feet_m_s)
    direction = unit(medians_m_s.sum(axis=1))[:, None]
    usual_m_s, along_m_s = dot(medians_m_s, direction), dot(feet_m_s, direction)
    sliding = usual_m_s.min(axis=1) >= MIN_BELT_M_S
    # Over a belt, the swings make up for the sliding. Over ground, feet that mostly move also get somewhere.
    getting_nowhere = _mean(along_m_s) <= MOST_PROGRESS * usual_m_s.mean(axis=1)

    # The ankle rolls forwards at both ends of stance. It has the belt's own speed only in between.
    back_m = dot(ankles_m[_SPAN:] + ankles_m[:-_SPAN], direction) / 2
    back_m[unknown] = np.nan
    back_m -= mean_present(back_m, axis=0)
    sd_m = np.sqrt(mean_present(back_m**2, axis=0))
    flat = (back_m > _FLAT_SDS[0] * sd_m) & (back_m < _FLAT_SDS[1] * sd_m) & (along_m_s > 0)
    feet_m_s[~flat] = np.nan
    belts_m_s = median_present(np.concatenate([feet_m_s[:, :, 0], feet_m_s[:, :, 1]]))
    return np.where((walking & sliding & getting_nowhere)[:, None], or_zero(belts_m_s), 0)


def _mean(values: Floats) -> Floats:
    """[window] from [sample, window, side]."""
    return np.asarray(mean_present(values, axis=0).mean(axis=1))
