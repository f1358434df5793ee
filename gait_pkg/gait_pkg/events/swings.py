"""The swings of a walk, from the ankles passing each other. Detectors then time each one's events."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.signals import dot, runs, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import MOVING_M_S, Legs

LONGEST_SWING_S = 1.0
MIN_SWING = 0.07  # Of leg length: how much one foot must gain on the other.
MIN_SWING_OF_PACE_S = 0.25  # And no less than the body travels in this time, which noise at speed can reach.


@dataclass(frozen=True, eq=False)
class Swings:
    """Samples at which each swinging foot is furthest behind the other and furthest ahead of it."""

    sides: Ints  # 0 is left.
    behind: Ints
    ahead: Ints


def find_swings(legs: Legs) -> Swings:
    separation_m = legs.separation_m
    smoothed_m = np.where(np.isnan(separation_m), np.nan, smooth(separation_m, 0.05 * RATE_HZ))
    least_m = np.fmax(MIN_SWING * legs.length_m, MIN_SWING_OF_PACE_S * legs.speed_m_s)
    pairs = []
    for start, end in runs(np.isfinite(smoothed_m)).tolist():
        # The ends count too, since a swing that is cut short still has one of its events.
        turns = start + np.unique(
            [0, *_turning_points(smoothed_m[start:end], least_m[start:end]), end - start - 1]
        )
        pairs.append(np.column_stack([turns[:-1], turns[1:]]))
    behind, ahead = np.concatenate([np.zeros((0, 2), np.int64), *pairs]).T
    for i in np.flatnonzero(ahead - behind > LONGEST_SWING_S * RATE_HZ):
        behind[i], ahead[i] = behind[i] + _moving_part(smoothed_m[behind[i] : ahead[i] + 1])
    sides = (smoothed_m[ahead] < smoothed_m[behind]).astype(np.int64)
    middle = (behind + ahead) // 2
    advance_m = dot(legs.ankles_m[ahead, sides] - legs.ankles_m[behind, sides], legs.forward[middle])
    moving = np.fmax(legs.speed_m_s[middle], legs.speed_m_s[ahead]) > MOVING_M_S
    walking = moving & (advance_m > MIN_SWING * legs.length_m / 2)
    return Swings(sides[walking], behind[walking], ahead[walking])


def _moving_part(values: Floats) -> Ints:
    """Without the standing before or after it, in which noise decides where the extremes fall."""
    if values[-1] == values[0]:
        return np.zeros(2, np.int64)
    done = (values - values[0]) / (values[-1] - values[0])
    end = np.argmax(done > 0.85)
    return np.array([max(np.flatnonzero(done[:end] < 0.15)[-1] - 2, 0), min(end + 2, len(values) - 1)])


def _turning_points(values: Floats, least: Floats) -> list[int]:
    """Alternating extremes that differ by at least `least`; the first and last may lie at the ends."""
    rising = np.diff(values) > 0
    candidates = [0, *(np.flatnonzero(rising[1:] != rising[:-1]) + 1).tolist(), len(values) - 1]
    value, limit = (dict(zip(candidates, v[candidates].tolist(), strict=True)) for v in (values, least))
    turns: list[int] = []
    low = high = sign = 0
    for i in candidates:
        low, high = (i if value[i] < value[low] else low), (i if value[i] > value[high] else high)
        if sign <= 0 and value[i] - value[low] > limit[i]:
            turns.append(low)
            sign, high = 1, i
        elif sign >= 0 and value[high] - value[i] > limit[i]:
            turns.append(high)
            sign, low = -1, i
    return [*turns, high if sign > 0 else low] if turns else []
