"""Which foot swings when, decided for both legs and the whole walk at once.

At each moment the left foot swings, or the right one, or both stand. A swing earns the distance by which
its foot outruns a standing one, and costs a fixed distance to begin. The sequence that earns most is the
walk (the Viterbi algorithm), so a bad frame can neither make a swing nor split one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.signals import dot, or_zero, smooth
from core_pkg.skeletons import RATE_HZ

SPEED_SIGMA_S = 0.05
SWING_SHARE = 0.85  # Of the body's speed: a foot that is any slower is standing, or rolling.
SLOWEST_SWING_M_S = 0.15
NOISE_SPEED_PER_S = 16.0  # A standing foot seems to move by up to this many times its noise in a second.
STANDING_WEIGHT = 2.0  # Noise can make a standing foot fast, but hardly a swinging one still.
LEAST_SWING = 0.025  # Of leg length: the cost of a swing at a standstill,
LEAST_SWING_S = 0.1  # to which comes the body's travel in this time.
REPEAT_S = 0.2  # And in this time too, for the foot that also swung last. Only at a standstill is that usual.
LEAST_ADVANCE = 0.04  # Of leg length. A foot that gains less has stepped on the spot.
CUT_SHORT = 0.1  # The share of the cost and the advance that is asked of a swing at the recording's edge.
MOVING_M_S = 0.05

_LEFT_SWINGS, _RIGHT_SWINGS, _LEFT_LANDED, _RIGHT_LANDED = range(4)


@dataclass(frozen=True, eq=False)
class Swings:
    """A row per swing, in order of time."""

    sides: Ints  # 0 is left.
    firsts: Ints  # The first and last samples in which the foot is fast.
    lasts: Ints


def find_swings(ankles_m: Floats, forward: Floats, speed_m_s: Floats, leg_m: float, noise_m: float) -> Swings:
    """From ankles [time, side, xy], and the body's direction [time, xy] and speed [time]."""
    moves_m = np.full((len(ankles_m), 2), np.nan)  # [time, side], since the sample before.
    moves_m[1:] = dot(np.diff(ankles_m, axis=0), forward[1:, None])
    moves_m[0] = moves_m[min(1, len(moves_m) - 1)]
    smoothed_m = smooth(moves_m, SPEED_SIGMA_S * RATE_HZ)
    still_m_s = np.fmax(SWING_SHARE * speed_m_s, max(SLOWEST_SWING_M_S, NOISE_SPEED_PER_S * noise_m))
    gains_m = np.abs(smoothed_m) - still_m_s[:, None] / RATE_HZ
    gains_m = np.where(gains_m < 0, STANDING_WEIGHT * gains_m, gains_m)
    gains_m = np.where(np.isnan(moves_m), -SLOWEST_SWING_M_S / RATE_HZ, gains_m)
    body_m_s = or_zero(speed_m_s)
    costs_m = or_zero(LEAST_SWING * leg_m + LEAST_SWING_S * body_m_s)
    states = _best_states(gains_m, costs_m, repeat_costs_m=costs_m + REPEAT_S * body_m_s)

    firsts = np.flatnonzero(np.diff(states, prepend=-1))
    lasts = np.append(firsts[1:], len(states)) - 1
    swinging = states[firsts] <= _RIGHT_SWINGS
    sides, firsts, lasts = states[firsts][swinging], firsts[swinging], lasts[swinging]
    if len(firsts) and firsts[0] == 0:  # Being cheap, such a swing swallows any short stand before it.
        firsts[0] = np.argmin(np.append(0, np.cumsum(gains_m[: lasts[0], sides[0]])))

    travel_m = np.cumsum(or_zero(smoothed_m), axis=0)
    advance_m = travel_m[lasts, sides] - travel_m[np.maximum(firsts - 1, 0), sides]
    body_moves = np.fmax(speed_m_s[firsts], speed_m_s[lasts]) > MOVING_M_S
    cut_short = (firsts == 0) | (lasts == len(states) - 1)
    walking = body_moves & (advance_m > LEAST_ADVANCE * leg_m * np.where(cut_short, CUT_SHORT, 1))
    return Swings(sides[walking], firsts[walking], lasts[walking])


def _best_states(gains_m: Floats, costs_m: Floats, repeat_costs_m: Floats) -> Ints:
    """[time]: the sequence of states that earns most, from each foot's gain [time, side] if it swings."""
    # The most that a sequence ending in each state earns.
    left = right = -CUT_SHORT * float(costs_m[0])
    left_landed = right_landed = 0.0
    origins = []  # For each sample and state, the state before it in that sequence.
    rows = np.column_stack([gains_m, costs_m, repeat_costs_m]).tolist()
    for left_gain, right_gain, cost, repeat_cost in rows:
        # A foot is down if it lands now or had landed.
        left_down_from = _LEFT_LANDED
        if left > left_landed:
            left_landed, left_down_from = left, _LEFT_SWINGS
        right_down_from = _RIGHT_LANDED
        if right > right_landed:
            right_landed, right_down_from = right, _RIGHT_SWINGS

        # It swings on, or lifts after the other foot's swing, or lifts again after its own.
        left_from = _LEFT_SWINGS
        if right_landed - cost > left:
            left, left_from = right_landed - cost, right_down_from
        if left_landed - repeat_cost > left:
            left, left_from = left_landed - repeat_cost, left_down_from
        right_from = _RIGHT_SWINGS
        if left_landed - cost > right:
            right, right_from = left_landed - cost, left_down_from
        if right_landed - repeat_cost > right:
            right, right_from = right_landed - repeat_cost, right_down_from

        left += left_gain
        right += right_gain
        origins.append((left_from, right_from, left_down_from, right_down_from))

    refund = (1 - CUT_SHORT) * costs_m[-1]
    state = int(np.argmax([left + refund, right + refund, left_landed, right_landed]))
    states = []
    for origin in reversed(origins):
        states.append(state)
        state = origin[state]
    return np.array(states[::-1], np.int64)
