"""Recognise a treadmill: the body stays put while both feet spend most of their time sliding one way."""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import norm, slope, unit
from core_pkg.skeletons import RATE_HZ

MIN_BELT_M_S = 0.12
_WINDOW, _HOP = round(4 * RATE_HZ), round(0.5 * RATE_HZ)


def belt_velocity(ankles_m: Floats, body_m_s: Floats) -> Floats | None:
    """[time, xy] of the belt, or None over ground."""
    staying = norm(body_m_s) < 0.15
    if staying.sum() < 1.5 * RATE_HZ:
        return None
    feet_m_s = slope(ankles_m) * RATE_HZ
    centres = np.arange(0, len(staying), _HOP)
    starts = np.clip(centres - _WINDOW // 2, 0, max(len(staying) - _WINDOW, 0))
    found = {
        s: _belt(feet_m_s[s : s + _WINDOW]) for s in set(starts) if staying[s : s + _WINDOW].mean() > 0.7
    }
    if not any(velocity.any() for velocity in found.values()):
        return None
    belts_m_s = np.array([found.get(start, np.zeros(2)) for start in starts])
    return np.column_stack([np.interp(np.arange(len(staying)), centres, axis) for axis in belts_m_s.T])


def _belt(feet_m_s: Floats) -> Floats:
    feet_m_s = feet_m_s[np.isfinite(feet_m_s).all(axis=(1, 2))]
    if len(feet_m_s) < RATE_HZ or norm(feet_m_s).mean() < MIN_BELT_M_S:
        return np.zeros(2)
    medians = np.median(feet_m_s, axis=0)
    direction = unit(medians.sum(axis=0))
    if (medians @ direction).min() < MIN_BELT_M_S:
        return np.zeros(2)
    # The ankle rolls forwards at both ends of stance, so only the faster sliding is the belt's own speed.
    sliding_m_s = feet_m_s[feet_m_s @ direction > 0.8 * (medians @ direction).mean()]
    return np.asarray(np.median(sliding_m_s, axis=0))
