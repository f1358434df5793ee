"""Azure Kinect and Orbbec Femto through pykinect-azure.

Its thin wrappers of the C functions are used, because its classes exit the process on any failure, a
timeout included, and share one capture among all devices.
"""

from __future__ import annotations

import ctypes
from collections import deque
from collections.abc import Set
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from io import StringIO
from typing import Any

import numpy as np

from core_pkg import joints, schema
from core_pkg.arrays import Ints
from core_pkg.azure import JOINT_COUNT, from_azure
from core_pkg.camera import Intrinsics
from core_pkg.driver import State
from core_pkg.errors import DeviceError
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import AZURE_KINECT
from core_pkg.skeletons import Frame
from kinect_driver_pkg import arrival_stamps
from kinect_driver_pkg.backends import registration
from kinect_driver_pkg.backends.azure_settings import Settings, subordinates
from kinect_driver_pkg.backends.ticks import BODIES, Tick, TickReader, Ticks
from kinect_driver_pkg.color import RawCapture

_POLL_MS = 4  # The camera and the tracker cannot be waited for together.
_JOINT = np.dtype([("position_mm", "f4", 3), ("wxyz", "f4", 4), ("confidence", "i4")])
_FELL_BACK = "the body tracker runs on the CPU, as its GPU libraries did not load"
_NEEDS_GPU = "install the graphics driver and the tracker's CUDA or DirectML libraries, and set `tracker`"
_NO_PULSE = "open, but no frame has come; start the master, and check the sync cable"


