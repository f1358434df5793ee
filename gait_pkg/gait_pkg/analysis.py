"""One person's gait, from their fused track."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from core_pkg import plugins
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.detectors import EventDetector, LocatesFootfalls, Summarises
from gait_pkg.legs import Legs, legs_of
from gait_pkg.results import STRIKE, Gait, Step
from gait_pkg.steps import doubts
from gait_pkg.steps.footfalls import Footfalls, fit_footfalls
from gait_pkg.steps.hidden_feet import hidden_sides
from gait_pkg.steps.measuring import FEWEST_STEPS, measure_steps
from gait_pkg.steps.passes import group_passes, to_pass
from gait_pkg.summary import PHASES, summarise, with_figures, without_asymmetry


def analyze_track(track: Track, detector: str = "velocity") -> Gait:
    return analyze_legs(legs_of(track), detector)


def analyze_legs(legs: Legs, detector: str) -> Gait:
    method: EventDetector = plugins.load("event_detectors", detector)()
    events = find_events(legs, method)
    footfalls = find_footfalls(legs, method, events)
    steady = measure_steps(legs, events, footfalls)
    steps = with_unsteady_steps(legs, events, footfalls, steady)

    used = [step for step in steps if step.used]
    hidden = hidden_sides(legs) if used else []
    summarise_these = partial(summarise_as, method, legs, hidden)
    summary = summarise_these(used)
    groups = group_passes(steps)
    # Most recordings are one pass, whose figures are then the person's.
    passes = [to_pass(group, summarise_these if len(groups) > 1 else lambda _: summary) for group in groups]
    findings = (
        *doubts.step_doubts(steps),
        *doubts.pace_doubts(steady, steps),
        *doubts.phase_doubts(hidden),
        *doubts.size_doubts(steps, summary),
        *doubts.body_doubts(legs, passes, summary),
    )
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


def find_footfalls(legs: Legs, method: EventDetector, events: Sequence[Event]) -> Footfalls:
    if isinstance(method, LocatesFootfalls):
        places_m = np.reshape(method.locate(legs, events), (-1, 2)).astype(float)
        return Footfalls(places_m, errors_m=np.full_like(places_m, np.nan))
    return fit_footfalls(legs, [event for event in events if event.kind == STRIKE])


def with_unsteady_steps(
    legs: Legs, events: Sequence[Event], footfalls: Footfalls, steady: list[Step]
) -> list[Step]:
    """A walk too short to become steady is measured by the steps that it has, if they are two or more."""
    steady_count = sum(step.used for step in steady)
    if steady_count >= FEWEST_STEPS:
        return steady
    steps = measure_steps(legs, events, footfalls, steady_only=False)
    return steps if sum(step.used for step in steps) > max(steady_count, 1) else steady


def summarise_as(
    method: EventDetector, legs: Legs, hidden: Sequence[str], used: Sequence[Step]
) -> dict[str, Any]:
    """`hidden` names the feet that lift out of sight, whose phases cannot be compared."""
    summary = summarise(used, foot_hidden=bool(hidden), on_belt=legs.treadmill)
    if used and isinstance(method, Summarises):
        summary = with_figures(summary, method.summarise(legs, used))
    return without_asymmetry(summary, [f"{phase}_s" for phase in PHASES]) if hidden else summary
