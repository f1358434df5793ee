"""A frame that moves shows as standing feet that all slide one way.

That is so on a treadmill, before a sensor that follows or pans with the walker, and in a file whose origin
is the pelvis. Only slides backwards and sideways count: trackers let a standing foot creep forwards, video
most of all.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, mean_present, median_present, norm, or_zero, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ
from gait_pkg.body.neighbours import neighbours
from gait_pkg.body.swings import Swings

FLAT_FOOT = (0.1, 0.6)  # The part of the other foot's swing in which a foot lies flat.
SPEED_SIGMA_S = 0.065
# Over fixed ground, most stances of at least one foot slide by less than these.
LEAST_BACKWARD_M_S = 0.05
LEAST_SIDEWAYS_M_S = 0.12
LEAST_SWINGS = 5
LEAST_SWAY_M = 0.01  # A pelvis that moves less is the origin, and not on a treadmill.
_LONGEST_STEP = round(1.5 * RATE_HZ)


def ground_velocity(
    feet_m: Floats, pelvis_m: Floats, forward: Floats, swings: Swings, *, stays_put: bool
) -> Floats | None:
    """[time, xy] at which the ground seems to move, or None where it lies still.

    The feet are [time, (left ankle, right ankle, left toe, right toe), xy]. A body that `stays_put` while it
    walks is on a treadmill, or is the origin itself.
    """
    if len(swings.sides) < LEAST_SWINGS:
        return None
    flat_m_s = _flat_foot_velocities(feet_m, swings)
    usual_m_s: Floats | None
    if stays_put and median_present(norm(pelvis_m - median_present(pelvis_m))) > LEAST_SWAY_M:
        # A belt is steady, so its speed can be smoothed twice.
        usual_m_s = mean_present(neighbours(median_present(neighbours(flat_m_s))), axis=0)
    else:
        usual_m_s = _camera_slides(feet_m, flat_m_s, forward, swings)
    if usual_m_s is None:
        return None
    samples = np.arange(len(feet_m))
    return np.column_stack([np.interp(samples, swings.firsts, axis) for axis in or_zero(usual_m_s).T])


def _camera_slides(feet_m: Floats, flat_m_s: Floats, forward: Floats, swings: Swings) -> Floats | None:
    """[swing, xy] of the ground before a camera that moves, or None if it does not."""
    # One foot passes the other along the true line of the walk, however the frame moves.
    left_lead_m = feet_m[:, 0] - feet_m[:, 1]
    ahead = unit((left_lead_m[swings.lasts] - left_lead_m[swings.firsts]) * (1 - 2 * swings.sides)[:, None])
    left = ahead[:, ::-1] * (-1, 1)
    across_m_s = dot(flat_m_s, left)
    sideways = any(_both_feet_slide(sign * across_m_s > LEAST_SIDEWAYS_M_S, swings) for sign in (1, -1))
    backwards = _both_feet_slide(dot(flat_m_s, ahead) < -LEAST_BACKWARD_M_S, swings)
    if not (backwards or sideways):
        return None

    usual_m_s = median_present(neighbours(across_m_s[:, None] * left))
    if backwards:
        stillest_m_s = _stillest_speeds(feet_m, forward, swings)
        by_side_m_s = np.where(swings.sides[:, None] == (0, 1), stillest_m_s[:, None], np.nan)
        # The foot that is seen better creeps less.
        along_m_s = np.fmin.reduce(median_present(neighbours(by_side_m_s)), axis=1)
        usual_m_s += along_m_s[:, None] * unit(mean_present(neighbours(ahead), axis=0))
    return usual_m_s


def _both_feet_slide(slides: Bools, swings: Swings) -> bool:
    """One foot alone may just be tracked badly."""
    sliding = np.bincount(swings.sides, slides, minlength=2)
    return bool((sliding > np.maximum(np.bincount(swings.sides, minlength=2) / 2, 1)).all())


def _flat_foot_velocities(ankles_m: Floats, swings: Swings) -> Floats:
    """[swing, xy] of the other foot."""
    frames = swings.lasts - swings.firsts
    starts, ends = (np.rint(swings.firsts + part * frames).astype(np.int64) for part in FLAT_FOOT)
    spans_s = np.where(ends > starts, ends - starts, np.nan) / RATE_HZ
    standing = 1 - swings.sides
    return np.asarray((ankles_m[ends, standing] - ankles_m[starts, standing]) / spans_s[:, None])


def _stillest_speeds(points_m: Floats, forward: Floats, swings: Swings) -> Floats:
    """[swing]: the forward speed of whichever point stands best, until the next swing.

    Ankle and toe take turns to stand still. A whole step also evens out the surge of a hip-centred frame.
    """
    speeds_m_s = smooth(dot(slope(points_m), forward[:, None]), SPEED_SIGMA_S * RATE_HZ) * RATE_HZ
    stillest_m_s = np.fmin.reduce(speeds_m_s, axis=1)
    samples = swings.firsts + np.arange(_LONGEST_STEP)[:, None]  # [frame, swing]
    within = samples < np.append(swings.firsts[1:], swings.lasts[-1])
    return median_present(np.where(within, stillest_m_s[samples * within], np.nan))
