"""A clock that goes on evenly when the PC's clock is set, and says by how much it was."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

_SMALLEST_STEP_S = 0.005  # Less than this between two readings is drift, and is followed.
_LONGEST_READING_S = 0.001  # A reading that was interrupted says nothing of the PC's clock.


class Setting(NamedTuple):
    """The PC's clock was set. The leads are those of the PC's clock over the steady one."""

    time_s: float  # The last steady time before it.
    lead_before_s: float
    lead_after_s: float


class SteadyClock:
    """It starts at the PC's time."""

    def __init__(
        self, pc_time_s: Callable[[], float], on_set: Callable[[Setting], None] = lambda _: None
    ) -> None:
        self._pc_time_s, self._on_set = pc_time_s, on_set
        self._lead_s = 0.0
        # The largest of three, as being interrupted makes a reading too small.
        self._counter_to_pc_s = max(pc_time_s() - time.perf_counter() for _ in range(3))
        self._last_s = time.perf_counter() + self._counter_to_pc_s

    def now_s(self) -> float:
        before_s, pc_s, after_s = time.perf_counter(), self._pc_time_s(), time.perf_counter()
        if after_s - before_s < _LONGEST_READING_S:
            self._follow(pc_s - after_s)
        self._last_s = after_s + self._counter_to_pc_s - self._lead_s
        return self._last_s

    def catch_up(self) -> float:
        """Go to the PC's time. Returns by how much that moves this clock."""
        self.now_s()
        moved_s, self._lead_s = self._lead_s, 0.0
        return moved_s

    def _follow(self, counter_to_pc_s: float) -> None:
        step_s, self._counter_to_pc_s = counter_to_pc_s - self._counter_to_pc_s, counter_to_pc_s
        if abs(step_s) >= _SMALLEST_STEP_S:
            setting = Setting(self._last_s, self._lead_s, self._lead_s + step_s)
            self._lead_s = setting.lead_after_s
            self._on_set(setting)
