"""Joining what a device delivers in separate streams into one capture per tick."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Iterable, Set
from dataclasses import dataclass, field, replace
from typing import Any

from core_pkg import schema
from kinect_driver_pkg import host_time
from kinect_driver_pkg.color import RawCapture, RawReader

BODIES = "bodies"
_FROM_TRACKER = (BODIES, "body_index")
_SAME_TICK_S = 0.015
_WAIT_FOR_IMAGES_S, _WAIT_FOR_BODIES_S = 0.1, 1.0
_MAX_TRACKER_DELAY_S = 8.0  # The driver reopens a device after 10 s of silence.
_LATE_S = 0.5
_RESET_S = 2.0
_POLL_S = 0.05


def check_latency(latency_s: float) -> None:
    schema.require(0 <= latency_s <= 1, "latency_s must be between 0 and 1")


@dataclass(eq=False)
class Tick:
    stamp_s: float
    arrived_s: float  # On the host's clock.
    began_s: float  # On the steady clock.
    parts: dict[str, Any] = field(default_factory=dict)
    promised: bool = False  # The body tracker has taken this frame, and will answer.

    @property
    def age_s(self) -> float:
        return host_time.steady_s() - self.began_s


class Ticks:
    """Each tick leaves once, in order. Skeletons wait for an image no longer than for the next skeletons."""

    def __init__(self, expects_bodies: bool = True) -> None:
        self.pending: list[Tick] = []
        self._lead = {BODIES} if expects_bodies else set()
        self._released_s = -math.inf
        self._unanswered: deque[Tick] = deque(maxlen=300)  # Ticks that gave up waiting for their bodies.
        self.tracker_delay_s = 0.0  # Of the latest body frame.

    def add(self, stamp_s: float, kind: str, part: Any, *, promised: bool = False) -> None:
        if kind in _FROM_TRACKER and (missed := _find(self._unanswered, stamp_s)):
            self.tracker_delay_s = (
                missed.age_s
            )  # Too late for its tick, but the next ones will wait for longer.
            return
        if stamp_s < self._released_s - _RESET_S:
            self.pending, self._released_s = [], -math.inf
            self._unanswered.clear()
        if stamp_s < self._released_s + _SAME_TICK_S:
            return
        tick = _find(self.pending, stamp_s)
        if tick is None:
            tick = Tick(stamp_s, host_time.now_s(), host_time.steady_s())
            self.pending = sorted([*self.pending, tick], key=lambda tick: tick.stamp_s)
        if kind in (BODIES, "depth"):  # Colour is exposed a few milliseconds apart from these.
            tick.stamp_s = stamp_s
        if kind == BODIES:
            self.tracker_delay_s = tick.age_s
        tick.parts[kind] = part
        tick.promised |= promised

    def lateness(self) -> str | None:
        """What to say of a tracker that is too late for live figures."""
        owed_s = [tick.age_s for tick in self.pending if tick.promised and BODIES not in tick.parts]
        delay_s = max([self.tracker_delay_s, *owed_s])
        return f"the body tracker is {delay_s:.1f} s behind the camera" if delay_s > _LATE_S else None

    def pop(self, images: Set[str]) -> Tick | None:
        if not self.pending:
            return None
        first = self.pending[0]
        led = self._lead <= first.parts.keys()
        complete = led and images <= first.parts.keys()
        overtaken = any(BODIES in tick.parts for tick in self.pending[1:])
        if not (
            complete or overtaken or first.age_s > (_WAIT_FOR_IMAGES_S if led else self._patience_s(first))
        ):
            return None
        self._released_s = first.stamp_s
        if not (led or overtaken):
            self._unanswered.append(replace(first, parts={}))
        return self.pending.pop(0)

    def _patience_s(self, tick: Tick) -> float:
        if tick.promised:
            return _MAX_TRACKER_DELAY_S
        return min(max(_WAIT_FOR_BODIES_S, 2 * self.tracker_delay_s), _MAX_TRACKER_DELAY_S)


def _find(ticks: Iterable[Tick], stamp_s: float) -> Tick | None:
    return next((tick for tick in ticks if abs(tick.stamp_s - stamp_s) < _SAME_TICK_S), None)


class TickReader(RawReader):
    """`read` for a back end whose streams arrive apart."""

    _ticks: Ticks

    def read_raw(self, timeout_s: float, images: Set[str]) -> RawCapture | None:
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
    def _capture(self, tick: Tick, images: Set[str]) -> RawCapture: ...
