"""Where a walker stood before a timed walk, and when they left."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.signals import median_present, norm, runs, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs

# A slow walker's feet both rest for a moment after each step, but the pelvis goes on.
_STILL_SAMPLES = round(0.2 * RATE_HZ)
_STILL_ANKLE_M, _STILL_PELVIS_M = 0.04, 0.02
_MOVING_M, _SWINGING_M = 0.07, 0.15  # Of the first ankle to leave.
_LONGEST_LIFT_S = 0.3
_AWAY_M = 0.3  # Less is a shuffle on the spot.


@dataclass(frozen=True, eq=False)
class Stand:
    """One spell of standing that ends in walking."""

    from_s: float
    ankles_m: Floats  # [side, xy]
    # The first foot left between these two times. They are equal if that was seen.
    earliest_off_s: float
    latest_off_s: float


def stands_of(legs: Legs) -> list[Stand]:
    """In order of time."""
    ankles_m = np.where(legs.seen[..., None], smooth(legs.ankles_m, 1.0), np.nan)
    spells = runs(_still(ankles_m, smooth(legs.pelvis_m, 1.5))).tolist()
    stands = []
    arrived = None  # Noise and shuffling break one stand into several spells.
    for i, (start, end) in enumerate(spells):
        arrived = start if arrived is None else arrived
        until = spells[i + 1][0] + 1 if i + 1 < len(spells) else len(ankles_m)
        place_m = median_present(ankles_m[max(start, end - round(RATE_HZ)) : end + _STILL_SAMPLES // 2])
        moved_m = norm(ankles_m[end - 1 : until] - place_m)  # [time, side]
        if (moved_m > _AWAY_M).any():
            off_s = _foot_off_s(moved_m, legs.times_s[end - 1 : until])
            stands.append(Stand(float(legs.times_s[arrived]), place_m, *off_s))
            arrived = None
    return stands


def _still(ankles_m: Floats, pelvis_m: Floats) -> Bools:
    """[time] from which the person keeps still for _STILL_SAMPLES. One visible ankle will do."""
    ankle_moves_m = norm(ankles_m[_STILL_SAMPLES:] - ankles_m[:-_STILL_SAMPLES])
    pelvis_moves_m = norm(pelvis_m[_STILL_SAMPLES:] - pelvis_m[:-_STILL_SAMPLES])
    return np.asarray((np.fmax(*ankle_moves_m.T) < _STILL_ANKLE_M) & (pelvis_moves_m < _STILL_PELVIS_M))


def _foot_off_s(moved_m: Floats, times_s: Floats) -> tuple[float, float]:
    """The earliest and latest time, from how far each ankle [time, side] is from where it stood."""
    further_m = np.fmax(*moved_m.T)
    away = int(np.argmax(further_m > _AWAY_M))
    stood_s, moving_s = _passing_s(further_m[: away + 1], times_s, _MOVING_M)
    if stood_s < moving_s:
        return stood_s, moving_s
    # The first centimetres drown in noise. They take about as long as the next eight.
    _, swinging_s = _passing_s(further_m[: away + 1], times_s, _SWINGING_M)
    off_s = moving_s - min(swinging_s - moving_s, _LONGEST_LIFT_S)
    return off_s, off_s


def _passing_s(moved_m: Floats, times_s: Floats, mark_m: float) -> tuple[float, float]:
    """When the mark was last passed: twice the same time, or else the ends of the gap that hid it."""
    before = int(np.flatnonzero(moved_m < mark_m).max(initial=0))
    after = min(before + 1, len(moved_m) - 1)
    after += int(np.argmax(np.isfinite(moved_m[after:])))
    if after - before > 2:
        return float(times_s[before]), float(times_s[after])
    at_s = float(np.interp(mark_m, np.nan_to_num(moved_m[[before, after]]), times_s[[before, after]]))
    return at_s, at_s
