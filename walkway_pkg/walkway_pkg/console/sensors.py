"""Each sensor's state, and its picture. Images are asked for only while a page shows them."""

from __future__ import annotations

import io
import math
import time
from functools import partial
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from PIL import Image as Picture
from sensor_msgs.msg import Image

from core_pkg import messages, topics
from core_pkg.arrays import Ints
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from msgs_pkg.msg import Skeletons

SILENT_S = 1.0  # A driver that is killed says nothing, so its frames are watched too.
_UNREPORTED_S = 1.6  # Diagnostics come once a second.
_NODE_SILENT_S = 4.0
_PICTURE_PERIOD_S = 0.5
_STALE_PICTURE_S = 10.0
_KINDS = ("depth", "body_index")
_BODY_RGB = np.array([0.25, 1.0, 0.62])
_NEAR_MM, _FAR_MM = 500, 8000


class Sensors:
    def __init__(self, node: RigNode) -> None:
        self._node, self._names = node, [sensor.name for sensor in node.rig.sensors]
        self._statuses: dict[str, tuple[float, Any]] = {}
        self._frame_s: dict[str, float] = {}
        self._asked_s = dict.fromkeys(self._names, -math.inf)
        self._images: dict[tuple[str, str], tuple[float, Any]] = {}
        self._inputs: dict[tuple[str, str], Any] = {}
        node.listen(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, qos.RELIABLE)
        for name in self._names:
            node.listen(
                Skeletons, topics.skeletons(name), partial(self._on_frame, name), qos.SENSOR, raw=True
            )
        node.every(_PICTURE_PERIOD_S, self._follow_images)

    def status(self, node: str) -> Any:
        """The latest diagnostics of `calibration`, `fusion` or `gait`, or None if that node is silent."""
        heard_s, status = self._statuses.get(node, (-math.inf, None))
        return status if time.monotonic() - heard_s < _NODE_SILENT_S else None

    def describe(self, name: str) -> dict[str, Any]:
        now_s, (heard_s, status) = time.monotonic(), self._statuses.get(name, (-math.inf, None))
        values = {pair.key: pair.value for pair in status.values} if status else {}
        state, text = values.get("state", ""), status.message if status else ""
        framed = name in self._frame_s
        quiet = now_s - self._frame_s[name] > SILENT_S if framed else now_s - heard_s > _UNREPORTED_S
        if quiet and (state in ("", "streaming", "slow") or now_s - heard_s > _UNREPORTED_S):
            state, text, values = "silent", "nothing comes from it; check its PC and the network", {}
        return {
            "name": name,
            "state": state or "starting",
            "text": text,
            "rate_hz": values.get("rate_hz"),
            "caution": values.get("caution") == "true",
        }

    def picture(self, name: str) -> bytes | None:
        now_s = self._asked_s[name] = time.monotonic()
        held = (self._images.get((name, kind), (-math.inf, None)) for kind in _KINDS)
        depth, bodies = (
            messages.to_image(m) if now_s - at_s < _STALE_PICTURE_S else None for at_s, m in held
        )
        return None if depth is None else draw(depth, bodies)

    def _on_frame(self, name: str, _: bytes) -> None:
        self._frame_s[name] = time.monotonic()

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name in (*self._names, "calibration", "fusion", "gait"):
                self._statuses[status.name] = time.monotonic(), status

    def _follow_images(self) -> None:
        """One image per subscription: at 30 Hz, each sensor's would take 160 Mbit/s from the network."""
        for key in ((name, kind) for name in self._names for kind in _KINDS):
            wanted = time.monotonic() - self._asked_s[key[0]] < 3 * _PICTURE_PERIOD_S
            if wanted and key not in self._inputs:
                hear = partial(self._on_image, key)
                self._inputs[key] = self._node.listen(Image, topics.image(*key), hear, qos.IMAGES)
            elif not wanted:
                self._drop(key)

    def _on_image(self, key: tuple[str, str], message: Image) -> None:
        self._images[key] = time.monotonic(), message
        self._drop(key)

    def _drop(self, key: tuple[str, str]) -> None:
        if key in self._inputs:
            self._node.destroy_subscription(self._inputs.pop(key))


def draw(depth_mm: Ints, body_index: Ints | None) -> bytes:
    """A JPEG in which near is bright and tracked bodies are green."""
    light = np.interp(depth_mm, [0, 1, _NEAR_MM, _FAR_MM], [0, 235, 235, 35])
    rgb = np.repeat(light[..., None], 3, axis=-1)
    if body_index is not None and body_index.shape == depth_mm.shape:
        rgb[body_index != 255] = np.maximum(light[body_index != 255], 215)[:, None] * _BODY_RGB
    Picture.fromarray(rgb.astype(np.uint8)).save(file := io.BytesIO(), "JPEG", quality=80)
    return file.getvalue()
