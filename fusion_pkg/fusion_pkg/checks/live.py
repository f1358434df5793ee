"""The checks as frames arrive: the offline ones, on each sensor's latest frames."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

import numpy as np

from core_pkg.pose import Pose
from core_pkg.skeletons import Frame, Stream
from core_pkg.stream_check import StreamCheck
from fusion_pkg.checks import check_stream, stamps

KEPT_FRAMES = 150
FIRST_AFTER_FRAMES = 12  # With somebody in view. Fewer tell nothing.
EVERY_FRAMES = 45
_APART_S = 1e-3


class Checker:
    """Of one sensor."""

    def __init__(self, sensor: str) -> None:
        self._sensor = sensor
        self._frames: deque[Frame] = deque(maxlen=KEPT_FRAMES)
        self._occupied = 0  # The frames in a row that showed somebody.
        self._mended_s = 0.0
        self.due = False
        self._given_s = -np.inf

    def add(self, frame: Frame) -> Frame:
        """The frame fit for fusion. Once a sensor's stamps have proved uneven, they are always evened."""
        if self._frames and not 0 <= frame.stamp_s - self._frames[-1].stamp_s < stamps.ABSENCE_S:
            self._frames.clear()
            self._given_s = -np.inf
        self._frames.append(frame)
        self._occupied = self._occupied + 1 if len(frame.body_ids) else 0
        self.due |= self._occupied % EVERY_FRAMES == FIRST_AFTER_FRAMES
        if self._mended_s:
            even_s = stamps.evenly(np.array([each.stamp_s for each in self._frames]))[-1]
            frame = replace(frame, stamp_s=max(float(even_s), self._given_s + _APART_S))
        self._given_s = frame.stamp_s
        return frame

    def check(self, pose: Pose, *, is_camera: bool) -> StreamCheck:
        """What the latest frames show. A camera's axes are right-handed, and a glimpse proves nothing."""
        self.due = False
        trusted = is_camera or self._occupied < EVERY_FRAMES
        stream = Stream.of_frames(self._sensor, list(self._frames), optical=trusted)
        _, check = check_stream(stream, pose, most_rows=KEPT_FRAMES)
        self._mended_s = max(self._mended_s, check.mended_s)
        return replace(check, mended_s=self._mended_s)
