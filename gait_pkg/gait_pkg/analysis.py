"""One person's gait, from their fused track."""

from __future__ import annotations

from collections.abc import Sequence
from math import nan
from typing import Any

from core_pkg import plugins
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.detectors import EventDetector, LocatesFootfalls, Summarises
from gait_pkg.legs import Legs, legs_of
from gait_pkg.results import Gait, Step
from gait_pkg.steps import footfalls
from gait_pkg.steps.doubts import body_doubts, phase_doubts, step_doubts
from gait_pkg.steps.hidden_feet import hidden_sides
from gait_pkg.steps.measuring import measure_steps
from gait_pkg.steps.passes import group_passes, to_pass
from gait_pkg.summary import PHASES, summarise


def analyze_track(track: Track, detector: str = "velocity") -> Gait:
    return analyze_legs(legs_of(track), detector)


def analyze_legs(legs: Legs, detector: str) -> Gait:
    method: EventDetector = plugins.load("event_detectors", detector)()
    events, steps = find_steps(legs, method)
    used = [step for step in steps if step.used]
    passes = [to_pass(group, lambda some: summarise_as(method, legs, some)) for group in group_passes(steps)]
    summary = summarise_as(method, legs, used)
    findings = (*step_doubts(steps), *phase_doubts(legs, used), *body_doubts(legs, passes, summary))
    return Gait(
        tuple(events),
        tuple(steps),
        tuple(passes),
        summary,
        legs.treadmill,
        findings=findings,
        track=legs.track,
    )


def find_events(legs: Legs, method: EventDetector) -> list[Event]:
    return sorted(method.detect(legs), key=lambda event: event.time_s)


def find_steps(legs: Legs, method: EventDetector) -> tuple[list[Event], list[Step]]:
    events = find_events(legs, method)
    locate = method.locate if isinstance(method, LocatesFootfalls) else footfalls.locate
    places_m = locate(legs, events)
    return events, measure_steps(legs, events, places_m)


def summarise_as(method: EventDetector, legs: Legs, used: Sequence[Step]) -> dict[str, Any]:
    own = method.summarise(legs, used) if used and isinstance(method, Summarises) else {}
    summary: dict[str, Any] = summarise(used) | own
    if hidden_sides(legs, used):
        summary["asymmetry_percent"] |= {f"{phase}_s": nan for phase in PHASES}
    return summary
