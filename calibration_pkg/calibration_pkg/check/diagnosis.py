"""The check of one stretch of walking: which sensors no longer fit, and what would make them fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.blame import Cause, Change, Changes, Evidence
from calibration_pkg.check.comparing import MIN_MOMENTS, Comparison, Pairing, compare
from calibration_pkg.check.groups import Groups
from calibration_pkg.check.searching import search
from calibration_pkg.check.sightings import Sightings
from core_pkg.arrays import Floats
from core_pkg.pose import Pose
from core_pkg.signals import norm

# Smaller faults hardly change a step, and real sensors' stamps wander by up to a frame from walk to walk.
MIN_DELAY_S = 0.04
MIN_DISPLACEMENT_M = 0.04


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
    watching = [sensor for sensor in range(count) if len(sightings[sensor].stamps_s) >= MIN_MOMENTS]
    at_once = compare(sightings, [Pairing(*pair) for pair in combinations(watching, 2)])
    agreeing = Groups(count, [each for each in at_once if each.same_place])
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
    changes = _best_changes(evidence, groups, jumps_s)
    nudges = evidence.nudges(changes)

    faults = []
    for change in sorted(changes, key=lambda change: (change.sensor, change.cause.value)):
        sensor = change.sensor
        others = [other for other in groups.members(sensor).tolist() if other != sensor]
        lone_pair = len(others) == 1
        rivals = tuple(others if lone_pair else evidence.rivals(change, changes))
        if change.cause is Cause.CLOCK:
            delay_s = float(jumps_s[sensor] + nudges[sensor, nudge.DELAY])
            if abs(delay_s) >= MIN_DELAY_S:
                faults.append(Fault(sensor, delay_s, rivals=rivals, lone_pair=lone_pair))
        else:
            move = nudge.as_pose(nudges[sensor], origins_m[sensor])
            seen_m = sightings[sensor].points_m
            displacement_m = float(np.nanmean(norm(move.apply(seen_m) - seen_m)))
            if displacement_m >= MIN_DISPLACEMENT_M:
                faults.append(Fault(sensor, 0.0, move, displacement_m, rivals, lone_pair))
    return faults


def _best_changes(evidence: Evidence, groups: Groups, jumps_s: Floats) -> Changes:
    """Several clocks may step together, which no single change explains. So they are a second start."""
    jumped = _clocks(jumps_s)
    starts = dict.fromkeys([_clocks(groups.out_of_time_s(MIN_DELAY_S)) | jumped, jumped])
    return max((evidence.best(start, known=jumped) for start in starts), key=evidence.score)


def _clocks(delays_s: Floats) -> Changes:
    return frozenset(Change(sensor, Cause.CLOCK) for sensor in np.flatnonzero(delays_s).tolist())
