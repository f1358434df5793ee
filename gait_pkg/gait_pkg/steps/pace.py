"""Starts, stops and turns, from the pelvis's velocity over whole strides."""

from __future__ import annotations

from bisect import bisect_right
from cmath import phase
from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import norm, runs
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import Reason

FIRST = Reason.FIRST
TURN = Reason.TURN
START = Reason.START
STOP = Reason.STOP
ON_THE_SPOT = Reason.ON_THE_SPOT

LONGEST_STEP_S, LONGEST_STRIDE_S = 3.0, 4.5
TURN_DEG = 15.0  # Within one step.
STEADY_SHARE = 0.8  # Of the speed over the next two steps inwards.
MIN_SPEED_M_S = 0.05
_USUAL_STRIDE_S = 1.1


def pace_faults(legs: Legs, strikes: Sequence[Event], places_m: Floats) -> list[str]:
    """For each strike, why the step that it ends is not steady walking, if it is not."""
    times_s = [strike.time_s for strike in strikes]
    velocities, durations_s = _stride_velocities(legs, times_s), np.diff(times_s, prepend=-np.inf).tolist()
    follows = [*(duration_s <= LONGEST_STEP_S for duration_s in durations_s), False]
    faults = [
        _pace_fault(
            velocities[i - 1 - follows[i - 1]],
            velocities[i - 1],
            velocities[i],
            velocities[i + follows[i + 1]],
        )
        if follows[i]
        else FIRST
        for i in range(len(strikes))
    ]
    sizes_m = [np.nan, *norm(np.diff(places_m, axis=0)).tolist()]
    return ["" if _is_full_step(i, faults, sizes_m, durations_s) else fault for i, fault in enumerate(faults)]


def _is_full_step(
    i: int, faults: Sequence[str], sizes_m: Sequence[float], durations_s: Sequence[float]
) -> bool:
    """Pace feels a start or stop nearby, but the step itself may still equal that foot's next one."""
    if faults[i] not in (START, STOP):
        return False
    inner = i + 2 if faults[i] == START else i - 2
    if not 0 < inner < len(faults) or {faults[inner], faults[(i + inner) // 2]} & {FIRST, TURN, ON_THE_SPOT}:
        return False
    return (
        0.96 < sizes_m[i] / max(sizes_m[inner], 1e-9) < 1.25
        and abs(durations_s[i] / durations_s[inner] - 1) < 0.1
    )


def _stride_velocities(legs: Legs, times_s: Sequence[float]) -> list[complex]:
    """The pelvis's velocity on the floor plan over the stride around each strike, which cancels any lurch."""
    seen = runs(np.isfinite(legs.pelvis_m[:, 0])).tolist()
    starts, velocities = [start for start, _ in seen], []
    for i, time_s in enumerate(times_s):
        middle = min(max(i, 1), len(times_s) - 2)
        stride_s = times_s[middle + 1] - times_s[middle - 1] if middle > 0 else _USUAL_STRIDE_S
        span = max(round((stride_s if stride_s < LONGEST_STRIDE_S else _USUAL_STRIDE_S) * RATE_HZ), 1)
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
    if _is_slower(abs(earlier), abs(start), (abs(end) + abs(later)) / 2):
        return START
    return STOP if _is_slower(abs(later), abs(end), (abs(start) + abs(earlier)) / 2) else ""


def _is_slower(beyond: float, edge: float, steady: float) -> bool:
    """Clearly slower at this edge of the step, or slightly slower on the way to that."""
    return edge < STEADY_SHARE * steady or (beyond < STEADY_SHARE * steady and edge < 0.95 * steady)
