"""Joining what a device delivers in separate streams into one capture per tick."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Set
from dataclasses import dataclass, field
from typing import Any

from core_pkg import schema
from core_pkg.driver import Capture
from kinect_driver_pkg import host_time

BODIES = "bodies"
_SAME_TICK_S = 0.015
_WAIT_FOR_IMAGES_S, _WAIT_FOR_BODIES_S = 0.1, 1.0
_RESET_S = 2.0
_POLL_S = 0.05


def check_latency(latency_s: float) -> None:
    schema.require(0 <= latency_s <= 1, "latency_s must be between 0 and 1")


@dataclass(eq=False)
class Tick:
    stamp_s: float
    arrived_s: float = field(default_factory=host_time.now_s)
    began_s: float = field(default_factory=host_time.steady_s)
    parts: dict[str, Any] = field(default_factory=dict)

    @property
    def age_s(self) -> float:
        return host_time.steady_s() - self.began_s


class Ticks:
    """Each tick leaves once, in order. Skeletons wait for an image no longer than for the next skeletons."""

    def __init__(self, expects_bodies: bool = True) -> None:
        self.pending: list[Tick] = []
        self._lead = {BODIES} if expects_bodies else set()
        self._released_s = -math.inf

    def add(self, stamp_s: float, kind: str, part: Any) -> None:
        if stamp_s < self._released_s - _RESET_S:
            self.pending, self._released_s = [], -math.inf
        if stamp_s < self._released_s + _SAME_TICK_S:
            return
        tick = next((tick for tick in self.pending if abs(tick.stamp_s - stamp_s) < _SAME_TICK_S), None)
        if tick is None:
            tick = Tick(stamp_s)
            self.pending = sorted([*self.pending, tick], key=lambda tick: tick.stamp_s)
        if kind in (BODIES, "depth"):  # Colour is exposed a few milliseconds apart from these.
            tick.stamp_s = stamp_s
        tick.parts[kind] = part

    def pop(self, images: Set[str]) -> Tick | None:
        if not self.pending:
            return None
        first = self.pending[0]
        led = self._lead <= first.parts.keys()
        complete = led and images <= first.parts.keys()
        overtaken = any(BODIES in tick.parts for tick in self.pending[1:])
        if not (complete or overtaken or first.age_s > (_WAIT_FOR_IMAGES_S if led else _WAIT_FOR_BODIES_S)):
            return None
        self._released_s = first.stamp_s
        return self.pending.pop(0)


class TickReader(ABC):
    """`read` for a back end whose streams arrive apart."""

    _ticks: Ticks

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        deadline_s = host_time.steady_s() + timeout_s
        while (tick := self._ticks.pop(images)) is None:
            if (left_s := deadline_s - host_time.steady_s()) <= 0:
                return None
            self._poll(min(left_s, _POLL_S), images)
        return self._capture(tick, images)

    @abstractmethod
    def _poll(self, timeout_s: float, images: Set[str]) -> None:
        """Add to `_ticks` what arrives next."""

    @abstractmethod
    def _capture(self, tick: Tick, images: Set[str]) -> Capture: ...
