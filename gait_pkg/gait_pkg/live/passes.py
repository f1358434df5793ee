"""Steps given out once each, and counted into passes as they come."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from core_pkg.recording import Event
from gait_pkg.results import Pass, Step
from gait_pkg.steps.passes import LONGEST_GAP_S, ends_pass, to_pass

_SAME_STEP_S = 0.1
_MAX_PASS_STEPS = 150  # A treadmill walk is cut into passes of this length.

Summarise = Callable[[Sequence[Step]], Mapping[str, Any]]


@dataclass(frozen=True)
class PassUpdate:
    index: int
    so_far: Pass
    complete: bool
    first_heading_rad: float  # Of this person's first pass.


@dataclass(frozen=True)
class ProvisionalStep:
    """A first sight of a step, soon after its strike. The step itself follows once it has settled."""

    step: Step


Update = Event | ProvisionalStep | Step | PassUpdate


class PassCounter:
    def __init__(self) -> None:
        self._step_s, self._passes, self._first_heading_rad = -inf, 0, 0.0
        self._used: list[Step] = []

    def count(self, steps: Sequence[Step], summarise: Summarise, until_s: float) -> list[Update]:
        """`steps` may repeat earlier ones. No further step will come from before `until_s`."""
        found: list[Update] = []
        for step in (step for step in steps if step.time_s > self._step_s + _SAME_STEP_S):
            if self._used and (ends_pass(self._used[-1], step) or len(self._used) >= _MAX_PASS_STEPS):
                found.append(self._update(summarise, complete=True))
            self._step_s = step.time_s
            found.append(step)
            if step.used:
                self._used.append(step)
                found.append(self._update(summarise, complete=False))
        if self._used and until_s - self._used[-1].time_s > LONGEST_GAP_S:
            found.append(self._update(summarise, complete=True))
        return found

    def _update(self, summarise: Summarise, *, complete: bool) -> PassUpdate:
        so_far = to_pass(self._used, summarise)
        if not self._passes:
            self._first_heading_rad = so_far.heading_rad
        update = PassUpdate(self._passes, so_far, complete, self._first_heading_rad)
        if complete:
            self._used, self._passes = [], self._passes + 1
        return update
