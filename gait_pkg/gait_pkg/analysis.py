"""One person's gait, from their fused track. `assess` is the whole of it, live and offline."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from core_pkg import plugins
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.conditions import conditions_of
from gait_pkg.detectors import EventDetector, LocatesFootfalls, Summarises
from gait_pkg.legs import Legs, legs_of
from gait_pkg.results import STRIKE, Gait, Step
from gait_pkg.setting import Setting
from gait_pkg.steps import doubts
from gait_pkg.steps.footfalls import Footfalls, fit_footfalls
from gait_pkg.steps.hidden_feet import hidden_sides
from gait_pkg.steps.measuring import measure_steps
from gait_pkg.steps.pace import never_steady
from gait_pkg.steps.passes import group_passes, to_pass
from gait_pkg.summary import PARAMETERS, PHASES, summarise, with_figures, without_asymmetry


def analyze_track(track: Track, detector: str = "velocity") -> Gait:
    return assess(track, Setting(detector))[1]


def assess(track: Track, setting: Setting, start_s: float | None = None) -> tuple[Legs, Gait]:
    """Times in the findings' messages count from `start_s`, or else from the start of the track."""
    method: EventDetector = plugins.load("event_detectors", setting.detector)()
    legs = legs_of(track, setting)
    events = find_events(legs, method)
    steps = find_steps(legs, method, events)

    used = [step for step in steps if step.used]
    hidden = hidden_sides(legs) if used else []
    summarise_these = partial(summarise_as, method, legs, hidden)
    summary = summarise_these(used)
    groups = group_passes(steps)
    # Most recordings are one pass, whose figures are then the person's.
    passes = [to_pass(group, summarise_these if len(groups) > 1 else lambda _: summary) for group in groups]
    findings = (  # A known cause comes before the doubts that follow from it.
        *conditions_of(legs, steps, float(track.times_s[0]) if start_s is None else start_s),
        *doubts.body_doubts(legs, summary),
        *doubts.step_doubts(steps, summary),
        *doubts.pace_doubts(legs, used),
        *doubts.phase_doubts(hidden),
        *doubts.size_doubts(steps, summary),
    )
    gait = Gait(
        tuple(events),
        tuple(steps),
        tuple(passes),
        summary,
        legs.treadmill,
        findings=findings,
        track=legs.track,
    )
    return legs, gait


def find_events(legs: Legs, method: EventDetector) -> list[Event]:
    return sorted(method.detect(legs), key=lambda event: event.time_s)


def find_steps(legs: Legs, method: EventDetector, events: Sequence[Event]) -> list[Step]:
    if isinstance(method, LocatesFootfalls):
        places_m = np.reshape(method.locate(legs, events), (-1, 2)).astype(float)
        footfalls = Footfalls(places_m, errors_m=np.full_like(places_m, np.nan), fitted=False)
    else:
        footfalls = fit_footfalls(legs, [event for event in events if event.kind == STRIKE])
    return measure_steps(legs, events, footfalls)


def summarise_as(
    method: EventDetector, legs: Legs, hidden: Sequence[str], used: Sequence[Step]
) -> dict[str, Any]:
    """`hidden` names the feet that lift out of sight, whose phases cannot be compared."""
    summary = summarise(used, foot_hidden=bool(hidden), on_belt=bool(legs.origin_m.any()))
    if used and isinstance(method, Summarises):
        summary = with_figures(summary, method.summarise(legs, used))
    if never_steady(legs, used):
        return without_asymmetry(summary, PARAMETERS)
    return without_asymmetry(summary, [f"{phase}_s" for phase in PHASES]) if hidden else summary
