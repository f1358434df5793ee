"""The Azure Kinect's C libraries, under pykinect-azure's own Python. Handles are counted, to show leaks."""

import ctypes
import time
from collections import deque
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from tests.driver import scene

OK, FAILED, TIMEOUT = range(3)
MJPG, DEPTH16, CUSTOM8 = 0, 4, 6


class _Function:
    """Checks its arguments against the `argtypes` that the binding declares."""

    argtypes = ()

    def __init__(self, body):
        self._body = body

    def __call__(self, *arguments):
        for kind, argument in zip(self.argtypes, arguments, strict=True):
            kind.from_param(argument)
        return (
            self._body(self, *arguments) if self._body.__name__.endswith("_new") else self._body(*arguments)
        )


class Azure:
    def __init__(self):
        import cv2

        self.plugged, self.people, self.tracks, self.serials = True, 1, True, ["000123"]
        self.time_us, self.unreleased, self.opened, self.tracker_lag = 200_000, {}, 0, 0
        self.has_stamps, self.sync_cable, self.gpu = True, True, True
        self._captures, self._results, self._keep = deque(maxlen=2), deque(), []
        self._jpeg = cv2.imencode(".jpg", scene.rgb()[..., ::-1])[1]

    def tick(self):
        if self.plugged:
            self.time_us += 33_333
            self._captures.append(self.time_us)

    def load_provider(self, path):
        if not self.gpu and ("providers" in path or "directml" in path):
            raise OSError(f"{path}: cannot open shared object file")

    def __getattr__(self, name):
        """The C function of that name."""
        if not name.startswith("k4a"):
            raise AttributeError(name)
        short = name.partition("_")[2]
        if short.endswith(("_release", "_destroy")):
            return _Function(self._free)
        if short.startswith("image_get_"):
            return _Function(lambda image: getattr(self._get(image), short.removeprefix("image_get_")))
        return _Function(getattr(self, f"_{short}_new", None) or getattr(self, f"_{short}"))

    def _give(self, handle, value):
        self._keep.append(handle._type_())
        handle.contents = self._keep[-1]
        self.unreleased[ctypes.addressof(handle.contents)] = value
        return OK

    def _get(self, handle):
        return self.unreleased[ctypes.addressof(handle.contents)]

    def _free(self, handle):
        del self.unreleased[ctypes.addressof(handle.contents)]

    def _image(self, function, pixels, kind, time_us):
        image = SimpleNamespace(pixels=pixels, format=kind, size=pixels.nbytes)
        image.device_timestamp_usec = time_us * self.has_stamps
        image.buffer = pixels.ctypes.data_as(ctypes.POINTER(ctypes.c_uint8))
        image.height_pixels, image.width_pixels = (1080, 1920) if kind == MJPG else pixels.shape
        self._give(handle := function.restype(), image)
        return handle

    def _device_get_installed_count(self):
        return len(self.serials) * self.plugged

    def _device_open(self, index, handle):
        self.opened += 1
        return self._give(handle, self.serials[index])

    def _device_close(self, handle):
        self.opened -= 1
        self._free(handle)

    def _device_get_serialnum(self, handle, text, size):
        text.value = self._get(handle).encode()

    def _device_get_calibration(self, handle, depth_mode, color_resolution, calibration):
        for ours, theirs in ((scene.DEPTH, "depth"), (scene.COLOR, "color")):
            camera = getattr(calibration, f"{theirs}_camera_calibration")
            camera.resolution_width, camera.resolution_height = ours.width, ours.height
            lens = camera.intrinsics.parameters.param
            lens.fx, lens.fy, lens.cx, lens.cy = ours.fx, ours.fy, ours.cx, ours.cy
            lens.k1, lens.k2, lens.p1, lens.p2, lens.k3 = ours.distortion or [0] * 5
        calibration.extrinsics[0][1].rotation[:] = np.eye(3).ravel()
        calibration.extrinsics[0][1].translation[:] = 1000 * scene.COLOR_SHIFT_M
        return OK

    def _device_start_cameras(self, handle, config):
        self.config, self.serial = config, self._get(handle)
        return FAILED if config.wired_sync_mode and not self.sync_cable else OK

    def _device_stop_cameras(self, handle):
        self._captures.clear()

    def _device_get_capture(self, device, capture, timeout_ms):
        if not self.plugged:
            return FAILED
        if not self._captures:
            time.sleep(timeout_ms / 1000)  # Waiting for ever, which is -1, raises.
            return TIMEOUT
        return self._give(capture, self._captures.popleft())

    def _capture_get_depth_image_new(self, function, capture):
        return self._image(function, scene.depth_mm(), DEPTH16, self._get(capture))

    def _capture_get_color_image_new(self, function, capture):
        return self._image(function, self._jpeg, MJPG, self._get(capture) + 200)

    def _tracker_create(self, calibration, config, handle):
        self.tracker_mode = config.processing_mode
        return self._give(handle, None)

    def _tracker_shutdown(self, handle):
        self._results.clear()

    def _tracker_enqueue_capture(self, tracker, capture, timeout_ms):
        if not self.tracks:
            return TIMEOUT
        self._results.append(self._get(capture))
        return OK

    def _tracker_pop_result(self, tracker, frame, timeout_ms):
        return (
            self._give(frame, self._results.popleft()) if len(self._results) > self.tracker_lag else TIMEOUT
        )

    def _frame_get_device_timestamp_usec(self, frame):
        return self._get(frame) * self.has_stamps

    def _frame_get_num_bodies(self, frame):
        return self.people

    def _frame_get_body_id(self, frame, index):
        return index + 1

    def _frame_get_body_skeleton(self, frame, index, skeleton):
        for joint, position_m, confidence in zip(skeleton.joints, *scene.azure_person(), strict=True):
            joint.position.v[:], joint.confidence_level = 1000 * position_m, confidence
        return OK

    def _frame_get_body_index_map_new(self, function, frame):
        return self._image(function, scene.body_index(0), CUSTOM8, self._get(frame))


@contextmanager
def under_pykinect_azure():
    pytest.importorskip("pykinect_azure")  # It brings OpenCV, which must load its libraries for real.
    device = Azure()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ctypes, "CDLL", lambda path: device)
        patch.setattr(ctypes.cdll, "LoadLibrary", device.load_provider)
        yield device
