"""Turns, pauses, starts and stops, from the pelvis's travel.

The travel is taken over whole strides, and a step is compared with the same foot's, so no limp is unsteady.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, takewhile

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, means_between, median_present, norm, unit
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.neighbours import LATER
from gait_pkg.legs import Legs
from gait_pkg.results import Reason, Step
from gait_pkg.steps.passes import group_passes

_OUTER_STEPS = 3  # At each end. Live analysis could not wait to see more of a stop.
_NEARBY_STEPS = 4
_SIDE_ON_FRAMES = 3
_BETWEEN_WALKS = (Reason.FIRST, Reason.TURN, Reason.PAUSE, Reason.ON_THE_SPOT)


def stride_velocities_m_s(legs: Legs, strikes_s: Floats) -> Floats:
    """[strike, xy]: the pelvis's velocity over the stride around each strike, which cancels any lurch."""
    strides_s = np.full(len(strikes_s), 2 * np.ptp(strikes_s))  # Where there are too few strikes for one.
    if len(strikes_s) > 2:
        inner_s = (strikes_s[2:] - strikes_s[:-2]).take(np.arange(len(strikes_s)) - 1, mode="clip")
        strides_s = np.minimum(inner_s, 2 * median_present(inner_s))  # A longer one holds a pause.
    first_s, last_s = _in_view_s(legs, strikes_s)
    starts_s = np.maximum(np.minimum(strikes_s - strides_s / 2, last_s - strides_s), first_s)
    ends_s = np.minimum(starts_s + strides_s, last_s)
    moved_m = legs.pelvis_at_m(ends_s) - legs.pelvis_at_m(starts_s)
    return np.asarray(moved_m / np.maximum(ends_s - starts_s, 1 / RATE_HZ)[:, None])


def interruptions(legs: Legs, strikes_s: Floats, after_m_s: Floats) -> list[Reason]:
    """For each strike and its stride's velocity, why the step that it ends is no part of a straight walk."""
    before_m_s = np.vstack([after_m_s[:1], after_m_s[:-1]])
    turning = dot(unit(before_m_s), unit(after_m_s)) < np.cos(np.radians(tuning.TURN_DEG))
    still = np.fmax(norm(before_m_s), norm(after_m_s)) < tuning.MOVING_M_S
    rests_s = legs.times_s[legs.swings.firsts[1:][legs.pauses]]
    paused = np.diff(np.searchsorted(rests_s, strikes_s), prepend=0) > 0

    reasons = [Reason.NONE] * len(strikes_s)
    for reason, applies in (  # A later one overrules an earlier one.
        (Reason.TURN, turning | _pivots(legs, strikes_s)),
        (Reason.ON_THE_SPOT, still | _gets_nowhere(legs, strikes_s)),
        (Reason.PAUSE, paused),
    ):
        for i in np.flatnonzero(applies):
            reasons[i] = reason
    reasons[0] = Reason.FIRST
    return reasons


def with_starts_and_stops(
    strikes_s: Floats, places_m: Floats, strides_m_s: Floats, reasons: Sequence[Reason]
) -> list[Reason]:
    """A walk can start and stop only at its ends. A slow step in between is how this person walks."""
    speeds_m_s = norm(strides_m_s)
    paces_m_s = np.append(np.nan, (speeds_m_s[1:] + speeds_m_s[:-1]) / 2)
    durations_s = np.diff(strikes_s, prepend=np.nan)
    advances_m = np.append([np.nan, np.nan], norm(places_m[2:] - places_m[:-2]))

    marked = list(reasons)

    def nearby(i: int, later: int) -> list[int]:
        return [k for k in range(max(i - _NEARBY_STEPS, 0), min(i + later + 1, len(marked))) if not marked[k]]

    def is_unsteady(i: int, later: int = _NEARBY_STEPS) -> bool:
        """Whether the step is slow, or broken off, against those near it."""
        near = nearby(i, later)
        same_foot = [k for k in near if k != i and (k - i) % 2 == 0]
        broken_off = same_foot and durations_s[i] < tuning.STEADY * median_present(durations_s[same_foot])
        return bool(broken_off or paces_m_s[i] < tuning.STEADY * paces_m_s[near].max())

    def is_stopping(i: int) -> bool:
        """The feet stop before the pelvis does. So a short stride tells it sooner."""
        stops_next = Reason.STOP in marked[i + 1 : i + 2]
        share = tuning.FULL_STRIDE_BEFORE_A_STOP if stops_next else tuning.FULL_STRIDE
        least_m = share * median_present(advances_m[nearby(i, LATER)])
        return is_unsteady(i, LATER) or bool(advances_m[i] < least_m)

    for _, group in groupby(range(len(reasons)), lambda i: reasons[i] in _BETWEEN_WALKS):
        walk = [i for i in group if not reasons[i]]
        for i in takewhile(is_unsteady, walk[:_OUTER_STEPS]):
            marked[i] = Reason.START
        started = [i for i in walk if not marked[i]]
        for i in takewhile(is_stopping, started[::-1][:_OUTER_STEPS]):
            marked[i] = Reason.STOP
    return marked


