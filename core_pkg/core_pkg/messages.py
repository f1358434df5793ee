"""Messages into arrays. They only read fields, so they serve rclpy's classes and a bag reader's alike."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics
from core_pkg.errors import WalkwayError
from core_pkg.findings import Finding, Severity
from core_pkg.pose import Pose
from core_pkg.recording import Cue
from core_pkg.sensor_model import SensorModel
from core_pkg.skeletons import Frame
from core_pkg.topics import WORLD_FRAME

# Encoding: type of a channel, number of channels.
ENCODINGS = {
    "16UC1": ("u2", 1),
    "mono16": ("u2", 1),
    "32FC1": ("f4", 1),
    "mono8": ("u1", 1),
    "8UC1": ("u1", 1),
    "rgb8": ("u1", 3),
    "bgr8": ("u1", 3),
    "rgba8": ("u1", 4),
    "bgra8": ("u1", 4),
}


class MessageError(WalkwayError):
    """A message whose content contradicts itself."""


def seconds(stamp: Any) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def split_stamp(time_s: float) -> tuple[int, int]:
    """Whole seconds, and the nanoseconds that are left."""
    whole_s = math.floor(time_s)
    return whole_s, min(round((time_s - whole_s) * 1e9), 999_999_999)


def as_floor(plane: Sequence[float]) -> Floats | None:
    """None unless it is a unit normal and an offset."""
    x, y, z, offset_m = plane
    return np.array(plane) if abs(x * x + y * y + z * z - 1) < 0.05 and math.isfinite(offset_m) else None


def to_frame(message: Any) -> Frame:
    people = message.people
    return Frame(
        seconds(message.header.stamp),
        np.array([person.id for person in people], np.int64),
        np.array([person.positions for person in people], np.float32).reshape(-1, joints.COUNT, 3),
        np.array([person.states for person in people], np.uint8).reshape(-1, joints.COUNT),
        as_floor(message.floor.tolist()),
        np.array([person.quality for person in people], np.float32).reshape(-1, joints.COUNT),
    )


def to_image(message: Any) -> Ints:
    """Depth as uint16 millimetres, colour as RGB, anything else as uint8."""
    if message.encoding not in ENCODINGS:
        raise MessageError(f"images encoded as `{message.encoding}` are not supported")
    code, channels = ENCODINGS[message.encoding]
    kind = np.dtype(("<", ">")[bool(message.is_bigendian)] + code)
    data, row_bytes = np.frombuffer(message.data, np.uint8), message.width * channels * kind.itemsize
    if not data.size or data.size != message.height * message.step or not 0 < row_bytes <= message.step:
        raise MessageError("an image's data do not match its size")
    rows = np.ascontiguousarray(data.reshape(message.height, message.step)[:, :row_bytes])
    pixels = rows.view(kind).reshape(message.height, message.width, channels)
    if channels > 1:
        return pixels[..., 2::-1] if message.encoding.startswith("bgr") else pixels[..., :3]
    if code == "f4":
        return np.where((pixels > 0) & (pixels < 65), np.rint(pixels * 1000), 0)[..., 0].astype(np.uint16)
    return pixels[..., 0].astype(code, copy=False)


def to_intrinsics(message: Any) -> Intrinsics:
    matrix, distortion = (message.k, message.d) if hasattr(message, "k") else (message.K, message.D)  # ROS 1
    fx, _, cx, _, fy, cy = map(float, matrix[:6])
    if not (fx > 0 and fy > 0 and np.isfinite([*matrix, *distortion]).all()):
        raise MessageError("the camera info holds no focal length")
    return Intrinsics(int(message.width), int(message.height), fx, fy, cx, cy, tuple(map(float, distortion)))


def to_sensor_model(message: Any) -> SensorModel:
    """Raises ConfigError for impossible numbers."""
    across, down = map(float, message.half_view_tangents)
    near_m, far_m = map(float, message.range_m)
    return SensorModel(
        message.name,
        (across, down),
        (near_m, far_m),
        message.noise_m,
        message.noise_range_m,
        tuple(message.joints),
        message.rate_hz,
    )


def to_points(message: Any) -> Floats:
    """A cloud whose first fields are float32 x, y and z, as [point, xyz]."""
    step, data = message.point_step, np.frombuffer(message.data, np.uint8)
    if step < 12 or data.size % step or [field.name for field in message.fields[:3]] != list("xyz"):
        raise MessageError("a point cloud does not start with x, y and z")
    return np.ascontiguousarray(data.reshape(-1, step)[:, :12]).view(np.float32)


def to_cue(message: Any) -> Cue:
    try:
        settings = dict(json.loads(message.settings_json or "{}"))
    except (ValueError, TypeError, RecursionError) as error:
        raise MessageError("a cue's settings are not a JSON object") from error
    return Cue(seconds(message.header.stamp), message.protocol, settings)


def to_finding(message: Any) -> Finding:
    try:
        severity = Severity(message.severity)
    except ValueError as error:
        raise MessageError(f"a finding has the unknown severity `{message.severity[:40]}`") from error
    sensor = message.sensor or None
    return Finding(message.code, severity, message.message, message.advice, sensor, tuple(message.affects))


class FrameTree:
    """The static transforms heard so far. A new value for a frame replaces the old one."""

    def __init__(self) -> None:
        self._parents: dict[str, tuple[str, Pose]] = {}

    def add(self, transforms: Iterable[Any]) -> None:
        for item in transforms:
            t, q = item.transform.translation, item.transform.rotation
            values = np.array([t.x, t.y, t.z, q.x, q.y, q.z, q.w])
            if np.isfinite(values).all() and abs(np.linalg.norm(values[3:]) - 1) < 0.02:
                pose = Pose.from_xyzw(values[:3], values[3:])
                self._parents[item.child_frame_id.lstrip("/")] = item.header.frame_id.lstrip("/"), pose

    def pose(self, frame: str, target: str = WORLD_FRAME) -> Pose | None:
        """`target` from `frame`; None if they are not connected."""
        (root, from_frame), (target_root, from_target) = self._to_root(frame), self._to_root(target)
        return from_target.inverse() @ from_frame if root == target_root else None

    def _to_root(self, frame: str) -> tuple[str, Pose]:
        pose, seen = Pose(), set()
        while frame in self._parents and frame not in seen:
            seen.add(frame)
            frame, step = self._parents[frame]
            pose = step @ pose
        return frame, pose
