"""Fusion as frames arrive."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from core_pkg import joints
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Frame, Stream, Track
from fusion_pkg.fuser import Fuser
from fusion_pkg.timeline import Timeline

_FLOOR = np.array([0.0, 0.0, 1.0, 0.0])


class LiveFusion:
    def __init__(self, sensors: Sequence[str], method: str = "robust", deadline_s: float = 0.1) -> None:
        self.timeline = Timeline(sensors, deadline_s)
        self.fuser = Fuser([Stream.of_frames(name, []) for name in sensors], method)
        self._jumps = 0

    def fuse_ready(self, poses: Mapping[str, Pose], now_s: float) -> list[Frame]:
        """A fused frame for every tick that need wait no longer; `now_s` is any steady clock."""
        if (ready := self.timeline.take(now_s)) is None:
            return []
        if self._jumps != self.timeline.jumps:
            self._jumps = self.timeline.jumps
            self.fuser.forget()
        ticks, streams = ready
        tracks = self.fuser.fuse(streams, poses, ticks)
        return [_frame(tracks, tick) for tick in ticks]


def _frame(tracks: Sequence[Track], tick: int) -> Frame:
    rows = [(track, tick - round(track.times_s[0] * RATE_HZ)) for track in tracks]
    rows = [(track, row) for track, row in rows if 0 <= row < len(track.times_s) and track.quality[row].any()]
    quality = np.array([track.quality[row] for track, row in rows]).reshape(-1, joints.COUNT)
    return Frame(
        tick / RATE_HZ,
        np.array([track.person_id for track, _ in rows], np.int64),
        np.array([track.positions_m[row] for track, row in rows]).reshape(-1, joints.COUNT, 3),
        (quality > 0).astype(np.uint8) + (quality >= joints.MEASURED_QUALITY),
        _FLOOR,
        quality,
    )
