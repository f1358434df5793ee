"""One walk as two systems measured it, step beside step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import numpy as np

from core_pkg.errors import CalibrationError
from gait_pkg.results import SIDES, Person, Step, TrialResult
from report_pkg.agreement.alignment import Alignment, align

_REACH = 0.5  # Of a step's time.


@dataclass(frozen=True, eq=False)
class PairedWalk:
    """Each pair is of system A, then the reference B."""

    sources: tuple[str, str]
    subject: str
    alignment: Alignment
    used_steps: tuple[int, int]
    matches: list[tuple[Step, Step]]
    test_times_s: tuple[float, float]  # NaN without a valid walk test.


def pair_up(a: TrialResult, b: TrialResult, subject: str) -> PairedWalk:
    """Raises CalibrationError where the two cannot be of one walk."""
    if not a.people or not b.people:
        raise CalibrationError("nobody was seen in one of them")
    alignment = align(a.people[0].track, b.people[0].track)
    ours = [step for step in a.people[0].gait.steps if step.used]
    theirs = [step for step in b.people[0].gait.steps if step.used]
    matches = _match(ours, theirs, alignment.offset_s)
    if not matches:
        raise CalibrationError(f"none of their used steps match ({len(ours)} and {len(theirs)} were found)")
    times_s = _test_time_s(a.people[0]), _test_time_s(b.people[0])
    return PairedWalk((a.source, b.source), subject, alignment, (len(ours), len(theirs)), matches, times_s)


def _match(ours: Sequence[Step], theirs: Sequence[Step], offset_s: float) -> list[tuple[Step, Step]]:
    """Steps that are each other's nearest in time, and not of opposite sides."""
    if not ours or not theirs:
        return []
    apart_s = abs(np.subtract.outer([s.time_s + offset_s for s in ours], [s.time_s for s in theirs]))
    back = apart_s.argmin(axis=0)
    return [
        (ours[i], theirs[k])
        for i, k in enumerate(apart_s.argmin(axis=1).tolist())
        if back[k] == i and apart_s[i, k] < _REACH * theirs[k].duration_s
        if {ours[i].side, theirs[k].side} != set(SIDES)
    ]


def _test_time_s(person: Person) -> float:
    return float(person.protocol["time_s"]) if person.protocol and person.protocol["valid"] else nan
