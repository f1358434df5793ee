"""Silhouettes from frame to frame."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import norm
from gait_pkg.depth.silhouettes import Silhouette

GATE_M = 0.7  # Wide, for cameras that give only a few frames a second.
LOST_S, LOST_FRAMES = 0.5, 3


@dataclass(eq=False)
class Trace:
    id: int
    stamps_s: deque[float]
    silhouettes: deque[Silhouette]
    missed: int = 0
    _move_m: Floats = field(default_factory=lambda: np.zeros(2))

    @property
    def expected_m(self) -> Floats:
        return np.asarray(self.silhouettes[-1].centroid_m[:2] + self._move_m * (self.missed + 1))

    def add(self, stamp_s: float, silhouette: Silhouette) -> None:
        if self.silhouettes:
            self._move_m += (silhouette.centroid_m[:2] - self.expected_m) / (self.missed + 1) / 3
        self.stamps_s.append(stamp_s)
        self.silhouettes.append(silhouette)
        self.missed = 0


class Follower:
    def __init__(self, kept_frames: int | None = None) -> None:
        self.traces: list[Trace] = []
        self._kept_frames, self._last_id = kept_frames, 0

    def add(self, stamp_s: float, silhouettes: Sequence[Silhouette]) -> list[Trace]:
        """Returns the traces that have ended."""
        pairs = [
            (float(norm(s.centroid_m[:2] - t.expected_m)), t, s) for t in self.traces for s in silhouettes
        ]
        waiting, free = list(self.traces), list(silhouettes)
        for distance_m, trace, silhouette in sorted(pairs, key=lambda pair: pair[0]):
            if distance_m < GATE_M and trace in waiting and silhouette in free:
                trace.add(stamp_s, silhouette)
                waiting.remove(trace)
                free.remove(silhouette)
        for silhouette in free:
            self._last_id += 1
            self.traces.append(
                Trace(self._last_id, deque(maxlen=self._kept_frames), deque(maxlen=self._kept_frames))
            )
            self.traces[-1].add(stamp_s, silhouette)
        for trace in waiting:
            trace.missed += 1
        ended = [t for t in waiting if t.missed >= LOST_FRAMES and stamp_s - t.stamps_s[-1] > LOST_S]
        self.traces = [trace for trace in self.traces if trace not in ended]
        return ended
