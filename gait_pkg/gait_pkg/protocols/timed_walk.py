"""The 10-metre walk test: from standing as Geerse et al. 2015 define it, or with a flying start."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from math import inf, isnan, nan
from statistics import median
from typing import Any

import numpy as np

from core_pkg import schema
from core_pkg.findings import Finding
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.outcome import Outcome, Section
from gait_pkg.protocols import NO_CUE, Attempt, codes
from gait_pkg.protocols.course import (
    ANKLE_TO_TOE_M,
    WORLD_LINE,
    Course,
    StartLine,
    crossing_s,
    line_at_the_toes,
    line_by_the_view,
    trunk_m,
)
from gait_pkg.protocols.layouts import timed_walk_section
from gait_pkg.protocols.standing_start import Stand, stands_of
from gait_pkg.summary import HEADLINES, known

MAX_MISSING = 0.5  # Geerse et al.'s limit on the share of the test that an ankle may be missing.
OFF_THE_LINE_M = 0.33  # How far from the start line the toes may stand.
_WINDOW_GAP_S = 1.0  # Steady walking may be unseen for this long at a mark of the window.
_LATE_SIGHT_S = 0.5  # Someone first seen standing later than this after the cue may have walked already.
_FINISH_SAMPLES = round(0.2 * RATE_HZ)
_NOT_STANDING = "the person was not seen standing at the start"


class TimedWalk:
    """Time to walk 10 m from the start cue, and median gait parameters from 2 to 8 m."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._course = schema.build(Course, settings, "10mwt")

    @staticmethod
    def section(stored: Mapping[str, Any]) -> Section:
        return timed_walk_section(stored)

    def evaluate(self, attempt: Attempt) -> Outcome:
        course = self._course
        marked = course.start_line == "world" or (course.start_line == "auto" and attempt.surveyed)
        stand = _stand_at_the_start(attempt, marked=marked)
        if marked:
            line, notes = WORLD_LINE, []
        elif stand:
            line = line_at_the_toes(attempt.legs, stand.ankles_m, stand.earliest_off_s, course)
            assumed = "the start line is not known, so it was taken to be at the toes where the person stood"
            notes = [codes.OWN_START_LINE.found(assumed)]
        else:
            line = line_by_the_view(attempt.legs, course)
            assumed = "the start line is not known, so the middle of what was seen of the walk was timed"
            notes = [codes.OWN_START_LINE.found(assumed)]

        if course.start == "flying":
            outcome = self._flying(attempt, line, notes)
        elif stand or (marked and attempt.cue_s is not None):
            outcome = self._from_standing(attempt, line, stand, notes)
        else:
            outcome = _incomplete(f"{_NOT_STANDING}, so the test cannot be timed")
        return replace(outcome, figures={**self._description(attempt), **outcome.figures})

    def _description(self, attempt: Attempt) -> dict[str, Any]:
        course = self._course
        described = {"distance_m": course.distance_m, "window_m": course.window_m, "pace": course.pace}
        if course.start == "flying":
            return described | {
                "timed_from": "flying start",
                "timed_m": course.window_m[1] - course.window_m[0],
            }
        return described | {"timed_from": "movement" if attempt.cue_s is None else "cue"}

    def _from_standing(
        self, attempt: Attempt, line: StartLine, stand: Stand | None, notes: list[Finding]
    ) -> Outcome:
        legs, distance_m = attempt.legs, self._course.distance_m
        if attempt.cue_s is not None:
            start_s = attempt.cue_s
        else:
            start_s = stand.latest_off_s if stand else nan
            notes = [codes.NO_START_CUE.found(NO_CUE), *notes]
        lead_m = np.fmax(*line.beyond_m(legs.ankles_m).T)
        finish_s = crossing_s(legs.times_s, lead_m, distance_m, start_s)
        figures = self._window_figures(attempt, *self._window_s(legs, line, start_s))
        if isnan(finish_s):
            why = f"the feet were seen up to {np.fmax.reduce(lead_m):.1f} m, but not at {distance_m:g} m"
            return Outcome(False, False, nan, figures, (*notes, codes.TEST_INCOMPLETE.found(why)), start_s)
        faults = _start_faults(stand, line, attempt.cue_s)
        faults += _finish_faults(legs, finish_s)
        faults += _coverage_faults(legs, start_s, finish_s, figures)
        return Outcome(True, not faults, finish_s - start_s, figures, (*notes, *faults), start_s)

    def _flying(self, attempt: Attempt, line: StartLine, notes: list[Finding]) -> Outcome:
        enter_s, leave_s = self._window_s(
            attempt.legs, line, -inf if attempt.cue_s is None else attempt.cue_s
        )
        if isnan(leave_s - enter_s):
            from_m, to_m = self._course.window_m
            return _incomplete(f"the person was not seen to walk the {to_m - from_m:g} m that are timed")
        figures = self._window_figures(attempt, enter_s, leave_s)
        faults = _coverage_faults(attempt.legs, enter_s, leave_s, figures)
        return Outcome(True, not faults, leave_s - enter_s, figures, (*notes, *faults), enter_s)

    def _window_s(self, legs: Legs, line: StartLine, after_s: float) -> tuple[float, float]:
        """When the trunk enters and leaves the window."""
        from_m, to_m = self._course.window_m
        along_m = line.beyond_m(trunk_m(legs))
        enter_s = crossing_s(legs.times_s, along_m, from_m, after_s, _WINDOW_GAP_S)
        return enter_s, crossing_s(legs.times_s, along_m, to_m, enter_s, _WINDOW_GAP_S)

    def _window_figures(self, attempt: Attempt, enter_s: float, leave_s: float) -> dict[str, float]:
        from_m, to_m = self._course.window_m
        used = [step for step in attempt.gait.steps if step.used]
        steps = [step for step in used if enter_s <= step.time_s - step.duration_s and step.time_s <= leave_s]
        return {
            "speed_m_s": (to_m - from_m) / (leave_s - enter_s),
            "cadence_steps_min": 60 * len(steps) / sum(s.duration_s for s in steps) if steps else nan,
            **{name: median(known(steps, field) or [nan]) for name, field in HEADLINES.items()},
            "steps": len(steps),
        }


