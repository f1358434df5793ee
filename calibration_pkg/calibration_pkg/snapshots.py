"""A few colour and depth images from each sensor. Drivers make images only while somebody subscribes."""

from __future__ import annotations

from functools import partial
from typing import Any

from sensor_msgs.msg import CameraInfo, Image

from core_pkg import topics
from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics
from core_pkg.driver import Capture
from core_pkg.messages import to_image, to_intrinsics
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode

_WANTED = {"color": 3, "depth": 5}


class Snapshots:
    """Subscribes when made, and lets go of each topic once it has enough."""

    def __init__(self, node: RigNode) -> None:
        self._node = node
        self._sensors = [sensor.name for sensor in node.rig.sensors]
        self._images: dict[tuple[str, str], list[Ints]] = {(s, k): [] for s in self._sensors for k in _WANTED}
        self._cameras: dict[tuple[str, str], Intrinsics] = {}
        # Reliable, because best effort loses a whole image with any one of its many packets.
        self._subscriptions = {
            key: (
                node.listen(Image, topics.image(*key), partial(self._on_image, key), qos.IMAGES),
                node.listen(CameraInfo, topics.camera_info(*key), partial(self._on_info, key), qos.IMAGES),
            )
            for key in self._images
        }

    def complete(self) -> bool:
        for key in list(self._subscriptions):
            if key in self._cameras and len(self._images[key]) >= _WANTED[key[1]]:
                self._release(key)
        return not self._subscriptions

    def close(self) -> None:
        for key in list(self._subscriptions):
            self._release(key)

    def silent(self) -> list[str]:
        """The sensors that lack a kind of image altogether, each with what it lacks."""
        lacking = {s: [k for k in _WANTED if not self._has((s, k))] for s in self._sensors}
        return [f"{sensor} ({' and '.join(kinds)})" for sensor, kinds in lacking.items() if kinds]

    def captures(self) -> dict[str, list[Capture]]:
        return {sensor: self._captures(sensor) for sensor in self._sensors}

    def _captures(self, sensor: str) -> list[Capture]:
        color, depth = (sensor, "color"), (sensor, "depth")
        return [
            *(Capture(0.0, color_rgb=i, color_intrinsics=self._cameras[color]) for i in self._images[color]),
            *(Capture(0.0, depth_mm=i, depth_intrinsics=self._cameras[depth]) for i in self._images[depth]),
        ]

    def _has(self, key: tuple[str, str]) -> bool:
        return key in self._cameras and bool(self._images[key])

    def _on_image(self, key: tuple[str, str], message: Any) -> None:
        if len(self._images[key]) < _WANTED[key[1]]:
            self._images[key].append(to_image(message))

    def _on_info(self, key: tuple[str, str], message: Any) -> None:
        self._cameras[key] = to_intrinsics(message)

    def _release(self, key: tuple[str, str]) -> None:
        for subscription in self._subscriptions.pop(key):
            self._node.destroy_subscription(subscription)
