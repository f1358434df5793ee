"""Fusion as frames arrive."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from core_pkg import joints
from core_pkg.pose import Pose
from core_pkg.sensor_model import KINECT_V2
from core_pkg.skeletons import RATE_HZ, Frame, Stream, Track
from core_pkg.stream_check import StreamCheck
from fusion_pkg.checks.live import Checker
from fusion_pkg.fuser import Fuser
from fusion_pkg.timeline import Timeline

_FLOOR = np.array([0.0, 0.0, 1.0, 0.0])


class LiveFusion:
    def __init__(self, sensors: Sequence[str], method: str = "robust", deadline_s: float = 0.1) -> None:
        self.timeline = Timeline(sensors, deadline_s)
        self.fuser = Fuser([Stream.of_frames(name, []) for name in sensors], method)
        self._checkers = {name: Checker(name) for name in sensors}
        self._jumps = 0

    def add(self, sensor: str, frame: Frame, now_s: float) -> None:
        self.timeline.add(sensor, self._checkers[sensor].add(frame), now_s)

    def check(self, poses: Mapping[str, Pose]) -> StreamCheck | None:
        """Of one sensor that is due. Call it after a fused frame has gone out, when there is time."""
        for name, checker in self._checkers.items():
            if checker.due and name in poses:
                # A driver tells its model, which replaces the stand-in. A replayed table has none to tell.
                check = checker.check(poses[name], is_camera=self.fuser.models[name] is not KINECT_V2)
                if check.flat:
                    self.fuser.trust_sides(name)
                return check
        return None

    def fuse_ready(self, poses: Mapping[str, Pose], now_s: float) -> list[Frame]:
        """A fused frame for every tick that need wait no longer; `now_s` is any steady clock."""
        if (ready := self.timeline.take(now_s)) is None:
            return []
        if self._jumps != self.timeline.jumps:
            self._jumps = self.timeline.jumps
            self.fuser.forget()
        ticks, rows = ready
        tracks = self.fuser.fuse_rows(rows, poses, ticks)
        return [_frame(tracks, tick) for tick in ticks]


def _frame(tracks: Sequence[Track], tick: int) -> Frame:
    ids, positions_m, qualities = [], [], []
    for track in tracks:
        row = tick - round(float(track.times_s[0]) * RATE_HZ)
        if 0 <= row < len(track.times_s) and track.quality[row].any():
            ids.append(track.person_id)
            positions_m.append(track.positions_m[row])
            qualities.append(track.quality[row])
    quality = np.array(qualities).reshape(-1, joints.COUNT)
    states = np.where(quality >= joints.MEASURED_QUALITY, joints.TRACKED, joints.INFERRED)
    states[quality == 0] = joints.NOT_TRACKED
    return Frame(
        stamp_s=tick / RATE_HZ,
        body_ids=np.array(ids, np.int64),
        positions_m=np.array(positions_m).reshape(-1, joints.COUNT, 3),
        states=states.astype(np.uint8),
        floor=_FLOOR,
        quality=quality,
    )
