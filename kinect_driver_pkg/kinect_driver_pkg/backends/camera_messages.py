"""Another ROS driver's messages as captures. Only fields are read, so nothing of ROS is imported."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from core_pkg.arrays import Ints
from core_pkg.azure import markers_to_frame
from core_pkg.camera import Intrinsics
from core_pkg.errors import DeviceError
from core_pkg.messages import FrameTree, MessageError, seconds, to_image, to_intrinsics
from core_pkg.skeletons import Frame
from kinect_driver_pkg.arrival_stamps import ArrivalStamps
from kinect_driver_pkg.backends import registration
from kinect_driver_pkg.backends.ticks import BODIES, Tick, Ticks
from kinect_driver_pkg.color import RawCapture

_TRACKER_DELAY_S = 0.1
_BACKGROUND = 255


class CameraMessages:
    """`rectified` names the images, depth or color, whose lens distortion the driver has removed."""

    def __init__(self, expects_bodies: bool, rectified: Set[str], warn: Callable[[str], None]) -> None:
        self.ticks, self.tree = Ticks(expects_bodies), FrameTree()
        self._rectified, self._warn = rectified, warn
        self._depth_frame = ""
        self._stamped_delay_s = 0.0  # Of the latest markers that had a stamp.
        self.stamps = ArrivalStamps()
        self._recent_s: deque[float] = deque(maxlen=6)

    @property
    def rate_hz(self) -> float | None:
        """Of the camera itself, once a few frames have come."""
        gaps_s = np.diff(self._recent_s)
        return float(1 / np.median(gaps_s)) if len(gaps_s) > 1 and gaps_s.min() > 0 else None

    def on_depth_info(self, info: Any) -> None:
        """It is small and comes with every frame, so it shows that the camera lives."""
        self._depth_frame = _frame_id(info)
        stamp_s = self.stamps.stamp(seconds(info.header.stamp))
        self._recent_s.append(stamp_s)
        self.ticks.add(stamp_s, "info", info)

    def on_images(self, kind: str, *paired: Any) -> None:
        """An image and the depth info; for colour, the depth image and info, then its own two."""
        stamp_s = self.stamps.latest_s if self.stamps.in_use else seconds(paired[0].header.stamp)
        self.ticks.add(stamp_s, kind, paired)

    def on_markers(self, message: Any) -> None:
        frame = markers_to_frame(message)
        if len(frame.body_ids) and self._depth_frame:
            pose = self.tree.pose(_frame_id(message.markers[0]), self._depth_frame)
            if pose is None:
                raise DeviceError(f"/tf_static does not link the body markers to `{self._depth_frame}`")
            frame = replace(frame, positions_m=pose.apply(frame.positions_m))
            if not self.stamps.in_use:
                self.ticks.add(frame.stamp_s, BODIES, frame)
                self._stamped_delay_s = self.ticks.tracker_delay_s
                return
        elif len(frame.body_ids):  # Their frame cannot be checked before the camera has spoken.
            return
        if waiting := [tick for tick in self.ticks.pending if BODIES not in tick.parts]:
            # An empty room has no stamp: it belongs to the frame that the tracker has just had.
            delay_s = max(_TRACKER_DELAY_S, self._stamped_delay_s)
            tick = next((tick for tick in waiting if tick.age_s < delay_s), waiting[-1])
            self.ticks.add(tick.stamp_s, BODIES, replace(frame, stamp_s=tick.stamp_s))

    def capture(self, tick: Tick, images: Set[str]) -> RawCapture:
        """A bad image costs that image, never the skeletons."""
        capture = RawCapture(tick.stamp_s, tick.parts.get(BODIES), arrived_s=tick.arrived_s)
        for kind in images & tick.parts.keys():
            try:
                capture = replace(capture, **self._fields(kind, *tick.parts[kind]))
            except MessageError as error:
                self._warn(f"{kind}: {error}")
        if capture.body_index is None:
            return capture
        return replace(capture, body_index=_by_person(capture.body_index, capture.skeletons))

    def _fields(self, kind: str, image: Any, info: Any, *color: Any) -> dict[str, Any]:
        pixels, camera = to_image(image), self._intrinsics("depth", image, info)
        if pixels.ndim != 2 or pixels.itemsize != (1 if kind == "body_index" else 2):
            raise MessageError(f"a `{image.encoding}` image is the wrong kind; check the topic's name")
        if kind != "color":
            return {"depth_mm" if kind == "depth" else kind: pixels, "depth_intrinsics": camera}
        rgb, color_camera = to_image(color[0]), self._intrinsics("color", *color)
        source, target = _frame_id(info), _frame_id(color[1])
        if rgb.ndim == 2:
            rgb = rgb[..., None].repeat(3, axis=-1)
        if source != target:
            if (pose := self.tree.pose(source, target)) is None:
                raise MessageError(f"/tf_static does not link `{source}` to `{target}`")
            return {"color_job": partial(registration.register, rgb, color_camera, pixels, camera, pose)}
        return {"color_rgb": rgb, "color_intrinsics": color_camera}

    def _intrinsics(self, kind: str, image: Any, info: Any) -> Intrinsics:
        camera = to_intrinsics(info)
        if (image.width, image.height) != (camera.width, camera.height):
            raise MessageError("the image and its camera info differ in size")
        if kind not in self._rectified:
            return camera
        fx, _, cx, _, _, fy, cy = map(float, info.p[:7])
        return (
            Intrinsics(camera.width, camera.height, fx, fy, cx, cy)
            if fx > 0
            else replace(camera, distortion=())
        )


def _by_person(body_index: Ints, frame: Frame | None) -> Ints | None:
    """The Azure driver's pixels hold a body's id modulo 255. Ours hold its place in the list of people."""
    if frame is None:
        return None
    places = np.full(256, _BACKGROUND, np.uint8)
    places[frame.body_ids % _BACKGROUND] = np.arange(len(frame.body_ids))
    return np.asarray(places[body_index])


def _frame_id(message: Any) -> str:
    return str(message.header.frame_id).lstrip("/")
