"""The 10-metre walk test of Geerse, Coolen and Roerdink (2015), and its shorter forms."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, isfinite, nan
from statistics import median
from typing import Any

import numpy as np

from core_pkg import body, joints
from core_pkg.arrays import Floats
from core_pkg.signals import bridge, norm, unit
from gait_pkg.analysis import analyze_track
from gait_pkg.protocols import Attempt, unfinished
from gait_pkg.protocols.start import rest_tick, start_of

NAME = "10mwt"
NO_LINE = "no marked start line: distances count from where the person stood"
_MEDIANS = {
    "step_length_m": "length_m",
    "step_width_m": "width_m",
    "step_time_s": "duration_s",
    "stride_length_m": "stride_length_m",
    "stride_time_s": "stride_time_s",
}
_GAP_TICKS, _OFF_LINE_M, _MAX_FOOT_M_TICK = 6, 0.5, 0.35


@dataclass(frozen=True)
class TimedWalk:
    distance_m: float = 10.0
    from_m: float | None = None  # Default: a fifth of the distance.
    to_m: float | None = None  # Default: four fifths.
    pace: str = "comfortable"

    def __post_init__(self) -> None:
        if not 0 <= self._window_m[0] < self._window_m[1] <= self.distance_m < inf:
            raise ValueError("it needs 0 <= from_m < to_m <= distance_m")
        if self.pace not in ("comfortable", "maximum"):
            raise ValueError("pace is comfortable or maximum")

    @property
    def _window_m(self) -> tuple[float, float]:
        return (
            self.distance_m / 5 if self.from_m is None else self.from_m,
            self.distance_m * 4 / 5 if self.to_m is None else self.to_m,
        )

    def measure(self, attempt: Attempt) -> dict[str, Any]:
        named = {"name": NAME, "distance_m": self.distance_m, "pace": self.pace}
        return named | self._measure(attempt)

    def _measure(self, attempt: Attempt) -> dict[str, Any]:
        track, rest = attempt.track, rest_tick(attempt)
        if rest is None and (attempt.cue_s is None or not attempt.marked):
            return unfinished(NAME, "the person was not seen setting off from rest")
        start_s, warnings = start_of(attempt, rest)
        feet = (joints.ANKLE_LEFT, joints.ANKLE_RIGHT)
        ankles_m = np.stack([bridge(track.positions_m[:, foot, :2], _GAP_TICKS) for foot in feet], axis=1)
        ahead, line_m = np.array([1.0, 0.0]), 0.0
        if rest is not None:
            ahead = ahead if attempt.marked else self._ahead(attempt, rest)
            stood_m = float(np.fmax.reduce(ankles_m[rest] @ ahead))
            line_m = 0.0 if attempt.marked else stood_m
            if not isfinite(line_m) or abs(stood_m - line_m) > _OFF_LINE_M:
                return unfinished(NAME, "the feet were not seen at the start line")
        after = track.times_s >= start_s
        times_s, along_m = track.times_s[after], ankles_m[after] @ ahead - line_m
        time_s = _passing_s(times_s, along_m, self.distance_m) - start_s
        if not isfinite(time_s):
            return unfinished(NAME, f"the ankles were not seen passing the {self.distance_m:g} m line")
        summary = self._medians(attempt, ahead, line_m, (start_s, start_s + time_s))
        pelvis_m = body.pelvis(track.positions_m[after])[:, None, :2] @ ahead - line_m
        near_s, far_s = (_passing_s(times_s, pelvis_m, at_m) for at_m in self._window_m)
        summary["speed_m_s"] = (self._window_m[1] - self._window_m[0]) / (far_s - near_s)
        within = (pelvis_m[:, 0] >= self._window_m[0]) & (times_s <= start_s + time_s)
        walked = np.maximum.accumulate(within) & (times_s <= np.fmin(far_s, start_s + time_s))
        measured = track.quality[after][walked][:, feet] >= joints.MEASURED_QUALITY
        valid = bool(walked.any() and measured.mean(axis=0).min() > 0.5)
        warnings += [NO_LINE] * (not attempt.marked) + ["not valid: an ankle is missing half the time"] * (
            not valid
        )
        return {
            "complete": True,
            "valid": valid,
            "start_s": start_s - attempt.origin_s,
            "time_s": time_s,
            "speed_m_s": self.distance_m / time_s,
            "summary": summary,
            "warnings": warnings,
        }

    def _ahead(self, attempt: Attempt, rest: int) -> Floats:
        path_m = body.pelvis(attempt.track.positions_m[rest:])[:, :2]
        path_m = path_m - path_m[0]
        return unit(path_m[np.nanargmax(np.minimum(norm(path_m), self.distance_m))])

    def _medians(
        self, attempt: Attempt, ahead: Floats, line_m: float, span_s: tuple[float, float]
    ) -> dict[str, Any]:
        steps = [
            step
            for step in analyze_track(attempt.track, attempt.detector).steps
            if step.used
            and span_s[0] <= step.time_s <= span_s[1]
            and self._window_m[0] <= ahead @ step.position_m - line_m <= self._window_m[1]
        ]
        found: dict[str, Any] = {"steps": len(steps)}
        for key, name in _MEDIANS.items():
            found[key] = median([v for step in steps if isfinite(v := getattr(step, name))] or [nan])
        durations_s = [step.duration_s for step in steps]
        return found | {"cadence_steps_min": 60 * len(steps) / sum(durations_s) if steps else nan}


def _passing_s(times_s: Floats, along_m: Floats, line_m: float) -> float:
    """When the leading ankle passes; NaN unless both were seen just before, as either may lead."""
    past = np.fmax.reduce(along_m, axis=1) >= line_m
    i = int(np.argmax(past)) if len(past) else 0
    if i == 0 or np.isnan(along_m[i - 1]).any():
        return nan
    span_m = along_m[i - 1 : i + 1, np.nanargmax(along_m[i])]
    if span_m[1] - span_m[0] > _MAX_FOOT_M_TICK:
        return nan
    return float(np.interp(line_m, span_m, times_s[i - 1 : i + 1]))
