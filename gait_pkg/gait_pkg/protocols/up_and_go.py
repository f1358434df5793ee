"""Timed Up and Go: rise from a chair, walk 3 m, turn, walk back, turn and sit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import nan
from typing import Any

import numpy as np

from core_pkg import body, schema
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, mean_present, median_present, norm, smooth, unit
from gait_pkg.legs import Legs
from gait_pkg.protocols import NO_CUE, Attempt

PHASES = ("rise", "walk_out", "turn", "walk_back", "turn_to_sit", "sit")
MIN_RISE = 0.2  # Of leg length.
TURN_EDGE = np.cos(np.radians(20))
LEAN_M = 0.025  # Rising begins when the upper body has moved this far.
_AT_THE_CHAIR_M = 0.7
_SETTLED_SAMPLES = 12
_NOT_SEATED = "the person was not seen to sit down again"


@dataclass(frozen=True)
class Course:
    distance_m: float = 3.0

    def __post_init__(self) -> None:
        schema.require(self.distance_m >= 1.5, "distance_m must be 1.5 or more")


class _UnfinishedError(Exception):
    """What has not been seen."""


class TimedUpAndGo:
    """Timed Up and Go, with its phases."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._course = schema.build(Course, settings, "tug")

    def evaluate(self, attempt: Attempt) -> dict[str, Any]:
        cue_s, legs = attempt.cue_s, attempt.legs
        found = {"distance_m": self._course.distance_m, "timed_from": "movement" if cue_s is None else "cue"}
        try:
            edges, reached_m = _phase_edges(legs, 0 if cue_s is None else legs.index(cue_s - 1))
        except _UnfinishedError as why:
            return {"complete": False, "valid": False, "time_s": nan, **found, "warnings": [str(why)]}
        edges_s = legs.times_s[edges] - (legs.times_s[edges[0]] if cue_s is None else cue_s)
        faults = ["the person began to rise before the cue"] * bool(edges_s[0] < -0.2)
        faults += [f"the person turned after only {reached_m:.1f} m"] * (
            reached_m < self._course.distance_m - 0.5
        )
        abrupt = ["the tracker did not follow a turn, so the phases' times are rough"] * bool(
            np.diff(edges_s)[[2, 4]].min() < 0.3
        )
        phases = zip(PHASES, pairwise(edges_s.tolist()), strict=True)
        return {
            "complete": True,
            "valid": not faults,
            "time_s": float(edges_s[-1]),
            **found,
            "phases": {name: {"start_s": start, "duration_s": end - start} for name, (start, end) in phases},
            "warnings": [NO_CUE] * (cue_s is None) + faults + abrupt,
        }


def _phase_edges(legs: Legs, first: int) -> tuple[list[int], float]:
    """The samples between the phases, and how far from the chair the person came."""
    pelvis_m = smooth(body.pelvis(legs.track.positions_m).astype(float), 2.0)
    chair_m = median_present(pelvis_m[first : first + 10])
    away_m, risen_m = norm((pelvis_m - chair_m)[:, :2]), pelvis_m[:, 2] - chair_m[2]
    gone = _first(away_m > _AT_THE_CHAIR_M + 0.3, first, "the person was not seen to leave the chair")
    if not (standing_m := median_present(risen_m[gone : gone + 30])) > MIN_RISE * legs.length_m:
        raise _UnfinishedError("the person was not seen seated at the start")
    up = risen_m / standing_m
    down = _first((up < 0.5) & (away_m < _AT_THE_CHAIR_M), gone, _NOT_SEATED)
    far = gone + int(np.nanargmax(away_m[gone:down]))
    outwards = _facing(legs, unit((pelvis_m[far] - chair_m)[:2]))
    risen = _first(up > 0.92, first, "the person was not seen to stand up")
    turned = _first(outwards < -TURN_EDGE, _last(outwards > TURN_EDGE, far), "the turn was not seen")
    sitting, trunk_m = _last(up > 0.92, down), _trunk_m(legs)
    edges = [_start_of_rise(trunk_m, first, risen), risen, _last(outwards > TURN_EDGE, turned), turned]
    edges += [_last(outwards < -TURN_EDGE, sitting), sitting, _end_of_sitting(trunk_m, up, down)]
    return np.maximum.accumulate(edges).tolist(), float(away_m[far])


def _facing(legs: Legs, direction: Floats) -> Floats:
    left = smooth(unit(body.leftward(legs.track.positions_m)[:, :2]), 2.0)
    return dot(unit(left), np.array([-direction[1], direction[0]]))


def _trunk_m(legs: Legs) -> Floats:
    trunk = [j.SPINE_SHOULDER, j.SHOULDER_LEFT, j.SHOULDER_RIGHT, j.NECK, j.HEAD]
    upper_m = mean_present(legs.track.positions_m[:, trunk].astype(float), axis=1)
    return smooth(np.where(np.isnan(upper_m), body.pelvis(legs.track.positions_m), upper_m), 2.0)


def _start_of_rise(trunk_m: Floats, first: int, risen: int) -> int:
    return _last(norm(trunk_m - median_present(trunk_m[first : first + 10])) < LEAN_M, risen)


def _end_of_sitting(trunk_m: Floats, up: Floats, down: int) -> int:
    """When the trunk comes to rest again, which need not be quite where it began."""
    moving_m = norm(trunk_m[_SETTLED_SAMPLES:] - trunk_m[:-_SETTLED_SAMPLES])
    settled = _first((moving_m < LEAN_M) & (up[:-_SETTLED_SAMPLES] < 0.3), down, _NOT_SEATED)
    return _first(norm(trunk_m - trunk_m[settled + _SETTLED_SAMPLES]) < LEAN_M, down, _NOT_SEATED)


def _first(flags: Bools, start: int, lacking: str) -> int:
    if not flags[start:].any():
        raise _UnfinishedError(lacking)
    return start + int(np.argmax(flags[start:]))


def _last(flags: Bools, end: int) -> int:
    return int(np.flatnonzero(flags[: end + 1]).max(initial=0))