def _incomplete(why: str) -> Outcome:
    return Outcome(complete=False, valid=False, findings=(codes.TEST_INCOMPLETE.found(why),))


def _stand_at_the_start(attempt: Attempt, *, marked: bool) -> Stand | None:
    """The last one that began by the cue, and with no cue the first. Later ones are stops on the way."""
    stands = stands_of(attempt.legs)
    if marked:
        stands = [stand for stand in stands if abs(_toes_m(stand, WORLD_LINE)) < OFF_THE_LINE_M] or stands
    if not stands or attempt.cue_s is None:
        return stands[0] if stands else None
    if by_the_cue := [stand for stand in stands if stand.from_s <= attempt.cue_s]:
        return by_the_cue[-1]
    seen_from_s = attempt.legs.times_s[0]
    stood_first = stands[0].from_s < max(attempt.cue_s, seen_from_s if marked else -inf) + _LATE_SIGHT_S
    return stands[0] if stood_first else None


def _toes_m(stand: Stand, line: StartLine) -> float:
    return float(np.fmax(*line.beyond_m(stand.ankles_m))) + ANKLE_TO_TOE_M


def _start_faults(stand: Stand | None, line: StartLine, cue_s: float | None) -> list[Finding]:
    if stand is None:
        return [codes.TEST_INVALID.found(f"{_NOT_STANDING}, so a false start cannot be ruled out")]
    if abs(toes_m := _toes_m(stand, line)) > OFF_THE_LINE_M:
        where = "past" if toes_m > 0 else "behind"
        return [codes.FALSE_START.found(f"the person stood {abs(toes_m):.1f} m {where} the start line")]
    if cue_s is not None and stand.latest_off_s < cue_s:
        early_s = cue_s - stand.latest_off_s
        return [codes.FALSE_START.found(f"the person set off {early_s:.2f} s before the cue")]
    if stand.earliest_off_s < (stand.latest_off_s if cue_s is None else cue_s):
        return [codes.TEST_INVALID.found("the feet were hidden as the person set off")]
    return []


def _finish_faults(legs: Legs, finish_s: float) -> list[Finding]:
    """The foot that was seen to cross may have been the second."""
    at = legs.index(finish_s)
    if np.isnan(legs.ankles_m[max(at - _FINISH_SAMPLES, 0) : at + 1, :, 0]).all(axis=0).any():
        return [codes.TEST_INVALID.found("one foot was hidden at the finish, and may have crossed it first")]
    return []


def _coverage_faults(
    legs: Legs, start_s: float, finish_s: float, figures: Mapping[str, float]
) -> list[Finding]:
    seen = legs.seen[legs.index(start_s) : legs.index(finish_s) + 1].sum(axis=0).min()
    missing = 1 - seen / max((finish_s - start_s) * RATE_HZ, 1)
    if missing >= MAX_MISSING:
        return [codes.TEST_INVALID.found(f"an ankle is missing in {missing:.0%} of the test")]
    if any(map(isnan, figures.values())):
        return [codes.TEST_INVALID.found("too little of the steady walking was seen to give all its figures")]
    return []
