"""Turns, pauses, starts and stops, from the pelvis's travel.

Steps are compared over whole strides, or with the same foot's, so that no limp counts as unsteady.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, median_present, norm
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import MOVING_M_S, Legs
from gait_pkg.results import Reason

LONGEST_STEP_S = 3.0
TURN_DEG = 15.0  # Within one step.
SIDE_ON_WIDTH = 0.7  # Of the usual width of the shoulders,
SIDE_ON_FRAMES = 3  # in this many frames.
_AROUND_FOOTFALL_S = np.arange(-0.4, 0.35, 1 / RATE_HZ)[:, None]
_SLOWING_S = np.arange(-0.4, 0.95, 0.1)[:, None]
_NEARBY_S = np.arange(-2.0, 1.55, 0.1)[:, None]
PAUSE_RATIO = 2.0  # A step this many times as slow as that foot's neighbouring ones holds a standstill.
SHORTEST_PAUSE_S = 1.0
HALT_SHARE = 0.7  # Of the top speed inside the walk,
HALT_WITHIN_S = 1.5  # within this time of its end.
STEADY_SHARE = 0.96  # Of the speed of the stride one step further into the walk.
LENIENT_SHARE = 0.82  # The same where no halt is seen, as at the edge of the view.
SCARCE_SHARES = (0.9, LENIENT_SHARE)  # Tried in turn where steps are scarce, until there are enough.
BROKEN_OFF_SHARE = 0.7  # Of the time of that foot's next step inwards.
MOST_UNSTEADY_STEPS = 3  # At each end. Live analysis could not wait to see more of a stop.
_STRIDE = 2  # Steps.
_USUAL_STRIDE_S = 1.1
_BETWEEN_WALKS = (Reason.FIRST, Reason.TURN, Reason.PAUSE, Reason.ON_THE_SPOT)


def interruptions(legs: Legs, strikes_s: Floats) -> list[Reason]:
    """For each strike, why the step that it ends is no part of a straight walk, if it is not."""
    durations_s = np.diff(strikes_s, prepend=-np.inf)
    after_m_s = _stride_velocities(legs, strikes_s)
    before_m_s = np.vstack([after_m_s[:1], after_m_s[:-1]])
    turn_cosines = dot(before_m_s, after_m_s) / np.maximum(norm(before_m_s) * norm(after_m_s), 1e-9)

    known_s = np.where(durations_s > LONGEST_STEP_S, np.nan, durations_s)
    padded_s = np.concatenate([[np.nan] * 2, known_s, [np.nan] * 2])
    same_foot_s = np.fmax(padded_s[:-4], padded_s[4:])

    reasons = [Reason.NONE] * len(strikes_s)
    for reason, applies in (  # A later one overrules an earlier one.
        (Reason.TURN, turn_cosines < np.cos(np.radians(TURN_DEG))),
        (Reason.TURN, _pivots(legs, strikes_s)),
        (Reason.ON_THE_SPOT, np.fmax(norm(before_m_s), norm(after_m_s)) < MOVING_M_S),
        (Reason.PAUSE, durations_s > np.maximum(PAUSE_RATIO * same_foot_s, SHORTEST_PAUSE_S)),
        (Reason.FIRST, durations_s > LONGEST_STEP_S),
    ):
        for i in np.flatnonzero(applies):
            reasons[i] = reason
    return reasons


def with_starts_and_stops(
    legs: Legs, strikes_s: Floats, places_m: Floats, reasons: Sequence[Reason], halt_share: float
) -> list[Reason]:
    """A walk can start and stop only at its ends. A slow step in between is how this person walks.

    Next to a halt, a stride must reach `halt_share` of the next one's speed.
    """
    speeds_m_s = np.full(len(strikes_s), np.nan)  # Of the stride that ends with each strike.
    speeds_m_s[2:] = norm(places_m[2:] - places_m[:-2]) / np.maximum(strikes_s[2:] - strikes_s[:-2], 1e-9)
    durations_s = np.diff(strikes_s, prepend=np.nan)

    marked = list(reasons)
    for interrupted, group in groupby(range(len(reasons)), lambda i: reasons[i] in _BETWEEN_WALKS):
        whole = list(group)
        walk = [i for i in whole if not reasons[i]]
        if interrupted or not walk:
            continue
        for reason, inwards, end, outwards_s in (
            (Reason.START, walk, walk[0] - 1, -HALT_WITHIN_S),
            (Reason.STOP, walk[::-1], walk[-1], HALT_WITHIN_S),
        ):
            halts = _halts(legs, strikes_s[end], outwards_s)
            # A single stride has no time to become steady.
            if halts and halt_share == STEADY_SHARE and len(whole) <= _STRIDE:
                slow = list(walk)
            else:
                share = halt_share if halts else LENIENT_SHARE
                slow = list(
                    _slow_outer_steps(
                        inwards[: MOST_UNSTEADY_STEPS + _STRIDE], speeds_m_s, durations_s, share
                    )
                )
            for i in slow:
                marked[i] = reason
    return marked


def _halts(legs: Legs, time_s: float, beyond_s: float) -> bool:
    """Whether the walker is much slower beyond this end of a walk, and did not just cross the view's edge."""
    end, outer, inner = (legs.index(time_s + shift_s) for shift_s in (0, beyond_s, -beyond_s))
    outside_m_s = legs.speed_m_s[min(end, outer) : max(end, outer) + 1]
    inside_m_s = legs.speed_m_s[min(end, inner) : max(end, inner) + 1]
    return bool(np.fmin.reduce(outside_m_s) < HALT_SHARE * np.fmax.reduce(inside_m_s))


