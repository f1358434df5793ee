"""A device's stamps on the host's clock.

A frame can arrive late but never early, so the offset between the clocks is the lower edge of arrival
time minus device time. The estimate creeps up as fast as clocks can drift, and prompt frames push it down.
"""

from __future__ import annotations

import math
from statistics import median
from typing import Generic, TypeVar

T = TypeVar("T")

MAX_DRIFT = 250e-6
_LATE_S, _EARLY_S = 0.2, 0.02  # Beyond these, the device's clock may have jumped.
_SETTLE_S, _MAX_HOLD_S = 0.3, 2.0
_FALL_S, _STEADY_S = 0.005, 0.03
_BLOCK_S = 30.0


class DeviceClock(Generic[T]):
    """Stamps items. At the start, and after a jump, it holds them until the offset has settled."""

    def __init__(self) -> None:
        self._offset_s = math.inf
        self._device_s = -math.inf
        self._stamp_s = -math.inf
        self._held: list[tuple[float, float, T]] = []  # Device time, arrival time, item.
        self._fell_s = 0.0
        self._block_start_s, self._block_lag_s = -math.inf, -math.inf

    def add(self, device_s: float, arrived_s: float, item: T) -> list[tuple[float, T]]:
        """The items that are ready, with increasing stamps. A repeated frame is dropped."""
        if device_s == self._device_s or not math.isfinite(device_s):
            return []
        ready = []
        if device_s < self._device_s:
            ready, self._offset_s = self.flush(), math.inf
        self._offset_s += MAX_DRIFT * min(abs(device_s - self._device_s), 3600.0)
        self._device_s, lag_s = device_s, arrived_s - device_s
        if -_EARLY_S <= lag_s - self._offset_s <= _LATE_S:
            self._follow(lag_s, arrived_s)
            self._held.append((device_s, arrived_s, item))
            return ready + self._release()
        if lag_s < min(self._held_lags_s(), default=math.inf) - _FALL_S:
            self._fell_s = arrived_s
        self._held.append((device_s, arrived_s, item))
        settled = arrived_s - self._fell_s >= _SETTLE_S or arrived_s - self._held[0][1] >= _MAX_HOLD_S
        return ready + self.flush() if settled else ready

    def flush(self) -> list[tuple[float, T]]:
        """Whatever is held, stamped as well as is known by now."""
        if lags_s := self._held_lags_s():
            # Frames that are late by a constant time show a jump. Those of a busy host are late unevenly.
            jumped = len(lags_s) >= 4 and median(lags_s) - min(lags_s) < _STEADY_S
            if jumped or min(lags_s) < self._offset_s:
                self._offset_s = self._block_lag_s = min(lags_s)
        return self._release()

    def _follow(self, lag_s: float, arrived_s: float) -> None:
        if arrived_s - self._block_start_s > _BLOCK_S:  # This catches a jump too small to be seen at once.
            self._offset_s = max(self._offset_s, self._block_lag_s)
            self._block_start_s, self._block_lag_s = arrived_s, math.inf
        self._block_lag_s = min(self._block_lag_s, lag_s)
        self._offset_s = min(self._offset_s, lag_s)

    def _held_lags_s(self) -> list[float]:
        return [arrived_s - device_s for device_s, arrived_s, _ in self._held]

    def _release(self) -> list[tuple[float, T]]:
        ready = []
        for device_s, _, item in self._held:
            if device_s + self._offset_s > self._stamp_s:
                self._stamp_s = device_s + self._offset_s
                ready.append((self._stamp_s, item))
        self._held.clear()
        return ready
