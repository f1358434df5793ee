"""A driver back end that plays skeleton files as if a sensor saw them now."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from core_pkg import schema
from core_pkg.arrays import Floats
from core_pkg.driver import Capture
from core_pkg.errors import ConfigError, DeviceError, InputError
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import KINECT_V2, SensorModel
from core_pkg.skeletons import RATE_HZ, Frame, Stream
from formats_pkg.reading import ReadOptions, read_recording

MAX_SPAN_S = 86400.0
_MAX_LATE_S = 1.0  # After a stall, older frames are skipped, as a real sensor would have lost them.
_APART_S = 1e-4


@dataclass(frozen=True)
class Settings:
    path: Path
    sensor: str = ""  # Which of a folder's. By default the rig's name for it, or the number that ends that.
    start: Literal["now", "cue"] = "now"
    loop: bool | None = None  # By default only a replay that starts now loops.
    pause_s: float = 3.0  # An empty room between loops.
    read: ReadOptions = field(default_factory=ReadOptions)

    def __post_init__(self) -> None:
        schema.require(0.1 <= self.pause_s <= 3600, "pause_s must be between 0.1 and 3600")

    @property
    def loops(self) -> bool:
        return self.start == "now" if self.loop is None else self.loop


class ReplayBackend:
    """Replays a skeleton file, or one sensor of a folder, in the file's own axes.

    Processes that replay one folder keep its timing unaided: each reads the whole folder, and a loop
    begins at the cue that all hear, or else at whole multiples of its length on the host's clock.
    """

    latency_s = 0.0
    sensor_model: SensorModel | None = None  # The recording's, once that is open.

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self._settings = schema.build(Settings, sensor.settings, f"{sensor.name}.settings")
        self._name, self._path = sensor.name, rig.resolve(self._settings.path)
        if not self._path.exists():
            raise ConfigError(f"{sensor.name}.settings.path: {self._path}: no such file or folder")
        self._cycle: _Cycle | None = None
        self._origin_s: float | None = None
        self._last_s = -math.inf

    def open(self) -> None:
        try:
            streams = read_recording(self._path, self._settings.read).streams
            self._cycle = _Cycle.of(self._choose(streams), streams, self._settings.pause_s)
            self.sensor_model = self._cycle.stream.model
            if self._settings.start == "now" and self._origin_s is None:
                self._origin_s = self._origin_now(len(streams))
        except (InputError, ConfigError) as error:
            raise DeviceError(f"cannot replay: {error}") from error
        self._last_s = max(self._last_s, time.time() - 2 * _APART_S)
        if self._origin_s and self._last_s - self._origin_s < 1 / RATE_HZ:
            self._last_s = min(self._last_s, self._origin_s - 2 * _APART_S)

    def cue(self, stamp_s: float) -> None:
        if self._settings.start == "cue":
            self._origin_s = stamp_s

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        if self._cycle is None:
            raise DeviceError("the replay is not open")
        now_s = time.time()
        if self._last_s > now_s + _MAX_LATE_S:  # The host's clock was set back.
            self._last_s = now_s
        frame = self._frame_after(self._cycle, max(self._last_s, now_s - _MAX_LATE_S) + _APART_S)
        time.sleep(max(0.0, min(frame.stamp_s - now_s, timeout_s)))
        if frame.stamp_s - now_s > timeout_s:
            return None
        self._last_s = frame.stamp_s
        return Capture(frame.stamp_s, frame, host_stamped=True)

    def close(self) -> None:
        self._cycle = None

    def _origin_now(self, sensors: int) -> float:
        if sensors > 1 and not self._settings.loops:
            raise ConfigError("several sensors cannot agree on `now`: set `start: cue`, or `loop: true`")
        return 0.0 if sensors > 1 else time.time()

    def _choose(self, streams: tuple[Stream, ...]) -> Stream:
        named = {stream.sensor.lower(): stream for stream in streams}
        asked = self._settings.sensor.lower()
        if len(streams) == 1 and not (asked and self._path.is_dir()):
            return streams[0]
        for name in [asked] if asked else [self._name, *re.findall(r"\d+$", self._name)]:
            if name in named:
                return named[name]
        cause = (
            f"no skeletons of a sensor `{asked or self._name}`; set `sensor` to one of: {', '.join(named)}"
        )
        raise InputError(self._path, cause)

    def _frame_after(self, cycle: _Cycle, after_s: float) -> Frame:
        idle = Frame(math.floor(after_s * cycle.rate_hz + 1) / cycle.rate_hz)
        if self._origin_s is None or idle.stamp_s < self._origin_s - 0.5 / cycle.rate_hz:
            return idle
        lap, phase_s = divmod(max(after_s - self._origin_s, 0.0), cycle.length_s)
        index = int(np.searchsorted(cycle.offsets_s, phase_s))
        lap, index = lap + index // len(cycle.offsets_s), index % len(cycle.offsets_s)
        if lap and not self._settings.loops:
            return idle
        return cycle.frame(index, self._origin_s + lap * cycle.length_s, int(lap))


@dataclass(frozen=True, eq=False)
class _Cycle:
    """One pass through the recording and the pause after it, timed from the first frame of any sensor."""

    stream: Stream
    offsets_s: Floats
    length_s: float
    rate_hz: float  # Of the frames that show an empty room.

    @classmethod
    def of(cls, stream: Stream, streams: tuple[Stream, ...], pause_s: float) -> _Cycle:
        ends = [float(stamp) for s in streams if len(s.frame_stamps_s) for stamp in s.frame_stamps_s[[0, -1]]]
        schema.require(ends and max(ends) - min(ends) <= MAX_SPAN_S, "it is empty, or spans more than a day")
        stream, length_s = stream.shifted(-min(ends)), max(ends) - min(ends) + pause_s
        own = np.concatenate([[-math.inf], stream.frame_stamps_s, [math.inf]])
        rate_hz = (stream.model or KINECT_V2).rate_hz
        grid = np.arange(0.0, length_s - 0.5 / rate_hz, 1 / rate_hz)
        after = np.searchsorted(own, grid)
        since_s, until_s = grid - own[after - 1], own[after] - grid
        # A frame or two that the sensor dropped are not an empty room.
        empty = (since_s + until_s > 0.25) & (np.minimum(since_s, until_s) > 0.5 / rate_hz)
        return cls(stream, np.union1d(stream.frame_stamps_s, grid[empty]), length_s, rate_hz)

    def frame(self, index: int, start_s: float, lap: int) -> Frame:
        offset_s = float(self.offsets_s[index])
        seen = self.stream.between(offset_s, offset_s + 1e-9)
        ids = seen.body_ids + lap % 1000 * 1000  # A tracker gives a new id to someone who comes back.
        return Frame(start_s + offset_s, ids, seen.positions_m, seen.states, seen.floor)
