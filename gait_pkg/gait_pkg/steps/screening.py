"""Which steps are steady, well-seen walking. Every other step gets its reason."""

from __future__ import annotations

from collections.abc import Sequence
from math import isnan

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, Reason
from gait_pkg.steps.pace import LONGEST_STRIDE_S, ON_THE_SPOT, START, STOP, TURN, pace_faults

SAME_FOOT = Reason.SAME_FOOT
GAP = Reason.GAP
BACKWARDS = Reason.BACKWARDS
IMPLAUSIBLE = Reason.IMPLAUSIBLE
MISORDERED = Reason.MISORDERED
ALONE = Reason.ALONE
ENDS_A_PASS = frozenset({TURN, START, STOP, ON_THE_SPOT, BACKWARDS})

SHORTEST_STEP_S = 0.2
LANDING_ERROR = 0.18  # Of leg length.


def context_faults(legs: Legs, strikes: Sequence[Event], places_m: Floats) -> list[str]:
    """For each strike, what is wrong with the walking since the one before, if anything."""
    paces, strays = pace_faults(legs, strikes, places_m), _stray_footfalls(legs, strikes, places_m)
    return [
        pace
        or _tracking_fault(legs, strikes[i - 1], strikes[i])
        or IMPLAUSIBLE * (strays[i - 1] or strays[i])
        for i, pace in enumerate(paces)
    ]


def _tracking_fault(legs: Legs, before: Event, strike: Event) -> str:
    start, end = legs.index(before.time_s), legs.index(strike.time_s)
    if _is_unseen(legs, before) or _is_unseen(legs, strike) or _is_lost(legs, start, end):
        return GAP
    if before.side == strike.side:
        return SAME_FOOT
    if legs.facing[start : end + 1].mean() < -0.3:
        return BACKWARDS
    return IMPLAUSIBLE if strike.time_s - before.time_s < SHORTEST_STEP_S else ""


def unseen_frames(legs: Legs, side: str, time_s: float, reach: int) -> int:
    """How many of the frames within `reach` of that time lack that ankle."""
    at = legs.index(time_s)
    return int((~legs.seen[max(at - reach, 0) : at + reach, SIDES.index(side)]).sum())


def _is_unseen(legs: Legs, strike: Event) -> bool:
    return unseen_frames(legs, strike.side, strike.time_s, reach=3) > 3


def _is_lost(legs: Legs, start: int, end: int) -> bool:
    blind = (~legs.seen[start : end + 1].any(axis=1)).sum() > 0.25 * RATE_HZ
    return bool(blind or np.isnan(legs.pelvis_m[start : end + 1]).any())


def _stray_footfalls(legs: Legs, strikes: Sequence[Event], places_m: Floats) -> list[bool]:
    """Footfalls that land unlike that foot's neighbouring ones, as when a tracker confuses the legs.

    The landing is measured from the pelvis, and each foot is its own standard, so any limp passes.
    """
    at = [legs.index(strike.time_s) for strike in strikes]
    landings_m = dot(places_m - legs.pelvis_m[at], legs.forward[at]).tolist()
    known = {i for i, landing_m in enumerate(landings_m) if not isnan(landing_m)}

    def differences_m(i: int) -> list[float]:
        alike = [k for k in (i - 2, i + 2) if k in known and strikes[k].side == strikes[i].side]
        near = [k for k in alike if abs(strikes[k].time_s - strikes[i].time_s) < LONGEST_STRIDE_S]
        return [abs(landings_m[k] - landings_m[i]) for k in near]

    return [min(differences_m(i), default=0) > LANDING_ERROR * legs.length_m for i in range(len(strikes))]


def size_fault(legs: Legs, before: Event, strike: Event, length_m: float, width_m: float) -> str:
    """Whether the footfalls fit the body: within reach of unshrunk legs, and keeping up with the pelvis."""
    if np.isnan(length_m):
        return GAP
    travel_m = legs.speed_m_s[legs.index(before.time_s) : legs.index(strike.time_s)].sum() / RATE_HZ
    in_reach = -0.1 * legs.length_m < length_m < 1.5 * legs.length_m and width_m < 0.7 * legs.length_m
    upright = (
        not legs.reach_m[legs.index(before.time_s) : legs.index(strike.time_s) + 1].mean()
        < 0.8 * legs.length_m
    )
    return "" if in_reach and upright and abs(length_m - travel_m) < 0.55 * legs.length_m else IMPLAUSIBLE
