"""The check of one stretch of walking: which sensors no longer fit, and what would make them fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.blame import Cause, Change, Changes, Evidence
from calibration_pkg.check.comparing import Comparison, compare
from calibration_pkg.check.groups import Groups
from calibration_pkg.check.moments import MIN_MOMENTS, Pairing
from calibration_pkg.check.searching import search
from calibration_pkg.check.sightings import Sightings
from core_pkg.arrays import Floats
from core_pkg.pose import Pose
from core_pkg.signals import norm

# Smaller faults hardly change a step, and real sensors' stamps wander by up to a frame from walk to walk.
MIN_DELAY_S = 0.04
MIN_DISPLACEMENT_M = 0.06


@dataclass(frozen=True, eq=False)
class Fault:
    """Either a clock's or a pose's."""

    sensor: int
    delay_s: float = 0.0  # To add to its stamps.
    move: Pose | None = None  # To apply after its pose.
    displacement_m: float = 0.0  # How far that moves the walker.
    rivals: tuple[int, ...] = ()  # The fault could as well be these sensors'.
    lone_pair: bool = False  # There was no third sensor to decide.


@dataclass(frozen=True, eq=False)
class Diagnosis:
    faults: list[Fault]
    comparisons: list[Comparison]


def diagnose(sightings: Sequence[Sightings]) -> Diagnosis:
    count = len(sightings)
    watching = [sensor for sensor in range(count) if len(sightings[sensor].ticks) >= MIN_MOMENTS]
    at_once = compare(sightings, [Pairing(*pair) for pair in combinations(watching, 2)])
    agreeing = Groups(count, [each for each in at_once if each.same_place and each.mostly])
    if all(agreeing.together(watching[0], sensor) for sensor in watching):
        alike = [each for each in at_once if each.same_movement]
        if not _faults(sightings, alike, np.zeros(count)):
            return Diagnosis([], alike)  # A sound rig ends here, without the cost of searching.
    jumps_s, comparisons = search(sightings, at_once)
    return Diagnosis(_faults(sightings, comparisons, jumps_s), comparisons)


def _faults(
    sightings: Sequence[Sightings], comparisons: Sequence[Comparison], jumps_s: Floats
) -> list[Fault]:
    if not comparisons:
        return []
    origins_m = np.array([each.origin_m for each in sightings])
    evidence = Evidence(comparisons, origins_m, jumps_s)
    groups = Groups(len(sightings), comparisons)
    if not (changes := _best_changes(evidence, groups, jumps_s)):
        return []
    nudges = evidence.nudges(changes)
    delays_s = jumps_s + nudges[:, nudge.DELAY]

    faults = []
    for change in sorted(changes, key=lambda change: (change.sensor, change.cause.value)):
        sensor = change.sensor
        others = [other for other in groups.members(sensor) if other != sensor]
        if change.cause is Cause.CLOCK:
            fault = Fault(sensor, delay_s=float(delays_s[sensor]))
            rivals = _equal_camp(sensor, others, delays_s)
        else:
            move = nudge.as_pose(nudges[sensor], origins_m[sensor])
            seen_m = sightings[sensor].points_m
            fault = Fault(
                sensor, move=move, displacement_m=float(np.nanmean(norm(move.apply(seen_m) - seen_m)))
            )
            rivals = evidence.rivals(change, changes)
        if abs(fault.delay_s) >= MIN_DELAY_S or fault.displacement_m >= MIN_DISPLACEMENT_M:
            lone_pair = len(others) == 1
            faults.append(replace(fault, rivals=tuple(others if lone_pair else rivals), lone_pair=lone_pair))
    return faults


def _equal_camp(sensor: int, others: Sequence[int], delays_s: Floats) -> list[int]:
    """The sensors that count as in time, if they are no more than those that stepped with this one."""
    in_time = [other for other in others if abs(delays_s[other]) < MIN_DELAY_S]
    stepped_along = [other for other in others if abs(delays_s[other] - delays_s[sensor]) < MIN_DELAY_S]
    return in_time if len(in_time) <= 1 + len(stepped_along) else []


def _best_changes(evidence: Evidence, groups: Groups, jumps_s: Floats) -> Changes:
    """Several clocks may step together, which no single change explains. So they are a second start."""
    jumped = _clocks(jumps_s)
    starts = dict.fromkeys([_clocks(groups.out_of_time_s(MIN_DELAY_S)) | jumped, jumped])
    found = list(dict.fromkeys(evidence.best(start, known=jumped) for start in starts))
    return found[0] if len(found) == 1 else found[evidence.scores(found).argmax()]


def _clocks(delays_s: Floats) -> Changes:
    return frozenset(Change(sensor, Cause.CLOCK) for sensor in np.flatnonzero(delays_s).tolist())
