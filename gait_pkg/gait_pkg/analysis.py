"""One person's gait, from their fused track."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from typing import Any

from core_pkg import plugins
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg import footfalls, screening
from gait_pkg.detectors import EventDetector
from gait_pkg.legs import Legs, legs_of
from gait_pkg.passes import group_passes, to_pass
from gait_pkg.results import Gait, Step
from gait_pkg.steps import measure_steps
from gait_pkg.summary import summarise

FEW_STEPS = 4
_SAME_WALK_S = 5.0
MAX_STEP_RATE = 0.85  # In units of sqrt(g / leg length). Adults reach about 0.75 at their fastest.
_TRACKING_FAULTS = (screening.GAP, screening.SAME_FOOT, screening.IMPLAUSIBLE, screening.MISORDERED)


def analyze_track(track: Track, detector: str = "velocity") -> Gait:
    return analyze_legs(legs_of(track), detector)


def analyze_legs(legs: Legs, detector: str) -> Gait:
    method: EventDetector = plugins.load("event_detectors", detector)()
    events, steps = find_steps(legs, method)
    used = [step for step in steps if step.used]
    passes = [to_pass(group, lambda some: summarise_as(method, legs, some)) for group in group_passes(steps)]
    summary = summarise_as(method, legs, used)
    warnings = (*doubts(steps), *_time_base_doubts(summary["cadence_steps_min"], legs.length_m))
    return Gait(tuple(events), tuple(steps), tuple(passes), summary, legs.treadmill, warnings)


def find_events(legs: Legs, method: EventDetector) -> list[Event]:
    return sorted(method.detect(legs), key=lambda event: event.time_s)


def find_steps(legs: Legs, method: EventDetector) -> tuple[list[Event], list[Step]]:
    events = find_events(legs, method)
    places_m = getattr(method, "locate", footfalls.locate)(legs, events)
    return events, measure_steps(legs, events, places_m)


def summarise_as(method: EventDetector, legs: Legs, used: Sequence[Step]) -> dict[str, Any]:
    own = method.summarise(legs, used) if used and hasattr(method, "summarise") else {}
    return summarise(used) | own


def doubts(steps: Sequence[Step]) -> tuple[str, ...]:
    """What a reader must know before trusting the summary."""
    used_s = [step.time_s for step in steps if step.used]
    used = len(used_s)
    lost = sum(step.reason in _TRACKING_FAULTS and _is_amid(used_s, step.time_s) for step in steps)
    if not used:
        return ("too few strides: no steady walking was found",)
    few = [f"too few strides: the figures rest on {used} steps"] if used < FEW_STEPS else []
    poor = [f"poor tracking: {lost} steps were lost to it, and {used} used"] if lost > used / 3 else []
    return (*few, *poor)


def _is_amid(used_s: Sequence[float], time_s: float) -> bool:
    """Steps are always lost where a walker enters and leaves the view. Only those in between cast doubt."""
    i = bisect(used_s, time_s)
    return 0 < i < len(used_s) and used_s[i] - used_s[i - 1] < _SAME_WALK_S


def _time_base_doubts(cadence_steps_min: float, leg_m: float) -> list[str]:
    if not cadence_steps_min / 60 * (leg_m / 9.81) ** 0.5 > MAX_STEP_RATE:
        return []
    return [f"{cadence_steps_min:.0f} steps/min is implausible for these legs; check the times or frame rate"]
