"""Live frames, buffered per sensor, and the decision when a tick has waited long enough."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from core_pkg.skeletons import RATE_HZ, Frame
from core_pkg.views.resample import ON_TICK
from core_pkg.views.rows import Rows

MAX_LAG_S = 1.0  # A sensor that keeps sending is waited for this long.
JUMP_S = 3.0  # A stamp further than this from the present belongs to another time.
_STRAYS_FOR_A_JUMP = 3


@dataclass(slots=True)
class _Buffer:
    heard_s: float = -math.inf  # On the host's steady clock.
    heard_at_stamp_s: float = -math.inf  # The newest stamp of any sensor at that moment.
    newest_s: float = -math.inf  # The stamp of the last of `frames`,
    before_s: float = -math.inf  # and of the one before their first.
    frames: deque[Frame] = field(default_factory=lambda: deque(maxlen=round(2 * JUMP_S * RATE_HZ)))
    strays: deque[Frame] = field(default_factory=lambda: deque(maxlen=round(RATE_HZ)))
    dropped: int = 0

    def append(self, frame: Frame) -> None:
        self.frames.append(frame)
        self.newest_s = frame.stamp_s

    def drop_strays(self) -> None:
        self.dropped += len(self.strays)
        self.strays.clear()

    def keep_from(self, tick: int) -> None:
        """From the last frame at or before that tick."""
        while len(self.frames) > 1 and self.frames[1].stamp_s * RATE_HZ < tick + ON_TICK:
            self.before_s = self.frames.popleft().stamp_s


class Timeline:
    """A sensor is silent only when stamps and clock both say so, so a replay's speed changes nothing."""

    def __init__(self, sensors: Sequence[str], deadline_s: float) -> None:
        self._buffers = {name: _Buffer() for name in sensors}
        self._deadline_s = deadline_s
        self._next_tick: int | None = None
        self._newest_s = -math.inf
        self._slowest = _Buffer()  # The sensor that was last found to hold up the next tick.
        self.jumps = 0

    def add(self, sensor: str, frame: Frame, now_s: float) -> None:
        buffer = self._buffers[sensor]
        if self._next_tick is None:
            self._restart(frame.stamp_s, now_s)
        elif frame.stamp_s <= buffer.newest_s or abs(frame.stamp_s - self._next_tick / RATE_HZ) > JUMP_S:
            self._add_stray(buffer, frame, now_s)
            return
        buffer.drop_strays()
        buffer.append(frame)
        self._newest_s = max(self._newest_s, frame.stamp_s)
        buffer.heard_s = now_s
        buffer.heard_at_stamp_s = self._newest_s

    def take(self, now_s: float) -> tuple[range, Rows] | None:
        """The ticks that are ready, and the frames around them."""
        if self._next_tick is None:
            return None
        next_s = (self._next_tick + ON_TICK) / RATE_HZ
        if (ready_s := self._ready_s(next_s, now_s)) <= next_s:
            return None
        ticks = range(self._next_tick, math.ceil(ready_s * RATE_HZ - ON_TICK))
        self._next_tick = ticks.stop
        buffers = self._buffers.values()
        for buffer in buffers:
            buffer.keep_from(ticks.start)
        return ticks, Rows.of_frames([b.frames for b in buffers], [b.before_s for b in buffers])

    def _ready_s(self, next_s: float, now_s: float) -> float:
        """Up to which stamp nobody need be waited for."""
        # Most frames leave the slowest sensor as it was, and with many sensors it pays to see that first.
        still_behind = self._slowest.newest_s <= next_s and self._is_awaited(self._slowest, now_s)
        if still_behind and self._newest_s - MAX_LAG_S <= next_s:
            return -math.inf
        awaited = [buffer for buffer in self._buffers.values() if self._is_awaited(buffer, now_s)]
        if not awaited:
            return -math.inf
        awaited.sort(key=lambda buffer: buffer.newest_s)
        behind = [buffer for buffer in awaited if buffer.newest_s <= next_s]
        self._slowest = behind[-1] if behind else awaited[0]  # The last to send will be the last again.
        return max(awaited[0].newest_s, awaited[len(awaited) // 2].newest_s - MAX_LAG_S)

    def _is_awaited(self, buffer: _Buffer, now_s: float) -> bool:
        by_clock = buffer.heard_s >= now_s - self._deadline_s
        return by_clock or buffer.heard_at_stamp_s >= self._newest_s - self._deadline_s

    def fault(self, sensor: str, now_s: float) -> str:
        """Why a sensor is not being fused, if it is not."""
        buffer = self._buffers[sensor]
        if len(buffer.strays) >= _STRAYS_FOR_A_JUMP:
            return "its stamps are far from the others'; check its clock"
        if now_s - buffer.heard_s > MAX_LAG_S:
            return "silent"
        if self._next_tick is not None and buffer.newest_s < self._next_tick / RATE_HZ - self._deadline_s:
            return "too late to be fused"
        return ""

    def behind(self, stamp_s: float) -> list[str]:
        """The sensors that have sent nothing as new as this."""
        return [name for name, buffer in self._buffers.items() if buffer.newest_s < stamp_s]

    def dropped(self, sensor: str) -> int:
        return self._buffers[sensor].dropped

    def _add_stray(self, buffer: _Buffer, frame: Frame, now_s: float) -> None:
        """Time has jumped when most of the sensors that are still sending say so, steadily."""
        if buffer.strays and not 0 < frame.stamp_s - buffer.strays[-1].stamp_s < MAX_LAG_S:
            buffer.drop_strays()
        buffer.strays.append(frame)
        buffers = self._buffers.values()
        jumped = [b for b in buffers if b.strays and abs(b.strays[-1].stamp_s - frame.stamp_s) < MAX_LAG_S]
        staying = [b for b in buffers if not b.strays and now_s - b.heard_s <= self._deadline_s]
        if len(buffer.strays) >= _STRAYS_FOR_A_JUMP and len(jumped) > len(staying):
            self.jumps += 1
            self._restart(min(b.strays[0].stamp_s for b in jumped), now_s)
            for other in jumped:
                while other.strays:
                    other.append(other.strays.popleft())

    def _restart(self, stamp_s: float, now_s: float) -> None:
        self._next_tick = math.ceil(stamp_s * RATE_HZ - ON_TICK)
        self._newest_s = stamp_s
        for buffer in self._buffers.values():
            buffer.frames.clear()
            buffer.newest_s = buffer.before_s = -math.inf
            buffer.heard_s = now_s
            buffer.heard_at_stamp_s = stamp_s
