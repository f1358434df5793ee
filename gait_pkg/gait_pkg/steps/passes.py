"""Split a recording's steps into passes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import atan2, cos, sin
from typing import Any

from gait_pkg.results import Pass, Reason, Step

LONGEST_GAP_S = 2.0  # Without a used step.
ENDS_A_PASS = (Reason.TURN, Reason.START, Reason.STOP, Reason.PAUSE, Reason.ON_THE_SPOT, Reason.BACKWARDS)


def group_passes(steps: Sequence[Step]) -> list[list[Step]]:
    """The used steps of each pass. A badly seen step does not end one; a turn, a stop or a pause does."""
    groups: list[list[Step]] = [[]]
    for step in steps:
        if groups[-1] and ends_pass(groups[-1][-1], step):
            groups.append([])
        if step.used:
            groups[-1].append(step)
    return [group for group in groups if group]


def ends_pass(last: Step, step: Step) -> bool:
    """Whether `step` lies beyond the pass whose last used step is `last`."""
    if not step.used:
        return step.reason in ENDS_A_PASS
    lapsed = step.time_s - step.duration_s - last.time_s > LONGEST_GAP_S
    return lapsed or cos(step.heading_rad - last.heading_rad) < 0.5


def to_pass(steps: Sequence[Step], summarise: Callable[[Sequence[Step]], Mapping[str, Any]]) -> Pass:
    heading_rad = atan2(sum(sin(s.heading_rad) for s in steps), sum(cos(s.heading_rad) for s in steps))
    return Pass(steps[0].time_s - steps[0].duration_s, steps[-1].time_s, heading_rad, summarise(steps))
