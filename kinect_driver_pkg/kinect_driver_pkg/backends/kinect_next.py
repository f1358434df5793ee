"""Kinect v2 through kinect-next."""

from __future__ import annotations

import math
from collections.abc import Set
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np

from core_pkg import joints, schema
from core_pkg.arrays import Floats, Ints
from core_pkg.errors import DeviceError
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import KINECT_V2
from kinect_driver_pkg import host_time
from kinect_driver_pkg.backends import kinect_v2
from kinect_driver_pkg.backends.kinect_v2 import Bodies, Body
from kinect_driver_pkg.backends.ticks import check_latency
from kinect_driver_pkg.color import RawCapture, RawReader

KEEP_COLOR_S = 3.0


@dataclass(frozen=True)
class Settings:
    latency_s: float = 0.06

    def __post_init__(self) -> None:
        check_latency(self.latency_s)


class KinectNextBackend(RawReader):
    """Kinect v2 through kinect-next (untested on hardware)."""

    sensor_model = KINECT_V2

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self.latency_s = schema.build(Settings, sensor.settings, f"{sensor.name}.settings").latency_s
        self._sensor: Any = None
        self._color_until_s = -math.inf

    @staticmethod
    def unavailable() -> str | None:
        return kinect_v2.unavailable("kinect_next", "kinect-next==3.0.0")

    def open(self) -> None:
        if lacking := self.unavailable():
            raise DeviceError(lacking)
        self._binding = import_module("kinect_next")
        self._presence, self._stamp_ns = kinect_v2.Presence(), None
        self._converter = kinect_v2.Converter(self._to_camera, self._to_color)
        try:
            self._select_streams(frozenset())
        except self._binding.KinectError as error:
            raise DeviceError(f"the Kinect cannot be opened: {error}") from error

    def read_raw(self, timeout_s: float, images: Set[str]) -> RawCapture | None:
        try:
            self._select_streams(images)
            frames = self._sensor.wait_for_frames(round(1000 * timeout_s))
            self._presence.check(True)
            return self._capture(frames, images)
        except self._binding.KinectTimeoutError:
            self._presence.check(self._sensor.is_available)
            return None
        except self._binding.KinectError as error:
            raise DeviceError(f"reading the Kinect failed: {error}") from error

    def close(self) -> None:
        sensor, self._sensor = self._sensor, None
        if sensor is not None:
            sensor.close()

    def _select_streams(self, images: Set[str]) -> None:
        """All streams share one reader, and colour drops to 15 Hz in dim light. So it is on only in use."""
        kinds = self._binding.StreamType
        if "color" in images:
            self._color_until_s = host_time.steady_s() + KEEP_COLOR_S
        streams = kinds.DEPTH | kinds.BODY | kinds.BODY_INDEX
        if host_time.steady_s() < self._color_until_s:
            streams |= kinds.COLOR
        if self._sensor is None or self._sensor.streams != streams:
            opened = self._binding.KinectSensor(streams)  # Before the old one closes, so the device runs on.
            self.close()
            self._sensor = opened

    def _capture(self, frames: Any, images: Set[str]) -> RawCapture | None:
        arrived_s = host_time.now_s()
        if frames.relative_time_ns in (0, self._stamp_ns):
            return None
        self._stamp_ns = frames.relative_time_ns
        parts = (frames.depth, frames.body_index, frames.color)
        pixels = (None if part is None else part.data for part in parts)
        capture = self._converter.capture(frames.relative_time_ns * 1e-9, images, _bodies(frames), *pixels)
        return replace(capture, arrived_s=arrived_s)

    def _to_camera(self, depth_mm: Ints) -> Floats:
        try:
            return np.asarray(self._sensor.mapper.map_depth_frame_to_camera_space(depth_mm))
        except self._binding.COMOperationError:  # The mapper is not ready.
            return np.full((*depth_mm.shape, 3), np.nan)

    def _to_color(self, depth_mm: Ints) -> Floats:
        return np.asarray(self._sensor.mapper.map_depth_frame_to_color_space(depth_mm))


def _bodies(frames: Any) -> Bodies | None:
    if not frames.bodies:  # No body frame. An empty room has six untracked bodies.
        return None
    tracked = [Body(i, b.tracking_id, _joints(b)) for i, b in enumerate(frames.bodies) if b.is_tracked]
    floor = frames.floor_clip_plane
    return Bodies(tracked, (floor.x, floor.y, floor.z, floor.w))


def _joints(body: Any) -> list[tuple[float, float, float, int]]:
    found = (body.joints[index] for index in range(joints.COUNT))
    return [(j.position.x, j.position.y, j.position.z, int(j.tracking_state)) for j in found]
