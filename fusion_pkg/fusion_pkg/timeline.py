"""Live frames, buffered per sensor, and the decision when a tick has waited long enough."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from core_pkg.skeletons import RATE_HZ, Frame, Stream
from fusion_pkg.resample import ON_TICK

MAX_LAG_S = 1.0  # A sensor that keeps sending is waited for this long.
JUMP_S = 3.0  # A stamp further than this from the present belongs to another time.
_STRAYS_FOR_A_JUMP = 3


@dataclass
class _Buffer:
    heard_s: float = -math.inf  # On the host's steady clock.
    heard_at_stamp_s: float = -math.inf  # The newest stamp of any sensor at that moment.
    frames: deque[Frame] = field(default_factory=lambda: deque(maxlen=round(2 * JUMP_S * RATE_HZ)))
    strays: deque[Frame] = field(default_factory=lambda: deque(maxlen=round(RATE_HZ)))
    dropped: int = 0

    @property
    def newest_s(self) -> float:
        return self.frames[-1].stamp_s if self.frames else -math.inf


class Timeline:
    """A sensor is silent only when stamps and clock both say so, so a replay's speed changes nothing."""

    def __init__(self, sensors: Sequence[str], deadline_s: float) -> None:
        self._buffers = {name: _Buffer() for name in sensors}
        self._deadline_s = deadline_s
        self._next_tick: int | None = None
        self._newest_s = -math.inf
        self.jumps = 0

    def add(self, sensor: str, frame: Frame, now_s: float) -> None:
        buffer = self._buffers[sensor]
        if self._next_tick is None:
            self._restart(frame.stamp_s, now_s)
        elif frame.stamp_s <= buffer.newest_s or abs(frame.stamp_s - self._next_tick / RATE_HZ) > JUMP_S:
            self._add_stray(buffer, frame, now_s)
            return
        buffer.dropped += len(buffer.strays)
        buffer.strays.clear()
        buffer.frames.append(frame)
        self._newest_s = max(self._newest_s, frame.stamp_s)
        buffer.heard_s, buffer.heard_at_stamp_s = now_s, self._newest_s

    def take(self, now_s: float) -> tuple[range, list[Stream]] | None:
        """The ticks that are ready, and the frames around them."""
        if self._next_tick is None:
            return None
        since_s, since_stamp_s = now_s - self._deadline_s, self._newest_s - self._deadline_s
        buffers = self._buffers.values()
        awaited_s = sorted(
            [b.newest_s for b in buffers if b.heard_s >= since_s or b.heard_at_stamp_s >= since_stamp_s]
        )
        ready_s = max(awaited_s[0], awaited_s[len(awaited_s) // 2] - MAX_LAG_S) if awaited_s else -math.inf
        if ready_s * RATE_HZ - ON_TICK <= self._next_tick:
            return None
        ticks = range(self._next_tick, math.ceil(ready_s * RATE_HZ - ON_TICK))
        self._next_tick = ticks.stop
        return ticks, [self._around(name, ticks) for name in self._buffers]

    def fault(self, sensor: str, now_s: float) -> str:
        """Why a sensor is not being fused, if it is not."""
        buffer = self._buffers[sensor]
        if len(buffer.strays) >= _STRAYS_FOR_A_JUMP:
            return "its stamps are far from the others'; check its clock"
        if now_s - buffer.heard_s > MAX_LAG_S:
            return "silent"
        lagging = (
            self._next_tick is not None and buffer.newest_s < self._next_tick / RATE_HZ - self._deadline_s
        )
        return "too late to be fused" if lagging else ""

    def behind(self, stamp_s: float) -> list[str]:
        """The sensors that have sent nothing as new as this."""
        return [name for name, buffer in self._buffers.items() if buffer.newest_s < stamp_s]

    def dropped(self, sensor: str) -> int:
        return self._buffers[sensor].dropped

    def _around(self, sensor: str, ticks: range) -> Stream:
        frames = self._buffers[sensor].frames
        while len(frames) > 1 and frames[1].stamp_s * RATE_HZ < ticks.start + ON_TICK:
            frames.popleft()
        return Stream.of_frames(sensor, list(frames))

    def _add_stray(self, buffer: _Buffer, frame: Frame, now_s: float) -> None:
        """Time has jumped when most of the sensors that are still sending say so, steadily."""
        if buffer.strays and not 0 < frame.stamp_s - buffer.strays[-1].stamp_s < MAX_LAG_S:
            buffer.dropped += len(buffer.strays)
            buffer.strays.clear()
        buffer.strays.append(frame)
        buffers = self._buffers.values()
        jumped = [b for b in buffers if b.strays and abs(b.strays[-1].stamp_s - frame.stamp_s) < MAX_LAG_S]
        staying = sum(now_s - b.heard_s <= self._deadline_s for b in buffers if not b.strays)
        if len(buffer.strays) >= _STRAYS_FOR_A_JUMP and len(jumped) > staying:
            self.jumps += 1
            self._restart(min(b.strays[0].stamp_s for b in jumped), now_s)
            for other in jumped:
                other.frames.extend(other.strays)
                other.strays.clear()

    def _restart(self, stamp_s: float, now_s: float) -> None:
        self._next_tick, self._newest_s = math.ceil(stamp_s * RATE_HZ - ON_TICK), stamp_s
        for buffer in self._buffers.values():
            buffer.frames.clear()
            buffer.heard_s, buffer.heard_at_stamp_s = now_s, stamp_s
