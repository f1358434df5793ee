"""Kinect v2 through pykinect2.

Its runtime opens the readers, but its capture thread is not used: that swallows errors, loses every body
to `numpy.object`, keeps no stamps and repeats old frames. All COM calls are made from the reading thread.
"""

from __future__ import annotations

import ctypes
from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core_pkg import joints, schema
from core_pkg.arrays import Floats, Ints
from core_pkg.errors import DeviceError
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import KINECT_V2
from kinect_driver_pkg.backends import kinect_v2, pykinect2_shim
from kinect_driver_pkg.backends.kinect_v2 import COLOR_SHAPE, DEPTH_SHAPE, Bodies, Body
from kinect_driver_pkg.backends.ticks import BODIES, Tick, TickReader, Ticks, check_latency
from kinect_driver_pkg.color import RawCapture

# Windows reports the first event that is set, so on a busy PC a stream starves those after it.
_STREAMS = {BODIES: "body", "depth": "depth", "body_index": "body_index", "color": "color"}
_WAIT_TIMEOUT = 0x102
_TICK_S = 1e-7


@dataclass(frozen=True)
class Settings:
    latency_s: float = 0.03

    def __post_init__(self) -> None:
        check_latency(self.latency_s)


class PyKinect2Backend(TickReader):
    """Kinect v2 through pykinect2 (untested on hardware)."""

    sensor_model = KINECT_V2

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self.latency_s = schema.build(Settings, sensor.settings, f"{sensor.name}.settings").latency_s
        self._runtime: Any = None

    @staticmethod
    def unavailable() -> str | None:
        return kinect_v2.unavailable("pykinect2", "pykinect2==0.1.0 comtypes")

    def open(self) -> None:
        if lacking := self.unavailable():
            raise DeviceError(lacking)
        try:
            self._sdk, self._binding = pykinect2_shim.load()
        except (ImportError, OSError, SyntaxError) as error:
            raise DeviceError(
                f"pykinect2 cannot load ({error}); install pykinect2==0.1.0, comtypes"
            ) from error
        sdk = self._sdk
        sources = sdk.FrameSourceTypes_Color | sdk.FrameSourceTypes_Depth
        sources |= sdk.FrameSourceTypes_BodyIndex | sdk.FrameSourceTypes_Body
        threadless = type(
            "Runtime", (self._binding.PyKinectRuntime,), {"kinect_frame_thread": lambda _: None}
        )
        try:
            self._runtime = threadless(sources)
        except (sdk.COMError, OSError) as error:
            raise DeviceError(f"the Kinect cannot be opened: {error}") from error
        self._events = [getattr(self._runtime, f"_{name}_frame_arrived_event") for name in _STREAMS.values()]
        self._ticks, self._presence = Ticks(), kinect_v2.Presence()
        self._converter = kinect_v2.Converter(self._to_camera, self._to_color)

    def close(self) -> None:
        runtime, self._runtime = self._runtime, None
        if runtime is not None:
            runtime.close()

    def _poll(self, timeout_s: float, images: Set[str]) -> None:
        handles = (ctypes.c_void_p * len(self._events))(*self._events)
        signalled = self._sdk._WaitForMultipleObjects(len(handles), handles, False, round(1000 * timeout_s))
        if signalled != _WAIT_TIMEOUT and signalled >= len(handles):
            raise DeviceError(f"waiting for the Kinect failed with code {signalled:#x}")
        try:
            self._presence.check(signalled != _WAIT_TIMEOUT or self._runtime._sensor.IsAvailable)
            if signalled != _WAIT_TIMEOUT:
                self._take(list(_STREAMS)[signalled], self._events[signalled], images)
        except self._sdk.COMError as error:
            raise DeviceError(f"reading the Kinect failed: {error}") from error

    def _take(self, kind: str, event: int, images: Set[str]) -> None:
        reader = getattr(self._runtime, f"_{_STREAMS[kind]}_frame_reader")
        reference = reader.GetFrameArrivedEventData(event).FrameReference  # This also re-arms the event.
        if kind not in {BODIES, "depth", *images}:
            return
        try:
            frame = reference.AcquireFrame()
        except self._sdk.COMError:  # A newer frame has taken its place.
            return
        if frame:
            part = self._bodies(frame) if kind == BODIES else self._image(frame, kind)
            self._ticks.add(frame.RelativeTime * _TICK_S, kind, part)

    def _image(self, frame: Any, kind: str) -> Ints:
        if kind == "color":
            bgra = np.empty(COLOR_SHAPE, np.uint8)
            pointer = _pointer(bgra, ctypes.c_ubyte)
            frame.CopyConvertedFrameDataToArray(bgra.size, pointer, self._sdk.ColorImageFormat_Bgra)
            return bgra
        item = ctypes.c_ushort if kind == "depth" else ctypes.c_ubyte
        pixels: Ints = np.empty(DEPTH_SHAPE, item)
        frame.CopyFrameDataToArray(pixels.size, _pointer(pixels, item))
        return pixels

    def _bodies(self, frame: Any) -> Bodies:
        slots = (ctypes.POINTER(self._sdk.IBody) * joints.MAX_PEOPLE)()
        frame.GetAndRefreshBodyData(len(slots), slots)
        # Each pointer is taken once only, because comtypes releases the body whenever one is dropped.
        bodies = [self._binding.KinectBody(slots[slot]) for slot in range(len(slots))]
        tracked = [
            Body(i, body.tracking_id, _joints(body)) for i, body in enumerate(bodies) if body.is_tracked
        ]
        floor = frame.FloorClipPlane
        return Bodies(tracked, (floor.x, floor.y, floor.z, floor.w))

    def _capture(self, tick: Tick, images: Set[str]) -> RawCapture:
        return replace(self._converter.capture(tick.stamp_s, images, **tick.parts), arrived_s=tick.arrived_s)

    def _to_camera(self, depth_mm: Ints) -> Floats:
        return self._map(
            self._runtime._mapper.MapDepthFrameToCameraSpace, depth_mm, self._sdk._CameraSpacePoint
        )

    def _to_color(self, depth_mm: Ints) -> Floats:
        return self._map(
            self._runtime._mapper.MapDepthFrameToColorSpace, depth_mm, self._sdk._ColorSpacePoint
        )

    def _map(self, method: Any, depth_mm: Ints, point: Any) -> Floats:
        mapped = np.full((*DEPTH_SHAPE, len(point._fields_)), -np.inf, np.float32)
        with suppress(self._sdk.COMError):  # The mapper is not ready; nothing is mapped.
            method(depth_mm.size, _pointer(depth_mm, ctypes.c_ushort), depth_mm.size, _pointer(mapped, point))
        return mapped


def _joints(body: Any) -> list[tuple[float, float, float, int]]:
    """`body.joints` is a bare pointer, which would iterate past its end."""
    return [(j.Position.x, j.Position.y, j.Position.z, j.TrackingState) for j in body.joints[: joints.COUNT]]


def _pointer(array: Ints | Floats, item: Any) -> Any:
    return array.ctypes.data_as(ctypes.POINTER(item))