def _slow_outer_steps(
    inwards: Sequence[int], stride_speeds_m_s: Floats, durations_s: Floats, share: float
) -> Iterator[int]:
    """Steps from one end of a walk, while each is cut short or its stride is slower than the next."""
    for outer, middle, inner in zip(inwards, inwards[1:], inwards[2:], strict=False):
        outer_m_s = stride_speeds_m_s[max(outer, middle)]
        inner_m_s = stride_speeds_m_s[max(middle, inner)]
        broken_off = durations_s[outer] < BROKEN_OFF_SHARE * durations_s[inner]
        if abs(inner - outer) != _STRIDE or not (broken_off or outer_m_s < share * inner_m_s):
            return
        yield outer


def _pivots(legs: Legs, strikes_s: Floats) -> Bools:
    """[strike]: whether the trunk was side-on around either footfall of the step.

    A Kinect does not follow someone who turns on the spot. Its skeleton only grows narrow.
    """
    positions_m = legs.track.positions_m
    widths_m = norm(positions_m[:, j.SHOULDER_LEFT] - positions_m[:, j.SHOULDER_RIGHT])
    around = legs.indices(strikes_s + _AROUND_FOOTFALL_S)  # [frame, strike]
    nearby = legs.indices(strikes_s + _NEARBY_S)
    usual_m = median_present(widths_m[nearby])
    side_on = (widths_m[around] < SIDE_ON_WIDTH * usual_m).sum(axis=0) >= SIDE_ON_FRAMES
    # Shoulders also look narrow to a sensor that the walker passes at full speed.
    slowest_m_s = np.fmin.reduce(legs.speed_m_s[legs.indices(strikes_s + _SLOWING_S)])
    side_on &= slowest_m_s < HALT_SHARE * np.fmax.reduce(legs.speed_m_s[nearby])
    return np.asarray(side_on | np.append(False, side_on[:-1]))


def _stride_velocities(legs: Legs, strikes_s: Floats) -> Floats:
    """[strike, xy]: the pelvis's velocity over the stride around each strike, which cancels any lurch."""
    strides_s = np.full(len(strikes_s), _USUAL_STRIDE_S)
    if len(strikes_s) > 2:
        inner_s = strikes_s[2:] - strikes_s[:-2]
        strides_s = np.concatenate([inner_s[:1], inner_s, inner_s[-1:]])
        strides_s[strides_s > LONGEST_STEP_S] = _USUAL_STRIDE_S
    first_s, last_s = _in_view_s(legs, strikes_s)
    starts_s = np.maximum(np.minimum(strikes_s - strides_s / 2, last_s - strides_s), first_s)
    ends_s = np.minimum(starts_s + strides_s, last_s)
    moved_m = _pelvis_at(legs, ends_s) - _pelvis_at(legs, starts_s)
    return np.asarray(moved_m / np.maximum(ends_s - starts_s, 1e-9)[:, None])


def _in_view_s(legs: Legs, times_s: Floats) -> tuple[Floats, Floats]:
    """The first and last moments of the stretch of tracking around each time."""
    unseen_s = legs.times_s[np.isnan(legs.pelvis_m[:, 0])]
    limits_s = np.concatenate([legs.times_s[:1], unseen_s, legs.times_s[-1:]])
    after = np.searchsorted(unseen_s, times_s) + 1
    frame_s = legs.times_s[1] - legs.times_s[0] if len(unseen_s) else 0.0
    return limits_s[after - 1] + frame_s, limits_s[after] - frame_s


def _pelvis_at(legs: Legs, times_s: Floats) -> Floats:
    """[time, xy], without the jitter."""
    seen = np.isfinite(legs.pelvis_m[:, 0])
    if not seen.any():
        return np.full((len(times_s), 2), np.nan)
    path_m = (legs.pelvis_m - legs.jitter_m)[seen]
    return np.column_stack([np.interp(times_s, legs.times_s[seen], axis) for axis in path_m.T])
