"""A recording's calibration, sensor models and depth images as serialised messages."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from core_pkg import topics
from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.sensor_model import SensorModel
from recording_pkg.bags import codec


def transforms(poses: dict[str, Pose], stamp_s: float) -> bytes:
    """The sensors' frames, as the calibration node broadcasts them."""
    links = []
    for sensor, pose in poses.items():
        link = topics.link_frame(sensor)
        links.append(_transform(pose @ LINK_FROM_OPTICAL.inverse(), topics.WORLD_FRAME, link, stamp_s))
        links.append(_transform(LINK_FROM_OPTICAL, link, topics.optical_frame(sensor), stamp_s))
    return codec.encode(codec.TRANSFORMS, transforms=links)


def _transform(pose: Pose, parent: str, child: str, stamp_s: float) -> Any:
    shift = codec.make("geometry_msgs/msg/Vector3", **dict(zip("xyz", pose.translation_m, strict=True)))
    turn = codec.make("geometry_msgs/msg/Quaternion", **dict(zip("xyzw", pose.xyzw, strict=True)))
    return codec.make(
        "geometry_msgs/msg/TransformStamped",
        header=codec.header(stamp_s, parent),
        child_frame_id=child,
        transform=codec.make("geometry_msgs/msg/Transform", translation=shift, rotation=turn),
    )


def sensor_model(model: SensorModel) -> bytes:
    pairs = {name: np.array(getattr(model, name), float) for name in ("half_view_tangents", "range_m")}
    return codec.encode(codec.SENSOR_MODEL, **asdict(model) | pairs)


def depth_image(depth_mm: Ints, header: Any) -> bytes:
    height, width = depth_mm.shape
    data = np.ascontiguousarray(depth_mm, "<u2").view(np.uint8).ravel()
    layout = {"height": height, "width": width, "encoding": "16UC1", "is_bigendian": 0, "step": 2 * width}
    return codec.encode(codec.IMAGE, header=header, data=data, **layout)


def camera_info(lens: Intrinsics, header: Any) -> bytes:
    matrix = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]], float)
    rational, whole = len(lens.distortion) > 5, dict.fromkeys(("x_offset", "y_offset", "height", "width"), 0)
    return codec.encode(
        codec.CAMERA_INFO,
        header=header,
        height=lens.height,
        width=lens.width,
        distortion_model="rational_polynomial" if rational else "plumb_bob",
        d=np.array([*lens.distortion, *[0.0] * 8][: 8 if rational else 5], float),
        k=matrix.ravel(),
        r=np.eye(3).ravel(),
        p=np.column_stack([matrix, np.zeros(3)]).ravel(),
        binning_x=0,
        binning_y=0,
        roi=codec.make("sensor_msgs/msg/RegionOfInterest", do_rectify=False, **whole),
    )
