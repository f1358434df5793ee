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
from gait_pkg.legs import MOVING_M_S, Legs
from gait_pkg.results import Reason

LONGEST_STEP_S = 3.0
TURN_DEG = 15.0  # Within one step.
SIDE_ON_WIDTH = 0.7  # Of the usual width of the shoulders,
SIDE_ON_FRAMES = 3  # in this many frames.
_AROUND_FOOTFALL_S = 0.4
PAUSE_RATIO = (
    2.0  # A step that lasts this many times as long as the same foot's beside it holds a standstill.
)
HALT_SHARE = 0.7  # Of the top speed inside the walk,
HALT_WITHIN_S = 1.5  # within this time of its end.
STEADY_SHARE = 0.96  # Of the speed of the stride one step further into the walk.
MOST_UNSTEADY_STEPS = 3  # At each end. Live analysis could not wait to see more of a stop.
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
        (Reason.PAUSE, durations_s > PAUSE_RATIO * same_foot_s),
        (Reason.FIRST, durations_s > LONGEST_STEP_S),
    ):
        for i in np.flatnonzero(applies):
            reasons[i] = reason
    return reasons


def with_starts_and_stops(
    legs: Legs, strikes_s: Floats, places_m: Floats, reasons: Sequence[Reason]
) -> list[Reason]:
    """A walk can start and stop only at its ends. A slow step in between is how this person walks."""
    speeds_m_s = np.full(len(strikes_s), np.nan)  # Of the stride that ends with each strike.
    speeds_m_s[2:] = norm(places_m[2:] - places_m[:-2]) / np.maximum(strikes_s[2:] - strikes_s[:-2], 1e-9)

    marked = list(reasons)
    for interrupted, group in groupby(range(len(reasons)), lambda i: reasons[i] in _BETWEEN_WALKS):
        walk = [i for i in group if not reasons[i]]
        if interrupted or not walk:
            continue
        if _halts(legs, strikes_s[walk[0] - 1], -HALT_WITHIN_S):
            for i in _slow_outer_steps(walk[: MOST_UNSTEADY_STEPS + 2], speeds_m_s):
                marked[i] = Reason.START
        if _halts(legs, strikes_s[walk[-1]], HALT_WITHIN_S):
            for i in _slow_outer_steps(walk[::-1][: MOST_UNSTEADY_STEPS + 2], speeds_m_s):
                marked[i] = Reason.STOP
    return marked


def _halts(legs: Legs, time_s: float, beyond_s: float) -> bool:
    """Whether the walker is much slower beyond this end of a walk, and did not just cross the view's edge."""
    end, outer, inner = (legs.index(time_s + shift_s) for shift_s in (0, beyond_s, -beyond_s))
    outside_m_s = legs.speed_m_s[min(end, outer) : max(end, outer) + 1]
    inside_m_s = legs.speed_m_s[min(end, inner) : max(end, inner) + 1]
    return bool(np.fmin.reduce(outside_m_s) < HALT_SHARE * np.fmax.reduce(inside_m_s))


def _slow_outer_steps(inwards: Sequence[int], stride_speeds_m_s: Floats) -> Iterator[int]:
    """Steps from one end of a walk, for as long as each one's stride is slower than the next one inwards."""
    for outer, middle, inner in zip(inwards, inwards[1:], inwards[2:], strict=False):
        outer_m_s = stride_speeds_m_s[max(outer, middle)]
        inner_m_s = stride_speeds_m_s[max(middle, inner)]
        if abs(inner - outer) != 2 or outer_m_s >= STEADY_SHARE * inner_m_s:
            return
        yield outer


def _pivots(legs: Legs, strikes_s: Floats) -> Bools:
    """[strike]: whether the trunk was side-on around either footfall of the step.

    A Kinect does not follow someone who turns on the spot. Its skeleton only grows narrow.
    """
    positions_m = legs.track.positions_m
    widths_m = norm(positions_m[:, j.SHOULDER_LEFT] - positions_m[:, j.SHOULDER_RIGHT])
    narrow_so_far = np.cumsum(np.less(widths_m, SIDE_ON_WIDTH * median_present(widths_m)))
    starts, ends = legs.indices(strikes_s - _AROUND_FOOTFALL_S), legs.indices(strikes_s + _AROUND_FOOTFALL_S)
    side_on = narrow_so_far[ends] - narrow_so_far[starts] >= SIDE_ON_FRAMES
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
