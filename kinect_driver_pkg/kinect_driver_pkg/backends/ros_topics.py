"""Any camera that already has a ROS 2 driver. ROS is imported late, so that settings check without it."""

from __future__ import annotations

import math
import re
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from typing import Any, Literal

from core_pkg import schema, topics
from core_pkg.driver import IMAGES, State
from core_pkg.errors import ConfigError, DeviceError
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import AZURE_KINECT, AzureMode
from kinect_driver_pkg import arrival_stamps, host_time
from kinect_driver_pkg.backends.camera_messages import CameraMessages
from kinect_driver_pkg.backends.ticks import Tick, TickReader, check_latency
from kinect_driver_pkg.color import RawCapture

# Its defaults are 5 Hz, no body tracking, and a depth mode that cannot reach 30 Hz.
AZURE_LAUNCH = (
    "ros2 launch azure_kinect_ros_driver driver.launch.py fps:=30 depth_mode:=NFOV_UNBINNED "
    "body_tracking_enabled:=true point_cloud:=false"
)
_SLOW_HZ = 20.0  # The Azure driver's other rates are 5 and 15.
_KEEP_S = 3.0
_SLOP_S = 0.02
_PAIRED = {
    "depth": ("depth", "depth_info"),
    "body_index": ("body_index", "depth_info"),
    "color": ("depth", "depth_info", "color", "color_info"),
}


@dataclass(frozen=True)
class Settings:
    """The defaults are the Azure Kinect driver's. `off` means that the camera has no such topic."""

    namespace: str = ""
    depth: str = "depth/image_raw"
    depth_info: str = "depth/camera_info"
    color: str = "rgb/image_raw"
    color_info: str = "rgb/camera_info"
    body_index: str = "body_index_map/image_raw"
    bodies: str = "body_tracking_data"
    depth_mode: AzureMode = "nfov_unbinned"  # Of the Azure Kinect that sends `bodies`.
    stamps: Literal["device", "host"] = "device"
    latency_s: float = 0.04

    def __post_init__(self) -> None:
        check_latency(self.latency_s)
        schema.require(self.topic("depth_info"), "depth_info cannot be off")
        for topic in filter(None, map(self.topic, (*_PAIRED["color"], "body_index", "bodies"))):
            schema.require(
                re.fullmatch(r"(/[A-Za-z_][A-Za-z0-9_]*)+", topic), f"`{topic}` cannot name a topic"
            )

    def topic(self, key: str) -> str:
        name: str = getattr(self, key)
        if name.lower() in ("", "off", "false", "none"):
            return ""
        return (
            name if name.startswith("/") else "/" + f"{self.namespace}/{name}".replace("//", "/").strip("/")
        )


