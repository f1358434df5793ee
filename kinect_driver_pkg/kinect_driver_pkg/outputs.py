"""A sensor's topics. Images and points are made only while somebody listens."""

from __future__ import annotations

import math

from rclpy.node import Node
from sensor_msgs.msg import CameraInfo, Image, PointCloud2
from std_msgs.msg import Header

from core_pkg import topics
from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics, depth_to_points
from core_pkg.driver import IMAGES, Capture
from core_pkg.ros import backlog, convert, qos
from core_pkg.sensor_model import SensorModel
from kinect_driver_pkg import host_time
from kinect_driver_pkg.settings import DriverSettings
from msgs_pkg.msg import SensorModel as SensorModelMessage
from msgs_pkg.msg import Skeletons

_HALF_FRAME_S = 1 / 60


class Outputs:
    def __init__(self, node: Node, sensor: str, settings: DriverSettings) -> None:
        self._frame_id, self._stride = topics.optical_frame(sensor), settings.points_stride
        self._skeletons = node.create_publisher(Skeletons, topics.skeletons(sensor), qos.RELIABLE)
        self._backlog = node.create_publisher(Skeletons, backlog.topic(sensor), backlog.QOS)
        self._models = node.create_publisher(SensorModelMessage, topics.sensor_model(sensor), qos.LATCHED)
        self._model: SensorModel | None = None
        self._data = {k: node.create_publisher(Image, topics.image(sensor, k), qos.IMAGES) for k in IMAGES}
        self._data["points"] = node.create_publisher(PointCloud2, topics.points(sensor), qos.IMAGES)
        self._infos = {
            kind: node.create_publisher(CameraInfo, topics.camera_info(sensor, kind), qos.IMAGES)
            for kind in IMAGES
        }
        self._periods_s = {"points": 1 / settings.points_rate_hz, "color": 1 / settings.color_rate_hz}
        self._due_s = dict.fromkeys(self._data, -math.inf)

    def wanted(self) -> set[str]:
        return {"depth" if kind == "points" else kind for kind in self._data if self._is_due(kind)}

    def publish(self, capture: Capture) -> None:
        if capture.skeletons is not None:
            message = convert.skeletons(capture.skeletons, self._frame_id)
            self._skeletons.publish(message)
            self._backlog.publish(message)
        for kind, pixels, camera in (
            ("depth", capture.depth_mm, capture.depth_intrinsics),
            ("body_index", capture.body_index, capture.depth_intrinsics),
            ("color", capture.color_rgb, capture.color_intrinsics),
            ("points", capture.depth_mm, capture.depth_intrinsics),
        ):
            if pixels is not None and self._is_due(kind):
                self._due_s[kind] = host_time.steady_s() + self._pause_s(kind, capture)
                self._send(kind, pixels, camera, convert.header(capture.stamp_s, self._frame_id))

    def publish_model(self, model: SensorModel | None) -> None:
        if model and model != self._model:
            self._model = model
            self._models.publish(convert.sensor_model(model))

    def _pause_s(self, kind: str, capture: Capture) -> float:
        """The time that it took to make the image is part of its period, up to a half."""
        period_s = self._periods_s.get(kind, 0)
        spent_s = 0.0 if capture.arrived_s is None else host_time.now_s() - capture.arrived_s
        return period_s - min(max(spent_s, 0), period_s / 2) - _HALF_FRAME_S

    def _is_due(self, kind: str) -> bool:
        publishers = (self._data[kind], self._infos[kind]) if kind in IMAGES else (self._data[kind],)
        return host_time.steady_s() >= self._due_s[kind] and any(
            publisher.get_subscription_count() for publisher in publishers
        )

    def _send(self, kind: str, pixels: Ints, camera: Intrinsics | None, header: Header) -> None:
        if kind == "points":
            if camera is not None:
                self._data[kind].publish(convert.cloud(depth_to_points(pixels, camera, self._stride), header))
            return
        if camera is not None:
            self._infos[kind].publish(convert.camera_info(camera, header))
        if self._data[kind].get_subscription_count():
            self._data[kind].publish(convert.image(pixels, header))
