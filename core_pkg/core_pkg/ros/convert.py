"""Arrays into rclpy messages. `core_pkg.messages` goes the other way."""

from __future__ import annotations

from array import array
from collections.abc import Mapping

import numpy as np
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import TransformStamped
from sensor_msgs.msg import CameraInfo, Image, PointCloud2, PointField
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from core_pkg import topics
from core_pkg.arrays import Floats, Ints
from core_pkg.calibration import Calibration
from core_pkg.camera import Intrinsics
from core_pkg.findings import Finding
from core_pkg.messages import split_stamp
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.sensor_model import SensorModel
from core_pkg.skeletons import Frame
from msgs_pkg.msg import Finding as FindingMessage
from msgs_pkg.msg import SensorModel as SensorModelMessage
from msgs_pkg.msg import Skeleton, Skeletons

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR


def stamp(stamp_s: float) -> Time:
    whole_s, rest_ns = split_stamp(stamp_s)
    return Time(sec=whole_s, nanosec=rest_ns)


def header(stamp_s: float, frame_id: str = topics.WORLD_FRAME) -> Header:
    return Header(stamp=stamp(stamp_s), frame_id=frame_id)


def finding(found: Finding) -> FindingMessage:
    fields = found.to_dict()
    fields["sensor"] = found.sensor or ""
    return FindingMessage(**fields)


def sensor_model(model: SensorModel) -> SensorModelMessage:
    """rclpy takes no whole number where a message has a float."""
    message = SensorModelMessage(name=model.name, joints=model.joints, rate_hz=float(model.rate_hz))
    message.half_view_tangents[:], message.range_m[:] = model.half_view_tangents, model.range_m
    message.noise_m, message.noise_range_m = float(model.noise_m), float(model.noise_range_m)
    return message


def skeletons(frame: Frame, frame_id: str) -> Skeletons:
    message = Skeletons(header=header(frame.stamp_s, frame_id))
    if frame.floor is not None:
        message.floor[:] = frame.floor
    for index, body_id in enumerate(frame.body_ids):
        person = Skeleton(id=int(body_id) & 0xFFFFFFFF)
        person.positions[:] = frame.positions_m[index].ravel()
        person.states[:] = frame.states[index]
        if frame.quality is not None:
            person.quality[:] = frame.quality[index]
        message.people.append(person)
    return message


def image(pixels: Ints, header: Header) -> Image:
    """uint16 depth, uint8 body index or RGB colour."""
    encoding = "rgb8" if pixels.ndim == 3 else "16UC1" if pixels.dtype == np.uint16 else "mono8"
    height, width = pixels.shape[:2]
    message = Image(header=header, height=height, width=width, encoding=encoding, step=pixels[0].nbytes)
    message.data = array("B", pixels.tobytes())  # Any other type is checked byte by byte.
    return message


def camera_info(camera: Intrinsics, header: Header) -> CameraInfo:
    message = CameraInfo(header=header, width=camera.width, height=camera.height)
    rational = len(camera.distortion) > 5
    message.distortion_model = "rational_polynomial" if rational else "plumb_bob"
    message.d = [*map(float, camera.distortion), *[0.0] * 8][: 8 if rational else 5]
    message.k[:] = camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1
    message.r[:] = np.eye(3).ravel()
    message.p[:] = np.column_stack([message.k.reshape(3, 3), np.zeros(3)]).ravel()
    return message


def cloud(points_m: Floats, header: Header) -> PointCloud2:
    flat = points_m.reshape(-1, 3)
    valid = flat[np.isfinite(flat[:, 2])].astype("<f4")
    fields = [
        PointField(name=n, offset=4 * i, datatype=PointField.FLOAT32, count=1) for i, n in enumerate("xyz")
    ]
    message = PointCloud2(header=header, height=1, width=len(valid), fields=fields, is_dense=True)
    message.point_step, message.row_step, message.data = 12, valid.nbytes, array("B", valid.tobytes())
    return message


def transform(pose: Pose, parent: str, child: str, stamp_s: float) -> TransformStamped:
    message = TransformStamped(header=header(stamp_s, parent), child_frame_id=child)
    t, q = message.transform.translation, message.transform.rotation
    t.x, t.y, t.z = map(float, pose.translation_m)
    q.x, q.y, q.z, q.w = map(float, pose.xyzw)
    return message


def static_transforms(calibration: Calibration, stamp_s: float) -> TFMessage:
    """Always the whole set: a late listener gets only a publisher's last message."""
    world, links = topics.WORLD_FRAME, []
    for name, sensor in calibration.sensors.items():
        link = topics.link_frame(name.lower())
        links.append((sensor.pose @ LINK_FROM_OPTICAL.inverse(), world, link))
        links.append((LINK_FROM_OPTICAL, link, topics.optical_frame(name.lower())))
    links += [(marker.pose, world, topics.marker_frame(i)) for i, marker in calibration.markers.items()]
    return TFMessage(transforms=[transform(*link, stamp_s) for link in links])


def status(
    name: str, level: bytes, text: str, values: Mapping[str, object] | None = None
) -> DiagnosticStatus:
    pairs = [KeyValue(key=key, value=str(value)) for key, value in (values or {}).items()]
    return DiagnosticStatus(level=level, name=name, message=text, hardware_id=name, values=pairs)
