"""Recognise a treadmill: the body stays put while both feet spend most of their time sliding one way."""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import norm, unit
from core_pkg.skeletons import RATE_HZ

MIN_BELT_M_S = 0.12
MAX_DRIFT_M_S = 0.4  # Of the body, over the belt's length.
MOST_PROGRESS = 0.7  # Of the feet along the belt, over its speed.
_SHORTEST_S = 1.5
_MOSTLY = 0.7  # The share of a window in which the body must stay put.
_FLAT_SDS = (-0.9, 0.3)  # Where along the belt a foot lies flat, in SDs from its mean place.
_SPAN = 5  # Samples over which a velocity is taken.
_WINDOW, _HOP = round(4 * RATE_HZ), round(0.5 * RATE_HZ)


def belt_velocity(ankles_m: Floats, speed_m_s: Floats) -> Floats | None:
    """[time, xy] of the belt, or None over ground."""
    staying = speed_m_s < MAX_DRIFT_M_S
    if staying.sum() < _SHORTEST_S * RATE_HZ:
        return None
    centres = np.arange(0, len(staying), _HOP)
    starts = np.clip(centres - _WINDOW // 2, 0, max(len(staying) - _WINDOW, 0))
    found = {
        start: _belt(ankles_m[start : start + _WINDOW])
        for start in set(starts)
        if staying[start : start + _WINDOW].mean() > _MOSTLY
    }
    if not any(velocity.any() for velocity in found.values()):
        return None
    belts_m_s = np.array([found.get(start, np.zeros(2)) for start in starts])
    return np.column_stack([np.interp(np.arange(len(staying)), centres, axis) for axis in belts_m_s.T])


def _belt(ankles_m: Floats) -> Floats:
    feet_m_s = (ankles_m[_SPAN:] - ankles_m[:-_SPAN]) * RATE_HZ / _SPAN
    known = np.isfinite(feet_m_s).all(axis=(1, 2))
    if known.sum() < RATE_HZ or norm(feet_m_s[known]).mean() < MIN_BELT_M_S:
        return np.zeros(2)
    feet_m_s, places_m = feet_m_s[known], (ankles_m[_SPAN:] + ankles_m[:-_SPAN])[known] / 2
    medians_m_s = np.median(feet_m_s, axis=0)
    direction = unit(medians_m_s.sum(axis=0))
    if (medians_m_s @ direction).min() < MIN_BELT_M_S:
        return np.zeros(2)
    # Over a belt, the swings make up for the sliding. Over ground, feet that mostly move also get somewhere.
    if (feet_m_s @ direction).mean() > MOST_PROGRESS * (medians_m_s @ direction).mean():
        return np.zeros(2)
    # The ankle rolls forwards at both ends of stance. It has the belt's own speed only in between.
    back_m = places_m @ direction
    back = (back_m - back_m.mean(axis=0)) / back_m.std(axis=0)
    flat = (back > _FLAT_SDS[0]) & (back < _FLAT_SDS[1]) & (feet_m_s @ direction > 0)
    return np.asarray(np.median(feet_m_s[flat], axis=0) if flat.any() else np.zeros(2))
