"""Timed Up and Go: rise from a chair, walk 3 m, turn, walk back, turn and sit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from core_pkg import schema
from core_pkg.findings import Finding
from gait_pkg.outcome import Outcome, Section
from gait_pkg.protocols import NO_CUE, Attempt, codes
from gait_pkg.protocols.layouts import up_and_go_section
from gait_pkg.protocols.up_and_go_phases import PHASES, NotSeenError, Timing, find_phases

__all__ = ["PHASES", "TimedUpAndGo"]

EARLY_S = 0.2  # People sway forwards as the beeps count down. Rising earlier than this is a false start.
MIN_REACH = 0.75  # Of the course. The pelvis turns inside the feet, and people cut the corner.
_BEFORE_CUE_S = 1.0


@dataclass(frozen=True)
class Course:
    distance_m: float = 3.0

    def __post_init__(self) -> None:
        schema.require(self.distance_m >= 1.5, "distance_m must be 1.5 or more")


class TimedUpAndGo:
    """Timed Up and Go, with its phases."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._course = schema.build(Course, settings, "tug")

    @staticmethod
    def section(stored: Mapping[str, Any]) -> Section:
        return up_and_go_section(stored)

    def evaluate(self, attempt: Attempt) -> Outcome:
        cue_s, legs = attempt.cue_s, attempt.legs
        figures: dict[str, Any] = {
            "distance_m": self._course.distance_m,
            "timed_from": "movement" if cue_s is None else "cue",
        }
        try:
            timing = find_phases(legs, 0 if cue_s is None else legs.index(cue_s - _BEFORE_CUE_S))
        except NotSeenError as why:
            return Outcome(False, False, figures=figures, findings=(codes.TEST_INCOMPLETE.found(str(why)),))

        start_s = timing.edges_s[0] if cue_s is None else cue_s
        figures["reached_m"] = timing.reached_m
        figures["phases"] = {
            name: {"start_s": from_s - start_s, "duration_s": to_s - from_s}
            for name, (from_s, to_s) in zip(PHASES, pairwise(timing.edges_s), strict=True)
        }
        notes = []
        if cue_s is None:
            notes.append(codes.NO_START_CUE.found(NO_CUE))
        if not timing.turn_seen:
            notes.append(
                codes.ROUGH_PHASES.found("the turn was partly hidden, so the phases' times are rough")
            )
        faults = self._faults(timing, start_s)
        return Outcome(True, not faults, timing.edges_s[-1] - start_s, figures, (*notes, *faults), start_s)

    def _faults(self, timing: Timing, start_s: float) -> list[Finding]:
        faults = []
        if timing.edges_s[0] < start_s - EARLY_S:
            faults.append(codes.FALSE_START.found("the person began to rise before the cue"))
        if timing.turn_seen and timing.reached_m < MIN_REACH * self._course.distance_m:
            faults.append(codes.TEST_INVALID.found(f"the person turned after only {timing.reached_m:.1f} m"))
        return faults
