"""Which foot swings when, decided for both legs and the whole walk at once.

At each moment the left foot swings, or the right one, or both stand. A swing earns the distance by which
its foot outruns a standing one, and costs a fixed distance to begin. The sequence that earns most is the
walk (the Viterbi algorithm), so a bad frame can neither make a swing nor split one.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import dot, means_between, median_present, or_zero, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning

_LEFT_SWINGS, _RIGHT_SWINGS, _LEFT_LANDED, _RIGHT_LANDED = range(4)


@dataclass(frozen=True, eq=False)
class Swings:
    """A row per swing, in order of time."""

    sides: Ints  # 0 is left.
    firsts: Ints  # The first and last samples in which the foot is fast.
    lasts: Ints

    def __len__(self) -> int:
        return len(self.sides)

    @property
    def signs(self) -> Ints:
        """1 for the left foot, and -1 for the right."""
        return np.asarray(1 - 2 * self.sides)

    @cached_property
    def middles(self) -> Ints:
        return (self.firsts + self.lasts) // 2

    def without(self, rows: Ints) -> Swings:
        return Swings(*(np.delete(column, rows) for column in (self.sides, self.firsts, self.lasts)))

    def mean(self, values: Floats) -> Floats:
        """[swing, ...] from [time, ...]."""
        return means_between(values, self.firsts, self.lasts + 1)

    def under_way(self, samples: int) -> Bools:
        """[time, side]: whether that foot swings in each of so many samples."""
        changes = np.zeros((samples + 1, 2), np.int64)
        changes[self.firsts, self.sides] += 1
        changes[self.lasts + 1, self.sides] -= 1
        return np.asarray(changes.cumsum(axis=0)[:-1] > 0)

    def nearest(self, samples: int) -> Ints:
        """[time]: the swing that is nearest to each of so many samples."""
        return np.searchsorted((self.lasts[:-1] + self.firsts[1:]) // 2, np.arange(samples))

    @cached_property
    def rests(self) -> Bools:
        """[swing - 1]: whether both feet stay down after it for longer than any walker's do."""
        if len(self) < 2:
            return np.zeros(0, bool)
        usual = float(median_present((self.lasts + 1.0) - self.firsts))
        longest = max(tuning.SHORTEST_PAUSE_S * RATE_HZ, tuning.PAUSE_SWINGS * usual)
        return np.asarray(self.firsts[1:] - self.lasts[:-1] > longest)

    def walks(self, forward: Floats) -> list[slice]:
        """Groups of swings that follow each other without a rest or a turn back."""
        directions = forward[self.middles]
        turned = dot(directions[1:], directions[:-1]) < 0
        edges = [0, *(np.flatnonzero(self.rests | turned) + 1).tolist(), len(self)]
        return list(map(slice, edges[:-1], edges[1:]))


def find_swings(ankles_m: Floats, forward: Floats, speed_m_s: Floats, leg_m: float, noise_m: float) -> Swings:
    """From ankles [time, side, xy], and the body's direction [time, xy] and speed [time]."""
    moves_m = np.full((len(ankles_m), 2), np.nan)  # [time, side], since the sample before.
    moves_m[1:] = dot(np.diff(ankles_m, axis=0), forward[1:, None])
    moves_m[0] = moves_m[min(1, len(moves_m) - 1)]
    smoothed_m = smooth(moves_m, tuning.FOOT_SIGMA_S * RATE_HZ)
    slowest_m_s = max(tuning.SLOWEST_SWING_M_S, tuning.NOISE_SPEED_PER_S * noise_m)
    still_m_s = np.fmax(tuning.SWING_SPEED * speed_m_s, slowest_m_s)
    # Two feet that drift along together do not swing, so half of the speed must be against the other foot.
    swung_m = np.fmin(np.abs(smoothed_m), 2 * np.abs(np.diff(smoothed_m)))
    gains_m = swung_m - still_m_s[:, None] / RATE_HZ
    gains_m = np.where(gains_m < 0, tuning.STANDING_WEIGHT * gains_m, gains_m)
    gains_m = np.where(np.isnan(moves_m), -tuning.SLOWEST_SWING_M_S / RATE_HZ, gains_m)
    body_m_s = or_zero(speed_m_s)
    costs_m = or_zero(tuning.SWING_COST_LEGS * leg_m + tuning.SWING_COST_S * body_m_s)
    states = _best_states(gains_m, costs_m, repeat_costs_m=costs_m + tuning.REPEAT_COST_S * body_m_s)

    firsts = np.flatnonzero(np.diff(states, prepend=-1))
    lasts = np.append(firsts[1:], len(states)) - 1
    swinging = states[firsts] <= _RIGHT_SWINGS
    sides, firsts, lasts = states[firsts][swinging], firsts[swinging], lasts[swinging]
    if len(firsts) and firsts[0] == 0:  # Being cheap, such a swing swallows any short stand before it.
        firsts[0] = np.argmin(np.append(0, np.cumsum(gains_m[: lasts[0], sides[0]])))

    travel_m = np.cumsum(or_zero(smoothed_m), axis=0)
    advance_m = travel_m[lasts, sides] - travel_m[np.maximum(firsts - 1, 0), sides]
    body_moves = np.fmax(speed_m_s[firsts], speed_m_s[lasts]) > tuning.MOVING_M_S
    cut_short = (firsts == 0) | (lasts == len(states) - 1)
    least_m = tuning.LEAST_ADVANCE_LEGS * leg_m * np.where(cut_short, tuning.CUT_SHORT, 1)
    walking = body_moves & (advance_m > least_m)
    return Swings(sides[walking], firsts[walking], lasts[walking])


def _best_states(gains_m: Floats, costs_m: Floats, repeat_costs_m: Floats) -> Ints:
    """[time]: the sequence of states that earns most, from each foot's gain [time, side] if it swings."""
    # The most that a sequence ending in each state earns.
    left = right = -tuning.CUT_SHORT * float(costs_m[0])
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

    refund = (1 - tuning.CUT_SHORT) * costs_m[-1]
    state = int(np.argmax([left + refund, right + refund, left_landed, right_landed]))
    states = []
    for origin in reversed(origins):
        states.append(state)
        state = origin[state]
    return np.array(states[::-1], np.int64)
