"""From events and footfalls to steps and strides."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from math import atan2, isnan, nan

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE, Reason, Step
from gait_pkg.steps import screening
from gait_pkg.steps.pace import FIRST

HEADING_REACH = 2  # Steps on either side that set a step's line of progression.


def measure_steps(legs: Legs, events: Sequence[Event], places_m: Floats) -> list[Step]:
    strikes = [event for event in events if event.kind == STRIKE]
    offs_s = {side: [e.time_s for e in events if (e.kind, e.side) == (OFF, side)] for side in SIDES}
    faults = screening.context_faults(legs, strikes, places_m)
    places = (places_m[:, 0] + 1j * places_m[:, 1]).tolist()
    steps: list[Step] = []
    for i in range(len(strikes)):
        step = _step(legs, strikes, places, faults, i)
        if i and step.used and steps[-1].used:
            step = _with_stride(step, steps[-1], offs_s)
        steps.append(step)
    return [
        replace(step, reason=screening.ALONE) if _is_alone(steps, i) else step for i, step in enumerate(steps)
    ]


def _step(
    legs: Legs, strikes: Sequence[Event], places: Sequence[complex], faults: Sequence[str], i: int
) -> Step:
    strike, place = strikes[i], (places[i].real, places[i].imag)
    heading = _progression(places, faults, i) or complex(*legs.forward[legs.index(strike.time_s)])
    heading_rad = atan2(heading.imag, heading.real)
    if faults[i] in (FIRST, screening.SAME_FOOT) or not abs(heading) > 0:
        return Step(strike.time_s, strike.side, place, heading_rad, reason=Reason(faults[i] or Reason.GAP))
    offset = (places[i] - places[i - 1]) * abs(heading) / heading
    length_m, width_m, duration_s = offset.real, abs(offset.imag), strike.time_s - strikes[i - 1].time_s
    reason = faults[i] or screening.size_fault(legs, strikes[i - 1], strike, length_m, width_m)
    step = Step(strike.time_s, strike.side, place, heading_rad, length_m, width_m, duration_s)
    outward_m = offset.imag if strike.side == SIDES[0] else -offset.imag
    return replace(step, reason=Reason(reason), signed_width_m=outward_m)


def _progression(places: Sequence[complex], faults: Sequence[str], i: int) -> complex | None:
    """From the middle of an earlier step to the middle of a later one, within steady walking."""

    def steady(k: int) -> bool:
        return 0 < k < len(places) and not faults[k] and not isnan((places[k] + places[k - 1]).real)

    first = last = i
    while i - first < HEADING_REACH and steady(first - 1):
        first -= 1
    while last - i < HEADING_REACH and steady(last + 1):
        last += 1
    if first == last or not steady(i):
        return None
    return places[last] + places[last - 1] - places[first] - places[first - 1]


def _with_stride(step: Step, before: Step, offs_s: dict[str, list[float]]) -> Step:
    """The stride runs: own strike, other foot off, other strike, own off, own strike."""
    start_s, length_m = before.time_s - before.duration_s, step.length_m + before.length_m
    other_off_s = _only(offs_s[before.side], start_s, before.time_s)
    own_off_s = _only(offs_s[step.side], before.time_s, step.time_s)
    if not isnan(_only(offs_s[step.side], start_s, before.time_s - 0.1)):
        return replace(step, reason=screening.MISORDERED)
    return replace(
        step,
        stride_length_m=length_m,
        stride_time_s=step.time_s - start_s,
        stride_speed_m_s=length_m / (step.time_s - start_s),
        stance_s=own_off_s - start_s,
        swing_s=step.time_s - own_off_s,
        single_support_s=before.time_s - other_off_s,
        double_support_s=other_off_s - start_s + own_off_s - before.time_s,
    )


def _only(times_s: list[float], start_s: float, end_s: float) -> float:
    first, end = bisect_right(times_s, start_s), bisect_right(times_s, end_s)
    return times_s[first] if end - first == 1 else nan


def _is_alone(steps: Sequence[Step], i: int) -> bool:
    return steps[i].used and sum(step.used for step in steps[max(i - 1, 0) : i + 2]) == 1
