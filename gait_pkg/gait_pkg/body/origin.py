"""A frame that moves shows as standing feet that all slide one way.

That is so on a treadmill, before a sensor that follows or pans with the walker, and in a file whose origin
is the pelvis. Only slides backwards and sideways count: trackers let a standing foot creep forwards, video
most of all.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.signals import dot, median_present, norm
from core_pkg.skeletons import RATE_HZ
from gait_pkg.body.neighbours import neighbours
from gait_pkg.body.swings import Swings

FLAT_FOOT = (0.1, 0.6)  # The part of the other foot's swing in which a foot lies flat.
LEAST_SLIDE_M_S = 0.12  # Over fixed ground, the usual slide stays well below this.
LEAST_SWINGS = 5


def ground_velocity(ankles_m: Floats, forward: Floats, swings: Swings, *, on_belt: bool) -> Floats | None:
    """[time, xy] at which the ground seems to move, or None where it lies still."""
    if len(swings.sides) < LEAST_SWINGS:
        return None
    starts, ends = (np.rint(swings.firsts + part * (swings.lasts - swings.firsts)) for part in FLAT_FOOT)
    starts, ends = starts.astype(np.int64), ends.astype(np.int64)
    slides_m_s = _slides_m_s(ankles_m, 1 - swings.sides, starts, ends)
    if not on_belt:
        creep_m_s = np.maximum(dot(slides_m_s, forward[starts]), 0)
        slides_m_s = slides_m_s - creep_m_s[:, None] * forward[starts]
    usual_m_s = np.nan_to_num(median_present(neighbours(slides_m_s)))
    if not on_belt and np.median(norm(usual_m_s)) < LEAST_SLIDE_M_S:
        return None
    samples = np.arange(len(ankles_m))
    return np.column_stack([np.interp(samples, starts, axis) for axis in usual_m_s.T])


def _slides_m_s(ankles_m: Floats, sides: Ints, starts: Ints, ends: Ints) -> Floats:
    """[swing, xy]"""
    spans_s = np.where(ends > starts, ends - starts, np.nan) / RATE_HZ
    return np.asarray((ankles_m[ends, sides] - ankles_m[starts, sides]) / spans_s[:, None])