def never_steady(legs: Legs, used: Sequence[Step]) -> bool:
    """Whether every pass is a few steps from one rest to the next, so that each step starts or stops it."""

    def rests(start_s: float, end_s: float) -> bool:
        return bool((legs.speed_m_s[legs.index(start_s) : legs.index(end_s) + 1] < tuning.MOVING_M_S).any())

    def is_a_dash(steps: Sequence[Step]) -> bool:
        start_s, end_s = steps[0].time_s - steps[0].duration_s, steps[-1].time_s
        within_s = tuning.REST_WITHIN_S
        return (
            len(steps) <= _OUTER_STEPS
            and rests(start_s - within_s, start_s)
            and rests(end_s, end_s + within_s)
        )

    return bool(used) and all(map(is_a_dash, group_passes(used)))


def _gets_nowhere(legs: Legs, strikes_s: Floats) -> Bools:
    """[strike]: whether it is part of a mere shift of the feet, which leaves the body where it was."""
    swings = legs.swings
    if not len(swings):
        return np.zeros(len(strikes_s), bool)
    advances_m = swings.mean(legs.speed_m_s) * (swings.lasts + 1 - swings.firsts) / RATE_HZ
    nowhere = np.zeros(len(swings), bool)
    for walk in swings.walks(legs.forward):
        nowhere[walk] = advances_m[walk].sum() < tuning.SHORTEST_WALK_LEGS * legs.length_m
    return np.asarray(nowhere[swings.nearest(len(legs.times_s))[legs.indices(strikes_s)]])


def _pivots(legs: Legs, strikes_s: Floats) -> Bools:
    """[strike]: whether the trunk was side-on in that step, or as its foot settled.

    A Kinect does not follow someone who turns on the spot. Its skeleton only grows narrow.
    """
    positions_m = legs.track.positions_m
    widths_m = norm(positions_m[:, j.SHOULDER_LEFT] - positions_m[:, j.SHOULDER_RIGHT])
    narrow = (widths_m < tuning.SIDE_ON * median_present(widths_m)) & (not legs.setting.flat)
    starts = legs.indices(np.append(strikes_s[:1], strikes_s[:-1]))
    ends = legs.indices(strikes_s + tuning.EVENT_REACH_S) + 1
    return np.asarray(means_between(narrow.astype(float), starts, ends) * (ends - starts) >= _SIDE_ON_FRAMES)


def _in_view_s(legs: Legs, times_s: Floats) -> tuple[Floats, Floats]:
    """The first and last moments of the stretch of tracking around each time."""
    unseen_s = legs.times_s[np.isnan(legs.pelvis_m[:, 0])]
    after = np.searchsorted(unseen_s, times_s)
    firsts_s = np.append(legs.times_s[0], unseen_s + 1 / RATE_HZ)
    lasts_s = np.append(unseen_s - 1 / RATE_HZ, legs.times_s[-1])
    return firsts_s[after], lasts_s[after]