class AzureBackend(TickReader):
    """Azure Kinect and Orbbec Femto through pykinect-azure (untested on hardware)."""

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self._settings = schema.build(Settings, sensor.settings, f"{sensor.name}.settings")
        self.latency_s, self.has_skeletons = self._settings.latency_s, self._settings.tracker != "off"
        self.sensor_model = AZURE_KINECT[self._settings.depth_mode]
        self._device: Any = None
        self._tracker: Any = None
        self._ticks, self._fell_back = Ticks(self.has_skeletons), False
        self.starts_after = subordinates(rig) if self._settings.wired_sync == "master" else ()

    @staticmethod
    def unavailable() -> str | None:
        return None if find_spec("pykinect_azure") else "run `pip install pykinect-azure==0.0.4`"

    def _load_libraries(self) -> None:
        settings = self._settings
        try:
            self._binding = binding = import_module("pykinect_azure")
            self._k4a = import_module("pykinect_azure.k4a._k4a")
            self._k4abt = import_module("pykinect_azure.k4abt._k4abt")
            with redirect_stdout(StringIO()) as said:
                binding.init_k4a(settings.k4a_library or binding.get_k4a_module_path())
                if self.has_skeletons:
                    binding.init_k4abt(settings.k4abt_library or binding.get_k4abt_module_path())
        except (ImportError, OSError, SystemExit) as error:
            cause = said.getvalue().strip() if isinstance(error, SystemExit) else error
            advice = "install pykinect-azure and the sensor and body tracking SDKs"
            raise DeviceError(f"{cause}; {advice}, or set k4a_library and k4abt_library") from error

    def open(self) -> None:
        self._load_libraries()
        k4a, config = self._k4a, self._configuration()
        self._device, calibration = self._open_device(), k4a.k4a_calibration_t()
        modes = config.depth_mode, config.color_resolution
        _check(k4a.k4a_device_get_calibration(self._device, *modes, calibration), "reading the calibration")
        self._depth_camera = _intrinsics(calibration.depth_camera_calibration)
        self._color_camera = _intrinsics(calibration.color_camera_calibration)
        link = calibration.extrinsics[k4a.K4A_CALIBRATION_TYPE_DEPTH][k4a.K4A_CALIBRATION_TYPE_COLOR]
        self._color_from_depth = Pose(
            np.reshape(link.rotation[:], (3, 3)), np.array(link.translation[:]) / 1000
        )
        if self.has_skeletons:
            self._tracker = self._start_tracker(calibration)
        synced = self._settings.wired_sync != "standalone"
        remedy = "; check the sync cable, from Sync Out to the next device's Sync In" if synced else ""
        _check(k4a.k4a_device_start_cameras(self._device, config), "starting the cameras", remedy)
        self._stamps = arrival_stamps.ArrivalStamps()
        self._tracked_s: deque[float] = (
            deque()
        )  # The stamps of the frames in the tracker, which answers in order.

    def causes(self) -> dict[State, str]:
        causes: dict[State, str] = {}
        if self._settings.wired_sync == "subordinate":
            causes["no_frames"] = _NO_PULSE
        if self._stamps.in_use:
            causes["streaming"] = arrival_stamps.CAUTION
        lateness = self._ticks.lateness()
        if troubles := list(filter(None, [_FELL_BACK if self._fell_back else None, lateness])):
            text = f"{', and '.join(troubles)}; {_NEEDS_GPU}"
            causes |= {"starting": text, "streaming": text, "slow": text, "no_bodies": text}
            if self._tracked_s:  # The camera's frames are waiting for it, so the cable is not to blame.
                causes |= {"stopped": text, "no_frames": text}
        return causes

    def close(self) -> None:
        tracker, device, self._tracker, self._device = self._tracker, self._device, None, None
        self._ticks = Ticks(self.has_skeletons)  # This lets go of the SDK's colour images.
        if tracker is not None:
            self._k4abt.k4abt_tracker_shutdown(tracker)
            self._k4abt.k4abt_tracker_destroy(tracker)
        if device is not None:
            self._k4a.k4a_device_stop_cameras(device)
            self._k4a.k4a_device_close(device)

    def _configuration(self) -> Any:
        k4a, settings = self._k4a, self._settings
        return k4a.k4a_device_configuration_t(
            color_format=k4a.K4A_IMAGE_FORMAT_COLOR_MJPG,  # Decoded only when it is wanted.
            color_resolution=getattr(k4a, f"K4A_COLOR_RESOLUTION_{settings.color_resolution.upper()}"),
            depth_mode=getattr(k4a, f"K4A_DEPTH_MODE_{settings.depth_mode.upper()}"),
            camera_fps=k4a.K4A_FRAMES_PER_SECOND_30,
            wired_sync_mode=getattr(k4a, f"K4A_WIRED_SYNC_MODE_{settings.wired_sync.upper()}"),
            subordinate_delay_off_master_usec=settings.subordinate_delay_us,
        )

    def _open_device(self) -> Any:
        k4a, serial = self._k4a, self._settings.serial
        count, seen = k4a.k4a_device_get_installed_count(), []
        if count > 1 and not serial:  # Their order can change, and with it which calibration is whose.
            raise DeviceError(f"{count} devices are plugged in; give each sensor's `serial` in the rig file")
        for index in range(count):
            device, text = k4a.k4a_device_t(), ctypes.create_string_buffer(64)
            if k4a.k4a_device_open(index, device) == k4a.K4A_RESULT_SUCCEEDED:
                k4a.k4a_device_get_serialnum(device, text, ctypes.c_size_t(len(text)))
                seen.append(text.value.decode())
                if not serial or seen[-1].lower().lstrip("0") == serial.lower().lstrip("0"):
                    return device
                k4a.k4a_device_close(device)
        found = f"{count} plugged in; free: {', '.join(seen) or 'none'}"
        raise DeviceError(f"no free device {serial}".strip() + f" ({found}); check its power and USB 3 cable")

    def _start_tracker(self, calibration: Any) -> Any:
        k4abt, mode = self._k4abt, self._settings.tracker
        config = k4abt.k4abt_tracker_configuration_t.from_buffer_copy(
            k4abt.k4abt_tracker_default_configuration
        )
        if mode != "auto":
            config.processing_mode = getattr(k4abt, f"K4ABT_TRACKER_PROCESSING_MODE_{mode.upper()}")
        # The binding makes the CPU its default, without a word, when it finds no GPU library.
        self._fell_back = mode == "auto" and config.processing_mode == k4abt.K4ABT_TRACKER_PROCESSING_MODE_CPU
        tracker = k4abt.k4abt_tracker_t()
        _check(k4abt.k4abt_tracker_create(calibration, config, tracker), "starting the body tracker")
        return tracker

    def _poll(self, timeout_s: float, images: Set[str]) -> None:
        capture, frame = self._k4a.k4a_capture_t(), self._k4abt.k4abt_frame_t()
        if self._came(self._k4a.k4a_device_get_capture(self._device, capture, _POLL_MS), "the camera"):
            try:
                self._take_images(capture, images)
            finally:
                self._k4a.k4a_capture_release(capture)
        if self._tracker and self._came(
            self._k4abt.k4abt_tracker_pop_result(self._tracker, frame, 0), "tracking"
        ):
            try:
                self._take_bodies(frame, images)
            finally:
                self._k4abt.k4abt_frame_release(frame)

    def _came(self, result: int, source: str) -> bool:
        if result == self._k4a.K4A_WAIT_RESULT_FAILED:
            raise DeviceError(f"{source} has stopped; check the sensor's power and USB 3 cable")
        return bool(result == self._k4a.K4A_WAIT_RESULT_SUCCEEDED)

    def _take_images(self, capture: Any, images: Set[str]) -> None:
        depth = self._binding.Image(self._k4a.k4a_capture_get_depth_image(capture))
        if not depth.is_valid():
            return
        stamp_s = self._stamps.stamp(self._k4a.k4a_image_get_device_timestamp_usec(depth.handle()) * 1e-6)
        taken = bool(self._tracker) and self._came(  # A busy tracker skips the frame.
            self._k4abt.k4abt_tracker_enqueue_capture(self._tracker, capture, 0), "tracking"
        )
        if taken:
            self._tracked_s.append(stamp_s)
        self._ticks.add(stamp_s, "depth", depth.to_numpy()[1] if images else None, promised=taken)
        if "color" in images:
            color = self._binding.Image(self._k4a.k4a_capture_get_color_image(capture))
            self._ticks.add(stamp_s, "color", color if color.is_valid() else None)

    def _stamp_of_result(self, device_s: float) -> float:
        if self._stamps.in_use and self._tracked_s:
            return self._tracked_s.popleft()
        while self._tracked_s and self._tracked_s[0] <= device_s:
            self._tracked_s.popleft()
        return device_s

    def _take_bodies(self, frame: Any, images: Set[str]) -> None:
        k4abt = self._k4abt
        stamp_s = self._stamp_of_result(k4abt.k4abt_frame_get_device_timestamp_usec(frame) * 1e-6)
        count = min(k4abt.k4abt_frame_get_num_bodies(frame), joints.MAX_PEOPLE)
        found = np.zeros((count, JOINT_COUNT), _JOINT)
        for index in range(count):
            skeleton = k4abt.k4abt_skeleton_t.from_buffer(found[index])
            _check(k4abt.k4abt_frame_get_body_skeleton(frame, index, skeleton), "reading a skeleton")
        ids = np.array([k4abt.k4abt_frame_get_body_id(frame, index) for index in range(count)], np.int64)
        positions_m, states = from_azure(found["position_mm"] / 1000, found["confidence"])
        self._ticks.add(stamp_s, BODIES, Frame(stamp_s, ids, positions_m, states))
        if "body_index" in images:
            index_map = self._binding.Image(k4abt.k4abt_frame_get_body_index_map(frame))
            self._ticks.add(stamp_s, "body_index", index_map.to_numpy()[1])

    def _capture(self, tick: Tick, images: Set[str]) -> RawCapture:
        bodies, depth_mm, body_index, color = map(tick.parts.get, (BODIES, "depth", "body_index", "color"))
        capture = RawCapture(
            tick.stamp_s,
            bodies,
            depth_mm,
            self._depth_camera,
            body_index=body_index,
            arrived_s=tick.arrived_s,
        )
        if color is None or depth_mm is None or "color" not in images:
            return capture
        return replace(capture, color_job=partial(self._registered, color, depth_mm))

    def _registered(self, color: Any, depth_mm: Ints) -> tuple[Ints, Intrinsics]:
        rgb = color.to_numpy()[1][..., 2::-1]  # This decodes the JPEG.
        return registration.register(
            rgb, self._color_camera, depth_mm, self._depth_camera, self._color_from_depth
        )


def _check(result: int, action: str, remedy: str = "") -> None:
    if result:
        raise DeviceError(f"{action} failed{remedy}")


def _intrinsics(camera: Any) -> Intrinsics:
    lens = camera.intrinsics.parameters.param
    distortion = (lens.k1, lens.k2, lens.p1, lens.p2, lens.k3, lens.k4, lens.k5, lens.k6)
    size = camera.resolution_width, camera.resolution_height
    return Intrinsics(*size, lens.fx, lens.fy, lens.cx, lens.cy, distortion)
