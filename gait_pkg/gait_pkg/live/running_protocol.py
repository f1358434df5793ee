"""A walk test while it is walked."""

from __future__ import annotations

from collections.abc import Iterable

from core_pkg.recording import Cue
from gait_pkg.analysis import analyze_legs
from gait_pkg.legs import legs_of
from gait_pkg.live.walkers import HISTORY_S, Walker
from gait_pkg.outcome import Outcome
from gait_pkg.protocols import Attempt, load_test, run_test

BEFORE_CUE_S = 1.5


class LiveTest:
    def __init__(self, cue: Cue, detector: str) -> None:
        self.cue, self._detector = cue, detector
        self._test = load_test(cue.protocol, cue.settings)

    def finisher(self, walkers: Iterable[Walker], *, surveyed: bool) -> tuple[Walker, Outcome] | None:
        """The first of these people to have completed the test, and their result."""
        for walker in walkers:
            if 1 < (elapsed_s := walker.seen_s - self.cue.stamp_s) < HISTORY_S - BEFORE_CUE_S:
                legs = legs_of(walker.track(elapsed_s + BEFORE_CUE_S))
                attempt = Attempt(legs, analyze_legs(legs, self._detector), self.cue.stamp_s, surveyed)
                if (outcome := run_test(self.cue.protocol, self._test, attempt)).complete:
                    return walker, outcome
        return None
