"""Which steps are steady, well-seen walking. Every other step gets its reason."""

from __future__ import annotations

from bisect import bisect_right
from cmath import phase
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core_pkg.recording import Event
from core_pkg.signals import runs
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES

FIRST = "no strike before it"
SAME_FOOT = "the same foot struck twice"
GAP = "gap in tracking"
TURN = "turn"
START = "start"
STOP = "stop"
ON_THE_SPOT = "on the spot"
BACKWARDS = "not walking forwards"
IMPLAUSIBLE = "implausible"
MISORDERED = "events out of order"
ALONE = "no steady step beside it"
ENDS_A_PASS = frozenset({TURN, START, STOP, ON_THE_SPOT, BACKWARDS})

DURATION_RANGE_S = (0.2, 3.0)
TURN_DEG = 15.0  # Within one step.
STEADY_SHARE = 0.78  # Of the speed one or two steps further in.
MIN_SPEED_M_S = 0.05
_USUAL_STRIDE_S = 1.1


def context_faults(legs: Legs, strikes: Sequence[Event]) -> list[str]:
    """For each strike, what is wrong with the walking since the one before, if anything."""
    velocities = _stride_velocities(legs, [strike.time_s for strike in strikes])
    follows = [b.time_s - a.time_s <= DURATION_RANGE_S[1] for a, b in pairwise(strikes)]
    faults = [FIRST] * bool(strikes)
    for i, (before, strike) in enumerate(pairwise(strikes), 1):
        earlier = velocities[i - 2] if i > 1 and follows[i - 2] else velocities[i - 1]
        later = velocities[i + 1] if i < len(follows) and follows[i] else velocities[i]
        pace = _pace_fault(earlier, velocities[i - 1], velocities[i], later)
        faults.append((pace or _tracking_fault(legs, before, strike)) if follows[i - 1] else FIRST)
    return faults


def _stride_velocities(legs: Legs, times_s: Sequence[float]) -> list[complex]:
    """The pelvis's velocity on the floor plan over the stride around each strike, which cancels any lurch."""
    seen = runs(np.isfinite(legs.pelvis_m[:, 0])).tolist()
    starts, velocities = [start for start, _ in seen], []
    for i, time_s in enumerate(times_s):
        middle = min(max(i, 1), len(times_s) - 2)
        stride_s = times_s[middle + 1] - times_s[middle - 1] if middle > 0 else _USUAL_STRIDE_S
        span = max(
            round((stride_s if stride_s < 1.5 * DURATION_RANGE_S[1] else _USUAL_STRIDE_S) * RATE_HZ), 1
        )
        first, end = seen[max(bisect_right(starts, legs.index(time_s)) - 1, 0)]
        start = max(min(legs.index(time_s) - span // 2, end - 1 - span), first)
        stop = min(start + span, end - 1)
        velocities.append(
            complex(*(legs.pelvis_m[stop] - legs.pelvis_m[start])) * RATE_HZ / max(stop - start, 1)
        )
    return velocities


def _pace_fault(earlier: complex, start: complex, end: complex, later: complex) -> str:
    if max(abs(start), abs(end)) < MIN_SPEED_M_S:
        return ON_THE_SPOT
    if abs(phase(end * start.conjugate())) > np.radians(TURN_DEG):
        return TURN
    if _is_slower(abs(earlier), abs(start), max(abs(end), abs(later))):
        return START
    return STOP if _is_slower(abs(later), abs(end), max(abs(start), abs(earlier))) else ""


def _is_slower(beyond: float, edge: float, steady: float) -> bool:
    """Clearly slower at this edge of the step, or slightly slower on the way to that."""
    return edge < STEADY_SHARE * steady or (beyond < STEADY_SHARE * steady and edge < 0.93 * steady)


def _tracking_fault(legs: Legs, before: Event, strike: Event) -> str:
    start, end = legs.index(before.time_s), legs.index(strike.time_s)
    if _is_unseen(legs, before) or _is_unseen(legs, strike) or _is_lost(legs, start, end):
        return GAP
    if before.side == strike.side:
        return SAME_FOOT
    if legs.facing[start : end + 1].mean() < -0.3 and not legs.treadmill:
        return BACKWARDS
    return IMPLAUSIBLE if strike.time_s - before.time_s < DURATION_RANGE_S[0] else ""


def _is_unseen(legs: Legs, strike: Event) -> bool:
    at = legs.index(strike.time_s)
    return bool((~legs.seen[max(at - 3, 0) : at + 3, SIDES.index(strike.side)]).sum() > 3)


def _is_lost(legs: Legs, start: int, end: int) -> bool:
    blind = (~legs.seen[start : end + 1].any(axis=1)).sum() > 0.25 * RATE_HZ
    return bool(blind or np.isnan(legs.pelvis_m[start : end + 1]).any())


def size_fault(legs: Legs, before: Event, strike: Event, length_m: float, width_m: float) -> str:
    """Whether the footfalls fit the body: within reach of unshrunk legs, and keeping up with the pelvis."""
    if np.isnan(length_m):
        return GAP
    travel_m = legs.speed_m_s[legs.index(before.time_s) : legs.index(strike.time_s)].sum() / RATE_HZ
    in_reach = -0.3 * legs.length_m < length_m < 1.5 * legs.length_m and width_m < 0.7 * legs.length_m
    upright = (
        not legs.reach_m[legs.index(before.time_s) : legs.index(strike.time_s) + 1].mean()
        < 0.8 * legs.length_m
    )
    return "" if in_reach and upright and abs(length_m - travel_m) < 0.55 * legs.length_m else IMPLAUSIBLE
