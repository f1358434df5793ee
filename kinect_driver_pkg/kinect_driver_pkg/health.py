"""What state a sensor is in, judged from the frames that come and those that do not."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core_pkg.driver import Capture, State
from core_pkg.sensor_model import KINECT_V2

STARTUP_S = 10.0  # A Kinect takes seconds to start, and often pauses once more.
STOPPED_S = 0.7
_NO_BODIES_S = 2.0
_RATE_WINDOW_S = 2.0
_SLOW_SHARE = 0.8  # Of the nominal rate.


@dataclass(frozen=True)
class Report:
    state: State
    text: str
    rate_hz: float
    people: int
    frame_age_s: float
    opened: bool = False
    caution: bool = False  # It streams, but `text` says what is wrong with the frames.


class Health:
    """Times are on a steady clock. One thread tells it what happens, and another may ask."""

    def __init__(self, now_s: float, min_rate_hz: float | None, expects_bodies: bool = True) -> None:
        self._started_s, self._min_rate_hz, self._expects_bodies = now_s, min_rate_hz, expects_bodies
        self._frame_s = self._bodies_s = -math.inf
        self._stamps_s: deque[float] = deque()
        self._rate_hz, self._people, self._fault = 0.0, 0, ""
        self._awaited: Sequence[str] = ()
        self.opened = False
        self.model = KINECT_V2
        self.causes: Mapping[State, str] = {}  # What the device knows replaces our guesses.

    def waits_for(self, sensors: Sequence[str], now_s: float) -> None:
        self._awaited, self._started_s = sensors, now_s

    def failed(self, cause: str) -> None:
        """It stands until a frame comes, because opening succeeds with no sensor too."""
        self._fault = cause

    def saw(self, capture: Capture, now_s: float) -> None:
        if now_s - self._frame_s > STOPPED_S:
            self._bodies_s, self._rate_hz = now_s, 0.0
            self._stamps_s.clear()
        if capture.skeletons is not None:
            self._bodies_s, self._people = now_s, len(capture.skeletons.body_ids)
        if capture.skeletons is not None or not self._expects_bodies:
            self._count(capture.stamp_s)
        self._frame_s, self._fault = now_s, ""

    def report(self, now_s: float) -> Report:
        state, text = self._judge(now_s)
        live = state in ("streaming", "slow")
        causes = self.causes
        return Report(
            state,
            causes.get(state, text),
            self._rate_hz * live,
            self._people * live,
            frame_age_s=max(now_s - self._frame_s, 0),
            opened=self.opened,
            caution=state == "streaming" and state in causes,
        )

    def _count(self, stamp_s: float) -> None:
        stamps_s = self._stamps_s
        if stamps_s and stamp_s <= stamps_s[-1]:
            stamps_s.clear()
        stamps_s.append(stamp_s)
        while len(stamps_s) > 2 and stamp_s - stamps_s[0] > _RATE_WINDOW_S:
            stamps_s.popleft()
        if stamp_s - stamps_s[0] > 0.25:
            self._rate_hz = (len(stamps_s) - 1) / (stamp_s - stamps_s[0])

    def _judge(self, now_s: float) -> tuple[State, str]:
        if awaited := self._awaited:
            return (
                "starting",
                f"waiting for {' and '.join(awaited)}, which must start first; start their drivers",
            )
        if self._fault:
            return "failed", self._fault
        if self._frame_s == -math.inf and now_s - self._started_s > STARTUP_S:
            return "no_frames", "open, but no frame has come; check the sensor's power and USB 3 cable"
        if self._frame_s > -math.inf and now_s - self._frame_s > STOPPED_S:
            return "stopped", "frames have stopped; check the sensor's power and USB 3 cable"
        if self._expects_bodies and self._frame_s - self._bodies_s > _NO_BODIES_S:
            return (
                "no_bodies",
                "images come but no body frames; check the body tracker and the graphics driver",
            )
        if not self._rate_hz:
            return "starting", "waiting for the first frames"
        min_rate_hz = _SLOW_SHARE * self.model.rate_hz if self._min_rate_hz is None else self._min_rate_hz
        if self._rate_hz < min_rate_hz:
            return "slow", f"only {self._rate_hz:.0f} Hz; check the USB 3 port, the PC's load and the light"
        return "streaming", "streaming"
