"""What both Kinect v2 bindings share: the SDK's axes become optical, and its images lose their mirroring."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics
from core_pkg.errors import DeviceError
from core_pkg.skeletons import Frame
from kinect_driver_pkg import host_time
from kinect_driver_pkg.backends import registration
from kinect_driver_pkg.color import RawCapture

DEPTH_SHAPE, COLOR_SHAPE = (424, 512), (1080, 1920, 4)
ABSENT_S = 6.0
_TO_OPTICAL = np.array([-1.0, -1.0, 1.0])  # The SDK has x to the sensor's left and y up.
_BACKGROUND = 255


@dataclass(frozen=True)
class Body:
    slot: int
    tracking_id: int
    joints: Sequence[tuple[float, float, float, int]]  # x, y, z and the tracking state.


@dataclass(frozen=True)
class Bodies:
    tracked: Sequence[Body]
    floor: tuple[float, float, float, float]


def unavailable(module: str, requirement: str) -> str | None:
    if not hasattr(ctypes, "WinDLL") or sys.maxsize < 2**32:
        return "a Kinect v2 needs 64-bit Python on Windows"
    if find_spec(module) is None:
        return f"run `pip install {requirement}`"
    try:
        ctypes.WinDLL("Kinect20")
    except OSError:
        return "Kinect20.dll is missing; install the Kinect for Windows SDK 2.0"
    return None


class Presence:
    """The SDK opens a sensor that is not there, and is silent when one is unplugged."""

    def __init__(self) -> None:
        self._seen_s = host_time.steady_s()

    def check(self, available: bool) -> None:
        if available:
            self._seen_s = host_time.steady_s()
        elif host_time.steady_s() - self._seen_s > ABSENT_S:
            raise DeviceError("the SDK finds no Kinect; check its power and its USB 3 cable")


class Converter:
    """Takes the SDK's mapper as two functions of a raw depth image: to camera space, and to colour pixels."""

    def __init__(self, to_camera: Callable[[Ints], Floats], to_color: Callable[[Ints], Floats]) -> None:
        self._to_camera, self._to_color = to_camera, to_color
        self._camera: Intrinsics | None = None

    def capture(
        self,
        stamp_s: float,
        images: Set[str],
        bodies: Bodies | None = None,
        depth: Ints | None = None,
        body_index: Ints | None = None,
        color: Ints | None = None,
    ) -> RawCapture:
        capture = RawCapture(stamp_s, _frame(stamp_s, bodies) if bodies else None)
        if not images or depth is None or (camera := self._intrinsics()) is None:
            return capture
        capture = replace(capture, depth_mm=depth[:, ::-1], depth_intrinsics=camera)
        if body_index is not None and "body_index" in images:
            capture = replace(capture, body_index=_by_person(body_index[:, ::-1], bodies))
        if color is not None and "color" in images:
            pixels = self._to_color(registration.fill_holes(depth))[:, ::-1]
            capture = replace(
                capture, color_job=partial(registration.resample, color[..., 2::-1], pixels, camera)
            )
        return capture

    def _intrinsics(self) -> Intrinsics | None:
        """The mapper knows nothing until frames have flowed for a moment."""
        if self._camera is None:
            rays = self._to_camera(np.full(DEPTH_SHAPE, 1000, np.uint16))
            self._camera = fit_intrinsics(rays[:, ::-1] * _TO_OPTICAL)
        return self._camera


def fit_intrinsics(rays: Floats) -> Intrinsics | None:
    """The radial lens model that fits every pixel's ray [row, column, xyz]. Both bindings can give those."""
    rows, columns = np.nonzero(np.isfinite(rays[::8, ::8]).all(axis=-1) & (rays[::8, ::8, 2] > 0))
    if len(rows) < 1000:
        return None
    seen = rays[8 * rows, 8 * columns]
    plane = seen[:, :2] / seen[:, 2:]
    powers = (plane**2).sum(axis=1, keepdims=True) ** np.arange(4)
    across, down = (
        np.linalg.lstsq(
            np.column_stack([np.ones(len(plane)), powers * plane[:, [axis]]]), 8.0 * pixel, rcond=None
        )[0]
        for axis, pixel in enumerate((columns, rows))
    )
    (cx, fx), (cy, fy) = across[:2].tolist(), down[:2].tolist()
    if min(fx, fy) <= 0:
        raise DeviceError("the SDK's depth image is not mirrored as a Kinect v2's is")
    k1, k2, k3 = (across[2:] / fx).tolist()
    return Intrinsics(rays.shape[1], rays.shape[0], fx, fy, cx, cy, (k1, k2, 0.0, 0.0, k3))


def _frame(stamp_s: float, bodies: Bodies) -> Frame:
    values = np.array([body.joints for body in bodies.tracked], float).reshape(-1, joints.COUNT, 4)
    states = np.where(np.isfinite(values).all(axis=-1), values[..., 3], joints.NOT_TRACKED).astype(np.uint8)
    positions_m = np.where(states[..., None] > joints.NOT_TRACKED, values[..., :3] * _TO_OPTICAL, np.nan)
    ids = np.array([body.tracking_id & 0xFFFFFFFF for body in bodies.tracked], np.int64)
    floor = np.array(bodies.floor) * [*_TO_OPTICAL, 1]
    return Frame(stamp_s, ids, positions_m, states, floor if abs(floor[:3] @ floor[:3] - 1) < 0.05 else None)


def _by_person(slots: Ints, bodies: Bodies | None) -> Ints:
    """The SDK's slot numbers as places in the list of people."""
    places = np.full(256, _BACKGROUND, np.uint8)
    used = [body.slot for body in bodies.tracked] if bodies else list(range(joints.MAX_PEOPLE))
    places[used] = np.arange(len(used))
    return places[slots]
