"""Another ROS driver's messages as captures. Only fields are read, so nothing of ROS is imported."""

from __future__ import annotations

from collections.abc import Callable, Set
from dataclasses import replace
from typing import Any

from core_pkg.azure import markers_to_frame
from core_pkg.camera import Intrinsics
from core_pkg.driver import Capture
from core_pkg.errors import DeviceError
from core_pkg.messages import FrameTree, MessageError, seconds, to_image, to_intrinsics
from core_pkg.skeletons import Frame
from kinect_driver_pkg.backends import registration
from kinect_driver_pkg.backends.ticks import BODIES, Tick, Ticks

_TRACKER_DELAY_S = 0.1


class CameraMessages:
    """`rectified` names the images, depth or color, whose lens distortion the driver has removed."""

    def __init__(self, expects_bodies: bool, rectified: Set[str], warn: Callable[[str], None]) -> None:
        self.ticks, self.tree = Ticks(expects_bodies), FrameTree()
        self._rectified, self._warn = rectified, warn
        self._depth_frame = ""

    def on_depth_info(self, info: Any) -> None:
        """It is small and comes with every frame, so it shows that the camera lives."""
        self._depth_frame = _frame_id(info)
        self.ticks.add(seconds(info.header.stamp), "info", info)

    def on_images(self, kind: str, *paired: Any) -> None:
        """An image and the depth info; for colour, the depth image and info, then its own two."""
        self.ticks.add(seconds(paired[0].header.stamp), kind, paired)

    def on_markers(self, message: Any) -> None:
        frame = markers_to_frame(message)
        if len(frame.body_ids) and self._depth_frame:
            pose = self.tree.pose(_frame_id(message.markers[0]), self._depth_frame)
            if pose is None:
                raise DeviceError(f"/tf_static does not link the body markers to `{self._depth_frame}`")
            self.ticks.add(frame.stamp_s, BODIES, replace(frame, positions_m=pose.apply(frame.positions_m)))
        elif waiting := [tick for tick in self.ticks.pending if BODIES not in tick.parts]:
            # An empty room has no stamp: it belongs to the frame that the tracker has just had.
            tick = next((tick for tick in waiting if tick.age_s < _TRACKER_DELAY_S), waiting[-1])
            self.ticks.add(tick.stamp_s, BODIES, Frame(tick.stamp_s))

    def capture(self, tick: Tick, images: Set[str]) -> Capture:
        """A bad image costs that image, never the skeletons."""
        capture = Capture(tick.stamp_s, tick.parts.get(BODIES), arrived_s=tick.arrived_s)
        for kind in images & tick.parts.keys():
            try:
                capture = replace(capture, **self._fields(kind, *tick.parts[kind]))
            except MessageError as error:
                self._warn(f"{kind}: {error}")
        return capture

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
            rgb, color_camera = registration.register(rgb, color_camera, pixels, camera, pose)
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


def _frame_id(message: Any) -> str:
    return str(message.header.frame_id).lstrip("/")
