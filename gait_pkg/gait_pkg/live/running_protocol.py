"""A walk test while it is walked."""

from __future__ import annotations

from collections.abc import Iterable

from core_pkg.recording import Cue
from gait_pkg.analysis import assess
from gait_pkg.live.walkers import HISTORY_S, Walker
from gait_pkg.outcome import Outcome
from gait_pkg.protocols import Attempt, load_test, run_test

BEFORE_CUE_S = 1.5


class LiveTest:
    def __init__(self, cue: Cue) -> None:
        self.cue = cue
        self._test = load_test(cue.protocol, cue.settings)

    def finisher(self, walkers: Iterable[Walker], *, surveyed: bool) -> tuple[Walker, Outcome] | None:
        """The first of these people to have completed the test, and their result."""
        for walker in walkers:
            if 1 < (elapsed_s := walker.seen_s - self.cue.stamp_s) < HISTORY_S - BEFORE_CUE_S:
                legs, gait = assess(walker.track(elapsed_s + BEFORE_CUE_S), walker.setting)
                attempt = Attempt(legs, gait, self.cue.stamp_s, surveyed)
                if (outcome := run_test(self.cue.protocol, self._test, attempt)).complete:
                    return walker, outcome
        return None
