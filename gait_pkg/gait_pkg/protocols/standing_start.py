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
_FOOT_OFF_M = 0.06  # How far the ankle has rolled forwards when the toes leave the floor.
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
    for i, (start, end) in enumerate(spells):
        until = spells[i + 1][0] + 1 if i + 1 < len(spells) else len(ankles_m)
        place_m = median_present(ankles_m[max(start, end - round(RATE_HZ)) : end + _STILL_SAMPLES // 2])
        moved_m = norm(ankles_m[end - 1 : until] - place_m)  # [time, side]
        if (moved_m > _AWAY_M).any():
            off_s = _foot_off_s(moved_m, legs.times_s[end - 1 : until])
            stands.append(Stand(float(legs.times_s[start]), place_m, *off_s))
    return stands


def _still(ankles_m: Floats, pelvis_m: Floats) -> Bools:
    """[time] from which the person keeps still for _STILL_SAMPLES. One visible ankle will do."""
    ankle_moves_m = norm(ankles_m[_STILL_SAMPLES:] - ankles_m[:-_STILL_SAMPLES])
    pelvis_moves_m = norm(pelvis_m[_STILL_SAMPLES:] - pelvis_m[:-_STILL_SAMPLES])
    return np.asarray((np.fmax(*ankle_moves_m.T) < _STILL_ANKLE_M) & (pelvis_moves_m < _STILL_PELVIS_M))


def _foot_off_s(moved_m: Floats, times_s: Floats) -> tuple[float, float]:
    """From how far each ankle [time, side] is from where it stood."""
    further_m = np.fmax(*moved_m.T)
    away = int(np.argmax(further_m > _AWAY_M))
    before = int(np.flatnonzero(further_m[:away] < _FOOT_OFF_M).max(initial=0))
    after = before + 1 + int(np.argmax(np.isfinite(further_m[before + 1 :])))
    if after - before > 2:
        return float(times_s[before]), float(times_s[after])
    off_s = float(np.interp(_FOOT_OFF_M, np.nan_to_num(further_m[[before, after]]), times_s[[before, after]]))
    return off_s, off_s