class RosTopicsBackend(TickReader):
    """Any ROS 2 camera driver's topics, with the Azure driver's body markers (untested on hardware)."""

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self._settings = settings = schema.build(Settings, sensor.settings, f"{sensor.name}.settings")
        self._name, self.latency_s = sensor.name, settings.latency_s
        self.has_skeletons = bool(settings.topic("bodies"))
        self.sensor_model = AZURE_KINECT[settings.depth_mode] if self.has_skeletons else None
        self._offered = {kind for kind, keys in _PAIRED.items() if all(map(settings.topic, keys))}
        ours = {name(sensor.name, kind) for kind in IMAGES for name in (topics.image, topics.camera_info)}
        for topic in ours & {settings.topic(key) for keys in _PAIRED.values() for key in keys}:
            raise ConfigError(f"{sensor.name} would read its own topic {topic}; rename it or the camera")
        self._node: Any = None

    @staticmethod
    def unavailable() -> str | None:
        lacking = [name for name in ("rclpy", "message_filters") if find_spec(name) is None]
        return f"needs `{lacking[0]}`, which comes with a full ROS 2 install" if lacking else None

    def open(self) -> None:
        if lacking := self.unavailable():
            raise DeviceError(lacking)
        from rclpy.executors import SingleThreadedExecutor
        from rclpy.node import Node

        self._executor = SingleThreadedExecutor()
        self._node = Node(f"{self._name}_camera", use_global_arguments=False, start_parameter_services=False)
        self._executor.add_node(self._node)
        # By ROS convention, `rect` in a topic's name marks an undistorted image.
        rectified = {kind for kind in IMAGES if "rect" in self._settings.topic(kind).rpartition("/")[2]}
        self._messages = CameraMessages(self.has_skeletons, rectified, self._warn)
        self._ticks = self._messages.ticks
        self._until_s, self._kinds = dict.fromkeys(self._offered, -math.inf), set[str]()
        self._filters: dict[str, Any] = {}
        self._subscribe()

    def read_raw(self, timeout_s: float, images: Set[str]) -> RawCapture | None:
        return super().read_raw(timeout_s, images & self._offered)

    def causes(self) -> dict[State, str]:
        remedy = f"for the Azure driver, run `{AZURE_LAUNCH}`"
        silent = f"nothing comes on {self._settings.topic('depth_info')}; start the camera's driver: {remedy}"
        causes: dict[State, str] = {"no_frames": silent, "stopped": silent}
        if self._messages.stamps.in_use:
            causes["streaming"] = arrival_stamps.CAUTION
        if lateness := self._ticks.lateness():
            text = f"{lateness}; give the camera's driver a graphics card"
            causes |= {"streaming": text, "slow": text, "no_bodies": text}
        if faults := self._launch_faults():
            text = f"{', and '.join(faults)}; {remedy}"
            causes |= {"slow": text, "no_bodies": text}
        return causes

    def _launch_faults(self) -> list[str]:
        faults, rate_hz, bodies = [], self._messages.rate_hz, self._settings.topic("bodies")
        if rate_hz is not None and rate_hz < _SLOW_HZ:
            faults.append(f"the camera sends only {rate_hz:.0f} frames a second")
        if bodies and not self._node.count_publishers(bodies):
            faults.append(f"body tracking is off, as nothing publishes {bodies}")
        return faults

    def close(self) -> None:
        node, self._node = self._node, None
        if node is not None:
            self._executor.shutdown()
            node.destroy_node()

    def _warn(self, text: str) -> None:
        self._node.get_logger().warning(text, throttle_duration_sec=5.0)

    def _subscribe(self) -> None:
        from rclpy.qos import qos_profile_sensor_data as lossy
        from sensor_msgs.msg import CameraInfo
        from tf2_msgs.msg import TFMessage
        from visualization_msgs.msg import MarkerArray

        from core_pkg.ros import qos

        subscribe, messages = self._node.create_subscription, self._messages
        subscribe(TFMessage, topics.TF_STATIC, lambda tf: messages.tree.add(tf.transforms), qos.TF_LISTENER)
        subscribe(CameraInfo, self._settings.topic("depth_info"), messages.on_depth_info, lossy)
        if self.has_skeletons:
            subscribe(MarkerArray, self._settings.topic("bodies"), messages.on_markers, lossy)

    def _pair_images(self, kinds: set[str]) -> None:
        """Each kind has its own synchroniser, because one silent input stops all that it pairs."""
        from message_filters import ApproximateTimeSynchronizer, Subscriber
        from sensor_msgs.msg import CameraInfo, Image

        for unwanted in self._filters.values():
            self._node.destroy_subscription(unwanted.sub)
        self._kinds, self._filters = kinds, {}
        for key in {key for kind in kinds for key in _PAIRED[kind]}:
            message, topic = CameraInfo if key.endswith("_info") else Image, self._settings.topic(key)
            self._filters[key] = Subscriber(self._node, message, topic, qos_profile=self._profile(topic))
        for kind in kinds:
            paired = ApproximateTimeSynchronizer([self._filters[key] for key in _PAIRED[kind]], 5, _SLOP_S)
            paired.registerCallback(partial(self._messages.on_images, kind))

    def _profile(self, topic: str) -> Any:
        """Reliable where the camera offers it: otherwise one lost packet loses a whole image."""
        from core_pkg.ros import qos

        offers = [info.qos_profile.reliability for info in self._node.get_publishers_info_by_topic(topic)]
        return qos.IMAGES if set(offers) == {qos.IMAGES.reliability} else qos.SENSOR

    def _poll(self, timeout_s: float, images: Set[str]) -> None:
        now_s = host_time.steady_s()
        if self._ticks.pending:  # The camera is heard, so its offers are known.
            self._until_s |= dict.fromkeys(images, now_s + _KEEP_S)
        if (kinds := {kind for kind, until_s in self._until_s.items() if now_s < until_s}) != self._kinds:
            self._pair_images(kinds)
        self._executor.spin_once(timeout_sec=timeout_s)

    def _capture(self, tick: Tick, images: Set[str]) -> RawCapture:
        host_stamped = self._settings.stamps == "host" and not self._messages.stamps.in_use
        return replace(self._messages.capture(tick, images), host_stamped=host_stamped)
