"""The 10-metre walk test as Geerse et al. 2015 define it, over any distance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import isnan, nan
from statistics import median
from typing import Any, Literal

import numpy as np

from core_pkg import joints as j
from core_pkg import schema
from core_pkg.arrays import Floats
from core_pkg.signals import bridge, median_present, norm
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import BRIDGE_SAMPLES, Legs
from gait_pkg.protocols import NO_CUE, Attempt
from gait_pkg.results import OFF
from gait_pkg.summary import HEADLINES, known

MAX_MISSING = 0.5
_ANKLE_TO_TOE_M = 0.18
_FALSE_START_M = 0.15
_FINISH_SLACK_S = 0.04  # A recording that was cut at the finish may lack the frame beyond it.
_OWN_LINE = "the start line is not known, so it was taken to be at the toes where the person stood"


@dataclass(frozen=True)
class Course:
    distance_m: float = 10.0
    from_m: float | None = None  # The window of steady walking; by default the middle three fifths.
    to_m: float | None = None
    pace: Literal["comfortable", "maximum"] = "comfortable"
    start_line: Literal["auto", "world", "toes"] = "auto"

    def __post_init__(self) -> None:
        start_m, end_m = self.window_m
        schema.require(0 <= start_m < end_m <= self.distance_m, "expected 0 <= from_m < to_m <= distance_m")

    @property
    def window_m(self) -> tuple[float, float]:
        start_m = self.distance_m / 5 if self.from_m is None else self.from_m
        return start_m, self.distance_m * 4 / 5 if self.to_m is None else self.to_m


@dataclass(frozen=True, eq=False)
class _Line:
    direction: Floats
    offset_m: float
    own: bool

    def beyond_m(self, plan_m: Floats) -> Floats:
        return np.asarray(plan_m @ self.direction - self.offset_m)


class TimedWalk:
    """Time to walk 10 m from the start cue, and median gait parameters from 2 to 8 m."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._course = schema.build(Course, settings, "10mwt")

    def evaluate(self, attempt: Attempt) -> dict[str, Any]:
        legs, course = attempt.legs, self._course
        start_s = _start_of_movement_s(attempt) if attempt.cue_s is None else attempt.cue_s
        found = {"distance_m": course.distance_m, "window_m": course.window_m, "pace": course.pace}
        found |= {"timed_from": "movement" if attempt.cue_s is None else "cue"}
        if isnan(start_s) or (line := _start_line(attempt, start_s, course)) is None:
            why = "the person was not seen standing at the start, so the test cannot be timed"
            return {"complete": False, "valid": False, "time_s": nan, **found, "warnings": [why]}
        lead_m = np.fmax(*line.beyond_m(legs.ankles_m).T)
        finish_s = _crossing_s(legs, lead_m, course.distance_m, start_s)
        faults = self._faults(legs, lead_m, start_s, finish_s)
        return {
            "complete": not isnan(finish_s),
            "valid": not faults,
            "time_s": finish_s - start_s,
            **found,
            **self._window_figures(attempt, line, start_s),
            "warnings": [NO_CUE] * (attempt.cue_s is None) + [_OWN_LINE] * line.own + faults,
        }

    def _faults(self, legs: Legs, lead_m: Floats, start_s: float, finish_s: float) -> list[str]:
        if isnan(finish_s):
            reached_m = np.fmax.reduce(lead_m)
            return [f"the feet were seen up to {reached_m:.1f} m, but not at {self._course.distance_m:g} m"]
        seen = legs.seen[legs.index(start_s) : legs.index(finish_s) + 1].sum(axis=0).min()
        missing = 1 - seen / max((finish_s - start_s) * RATE_HZ, 1)
        early = start_s >= legs.times_s[0] and lead_m[legs.index(start_s)] > _FALSE_START_M
        unseen = f"an ankle is missing in {missing:.0%} of the test"
        return [unseen] * bool(missing >= MAX_MISSING) + [
            "the person was past the start line at the start"
        ] * bool(early)

    def _window_figures(self, attempt: Attempt, line: _Line, start_s: float) -> dict[str, Any]:
        legs, (from_m, to_m) = attempt.legs, self._course.window_m
        top_m = legs.track.positions_m[:, j.SPINE_SHOULDER, :2].astype(float)
        trunk_m = line.beyond_m(bridge(top_m, BRIDGE_SAMPLES) if np.isfinite(top_m).any() else legs.pelvis_m)
        enter_s, leave_s = (_crossing_s(legs, trunk_m, mark_m, start_s) for mark_m in (from_m, to_m))
        steps = [
            s
            for s in attempt.gait.steps
            if s.used and s.time_s - s.duration_s >= enter_s and s.time_s <= leave_s
        ]
        medians = {name: median(known(steps, field) or [nan]) for name, field in HEADLINES.items()}
        return {
            "speed_m_s": (to_m - from_m) / (leave_s - enter_s),
            "cadence_steps_min": 60 * len(steps) / sum(s.duration_s for s in steps) if steps else nan,
            **medians,
            "steps": len(steps),
        }


def _start_line(attempt: Attempt, start_s: float, course: Course) -> _Line | None:
    legs = attempt.legs
    if course.start_line == "world" or (course.start_line == "auto" and attempt.surveyed):
        return _Line(np.array([1.0, 0.0]), 0.0, own=False)
    if not _is_standing(legs, start_s):
        return None
    at = legs.index(start_s)
    heading_rad = next((one.heading_rad for one in attempt.gait.passes if one.end_s > start_s), 0.0)
    direction = np.array([np.cos(heading_rad), np.sin(heading_rad)])
    toes_m = (
        float(np.fmax(*(median_present(legs.ankles_m[max(at - 10, 0) : at + 1]) @ direction)))
        + _ANKLE_TO_TOE_M
    )
    return None if isnan(toes_m) else _Line(direction, toes_m, own=True)


def _start_of_movement_s(attempt: Attempt) -> float:
    """The first foot off, if the person stood before it."""
    off_s = next((event.time_s for event in attempt.gait.events if event.kind == OFF), nan)
    return off_s if not isnan(off_s) and _is_standing(attempt.legs, off_s - 0.15) else nan


def _is_standing(legs: Legs, time_s: float) -> bool:
    """In view, with both feet still, over the fifth of a second up to that time."""
    start = legs.index(time_s - 0.2)
    moved_m = norm(legs.ankles_m[min(start + 6, len(legs.times_s) - 1)] - legs.ankles_m[start])
    return bool(time_s > legs.times_s[0] - 0.05 and np.fmax(*moved_m) < 0.08)


def _crossing_s(legs: Legs, along_m: Floats, mark_m: float, after_s: float) -> float:
    """When the mark is first passed in view, between frames."""
    passing = (along_m[:-1] < mark_m) & (along_m[1:] >= mark_m) & (legs.times_s[1:] > after_s)
    if len(along_m) > 1:
        passing[-1] |= 0 < mark_m - along_m[-1] < (along_m[-1] - along_m[-2]) * _FINISH_SLACK_S * RATE_HZ
    if not passing.any():
        return nan
    i = int(np.argmax(passing))
    return float(legs.times_s[i] + (mark_m - along_m[i]) / (along_m[i + 1] - along_m[i]) / RATE_HZ)
