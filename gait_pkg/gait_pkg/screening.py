"""Which steps are steady, well-seen walking. Every other step gets its reason."""

from __future__ import annotations

import numpy as np

from core_pkg.recording import Event
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES

FIRST = "no strike before it"
SAME_FOOT = "the same foot struck twice"
GAP = "gap in tracking"
TURN = "turn"
START = "start"
STOP = "stop"
BACKWARDS = "not walking forwards"
IMPLAUSIBLE = "implausible"
MISORDERED = "events out of order"
ALONE = "no steady step beside it"
ENDS_A_PASS = frozenset({TURN, START, STOP, BACKWARDS})

DURATION_RANGE_S = (0.2, 2.5)
TURN_DEG = 25.0  # Between 0.3 s before the step and 0.3 s after it.
STEADY_SHARE = 0.75  # Of the top speed within STEADY_REACH_S.
STEADY_REACH_S = 1.2


def context_fault(legs: Legs, before: Event | None, strike: Event) -> str:
    """What is wrong with the stretch of walking between two strikes, if anything."""
    if before is None or strike.time_s - before.time_s > DURATION_RANGE_S[1]:
        return FIRST
    start, end = legs.index(before.time_s), legs.index(strike.time_s)
    if _is_turning(legs, start, end):
        return TURN
    if fault := _speed_fault(legs, start, end):
        return fault
    if _is_unseen(legs, before) or _is_unseen(legs, strike) or _is_lost(legs, start, end):
        return GAP
    if before.side == strike.side:
        return SAME_FOOT
    if legs.facing[start : end + 1].mean() < -0.3 and not legs.treadmill:
        return BACKWARDS
    return IMPLAUSIBLE if strike.time_s - before.time_s < DURATION_RANGE_S[0] else ""


def _is_turning(legs: Legs, start: int, end: int) -> bool:
    reach = round(0.3 * RATE_HZ)
    cosine = legs.forward[max(start - reach, 0)] @ legs.forward[min(end + reach, len(legs.forward) - 1)]
    return bool(cosine < np.cos(np.radians(TURN_DEG)))


def _speed_fault(legs: Legs, start: int, end: int) -> str:
    reach, speed_m_s = round(STEADY_REACH_S * RATE_HZ), legs.speed_m_s
    if speed_m_s[start] < STEADY_SHARE * np.fmax.reduce(speed_m_s[start : start + reach]):
        return START
    return (
        STOP
        if speed_m_s[end] < STEADY_SHARE * np.fmax.reduce(speed_m_s[max(end - reach, 0) : end + 1])
        else ""
    )


def _is_unseen(legs: Legs, strike: Event) -> bool:
    at = legs.index(strike.time_s)
    return bool((~legs.seen[max(at - 3, 0) : at + 3, SIDES.index(strike.side)]).sum() > 3)


def _is_lost(legs: Legs, start: int, end: int) -> bool:
    blind = (~legs.seen[start : end + 1].any(axis=1)).sum() > 0.25 * RATE_HZ
    return bool(blind or np.isnan(legs.pelvis_m[start : end + 1]).any())


def size_fault(legs: Legs, before: Event, strike: Event, length_m: float, width_m: float) -> str:
    """Whether the footfalls fit the body: within reach of the legs, and keeping up with the pelvis."""
    if np.isnan(length_m):
        return GAP
    travel_m = legs.speed_m_s[legs.index(before.time_s) : legs.index(strike.time_s)].sum() / RATE_HZ
    in_reach = -0.3 * legs.length_m < length_m < 1.5 * legs.length_m and width_m < 0.7 * legs.length_m
    return "" if in_reach and abs(length_m - travel_m) < 0.4 * legs.length_m else IMPLAUSIBLE
