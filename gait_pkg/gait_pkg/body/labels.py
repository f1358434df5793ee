"""Repairs of left and right that need a look ahead, which fusion does not have."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, mean_present, norm
from core_pkg.skeletons import Track

CROSSED_M = 0.03  # How far, on average, the left leg must lie to the right of the right one.
_LEFT, _RIGHT = [j.KNEE_LEFT, j.ANKLE_LEFT, j.FOOT_LEFT], [j.KNEE_RIGHT, j.ANKLE_RIGHT, j.FOOT_RIGHT]
FACING_AWAY = -0.3  # The cosine between the way that a body faces and its travel, when it walks backwards.
_WALKING_M_S = 0.25


def has_flips(track: Track) -> bool:
    """Fusion cannot tell a back from a front until the person moves, and then flips its labels."""
    left = body.leftward(track.positions_m)[:, :2]
    left = left[norm(left) > 0]
    return bool((dot(left[1:], left[:-1]) < 0).any())


def facing_forwards(track: Track) -> Track:
    mirrored = body.mirrored(track.positions_m)
    positions_m, quality = (
        body.swap_sides(values, mirrored) for values in (track.positions_m, track.quality)
    )
    return replace(track, positions_m=positions_m, quality=quality)


def exchanged_legs(track: Track, forward: Floats, speed_m_s: Floats, facing: Floats) -> Bools:
    """[time] where the legs alone carry each other's labels, as happens when one passes behind the other.

    Labels can change only where the legs jump or the walk breaks off. Between such moments, the side of the
    path that each leg is on says which it is.
    """
    knees_and_ankles_m = track.positions_m[:, _LEFT[:2], :2] - track.positions_m[:, _RIGHT[:2], :2]
    apart_m = mean_present(knees_and_ankles_m, axis=1)  # [time, xy] from the right leg to the left.
    leftward_m = apart_m[:, 1] * forward[:, 0] - apart_m[:, 0] * forward[:, 1]
    known = (speed_m_s > _WALKING_M_S) & (facing > FACING_AWAY) & np.isfinite(leftward_m)
    leftward_m = np.where(known, leftward_m, 0)
    if not (leftward_m < -CROSSED_M).any():
        return np.zeros(len(known), bool)

    jumps = dot(apart_m[1:], apart_m[:-1]) < 0
    breaks = np.append(False, jumps | (known[1:] != known[:-1]))
    breaks[1:-1] |= dot(apart_m[2:], apart_m[:-2]) < 0  # Resampling can spread a jump over two frames.
    stretches = np.cumsum(breaks)
    crossed = np.bincount(stretches, leftward_m) < -CROSSED_M * np.bincount(stretches, known)
    return np.asarray(crossed[stretches])


def with_legs_exchanged(track: Track, where: Bools) -> Track:
    positions_m, quality = track.positions_m.copy(), track.quality.copy()
    rows = np.flatnonzero(where)[:, None]
    for values in (positions_m, quality):
        values[rows, _LEFT + _RIGHT] = values[rows, _RIGHT + _LEFT]
    return replace(track, positions_m=positions_m, quality=quality)
