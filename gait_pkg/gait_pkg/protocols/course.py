"""The course of a timed walk: its settings, where it lies, and when its marks are passed."""

from __future__ import annotations

from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np

from core_pkg import joints as j
from core_pkg import schema
from core_pkg.arrays import Floats
from core_pkg.signals import median_present, norm, unit
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs

ANKLE_TO_TOE_M = 0.18
_LAST_FRAME_S = 0.04  # A recording that was cut at the finish may lack the frame beyond it.


@dataclass(frozen=True)
class Course:
    distance_m: float = 10.0
    from_m: float | None = None  # The window of steady walking; by default the middle three fifths.
    to_m: float | None = None
    pace: Literal["comfortable", "maximum"] = "comfortable"
    start_line: Literal["auto", "world", "toes"] = "auto"
    start: Literal["standing", "flying"] = "standing"  # A flying start times the window alone.

    def __post_init__(self) -> None:
        start_m, end_m = self.window_m
        schema.require(0 <= start_m < end_m <= self.distance_m, "expected 0 <= from_m < to_m <= distance_m")

    @property
    def window_m(self) -> tuple[float, float]:
        start_m = self.distance_m / 5 if self.from_m is None else self.from_m
        end_m = self.distance_m * 4 / 5 if self.to_m is None else self.to_m
        return start_m, end_m


@dataclass(frozen=True, eq=False)
class StartLine:
    direction: Floats  # [xy] of the walk.
    offset_m: float

    def beyond_m(self, plan_m: Floats) -> Floats:
        return np.asarray(plan_m @ self.direction - self.offset_m)


WORLD_LINE = StartLine(np.array([1.0, 0.0]), 0.0)


def line_at_the_toes(legs: Legs, ankles_m: Floats, off_s: float, course: Course) -> StartLine:
    """Of someone who stood with their ankles [side, xy] there, square to the way they then walked."""
    direction = _direction(legs.pelvis_m[legs.index(off_s) :], course.distance_m)
    return StartLine(direction, float(np.fmax(*ankles_m @ direction)) + ANKLE_TO_TOE_M)


def line_by_the_view(legs: Legs, course: Course) -> StartLine:
    """Such that the window lies in the middle of what was seen of the course."""
    direction = _direction(legs.pelvis_m, course.distance_m)
    along_m = trunk_m(legs) @ direction
    first_m = float(np.fmin.reduce(along_m))
    seen_m = min(float(np.fmax.reduce(along_m)) - first_m, course.distance_m)
    return StartLine(direction, first_m + seen_m / 2 - sum(course.window_m) / 2)


def _direction(path_m: Floats, distance_m: float) -> Floats:
    path_m = path_m[np.isfinite(path_m[:, 0])]
    if not len(path_m):
        return WORLD_LINE.direction
    furthest = np.argmax(np.minimum(norm(path_m - path_m[0]), distance_m))
    return unit(path_m[furthest] - path_m[0])


def trunk_m(legs: Legs) -> Floats:
    """[time, xy] of the top of the spine. Where that is missing, the pelvis stands in."""
    top_m = legs.track.positions_m[:, j.SPINE_SHOULDER, :2].astype(float)
    lean_m = np.nan_to_num(median_present(top_m - legs.pelvis_m))
    return np.where(np.isnan(top_m), legs.pelvis_m + lean_m, top_m)


def crossing_s(times_s: Floats, along_m: Floats, mark_m: float, after_s: float, gap_s: float = 0.0) -> float:
    """When the mark is first passed, between frames; NaN if the walker was unseen there for over `gap_s`."""
    seen = np.isfinite(along_m)
    times_s, along_m = times_s[seen], along_m[seen]
    if len(along_m) < 2:
        return nan
    passing = (along_m[:-1] < mark_m) & (along_m[1:] >= mark_m)
    passing[-1] |= 0 < mark_m - along_m[-1] < (along_m[-1] - along_m[-2]) * _LAST_FRAME_S * RATE_HZ
    passing &= times_s[1:] > after_s
    i = int(np.argmax(passing))
    interval_s = times_s[i + 1] - times_s[i]
    if not passing[i] or interval_s > gap_s + 1.5 / RATE_HZ:
        return nan
    return float(times_s[i] + interval_s * (mark_m - along_m[i]) / (along_m[i + 1] - along_m[i]))
