"""A walk test that runs on the frames as they arrive."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from gait_pkg.live import HISTORY_S, Walker
from gait_pkg.protocols import Attempt, WalkTest

_LEAD_S = 2.0


@dataclass(frozen=True)
class LiveTest:
    test: WalkTest
    cue_s: float
    marked: bool
    detector: str

    def finished(self, walkers: Iterable[Walker]) -> tuple[int, dict[str, Any]] | None:
        """The id and result of the first of them to have completed it."""
        for walker in walkers:
            if 0 < (running_s := walker.seen_s - self.cue_s) < HISTORY_S - _LEAD_S:
                track = walker.track(running_s + _LEAD_S)
                result = self.test.measure(Attempt(track, self.cue_s, self.marked, self.detector, self.cue_s))
                if result["complete"]:
                    return walker.id, result
        return None
