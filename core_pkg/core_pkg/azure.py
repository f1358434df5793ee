"""The 32 joints of the Azure Kinect body tracker as our 25. Its axes are already optical."""

from __future__ import annotations

from typing import Any

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.messages import seconds
from core_pkg.skeletons import Frame

JOINT_COUNT = 32
_IDS_PER_BODY = 100
_MARKER_ADD = 0


def from_azure(positions32: Floats, confidence: Ints | None = None) -> tuple[Floats, Ints]:
    """Positions [..., 32, xyz] and confidence levels [..., 32] as positions, in the same unit, and states.

    Without `confidence`, every joint that has a position counts as tracked.
    """
    levels = joints.TRACKED if confidence is None else np.clip(confidence, 0, joints.TRACKED)
    levels32 = np.where(np.isfinite(positions32).all(axis=-1), levels, joints.NOT_TRACKED)
    states = levels32[..., joints.AZURE_SOURCES].min(axis=-1).astype(np.uint8)
    known = np.where(levels32[..., None] > joints.NOT_TRACKED, positions32, np.nan)
    return known[..., joints.AZURE_SOURCES, :].mean(axis=-2), states


def markers_to_frame(message: Any, empty_stamp_s: float = 0.0) -> Frame:
    """The Azure ROS driver's MarkerArray. An empty one has no stamp, and is given `empty_stamp_s`."""
    bodies: dict[int, Floats] = {}
    stamp_s = empty_stamp_s
    for marker in message.markers:
        body_id, joint = divmod(int(marker.id), _IDS_PER_BODY)
        if marker.action == _MARKER_ADD and body_id >= 0 and joint < JOINT_COUNT:
            if body_id not in bodies:
                bodies[body_id] = np.full((JOINT_COUNT, 3), np.nan)
            point, stamp_s = marker.pose.position, seconds(marker.header.stamp)
            bodies[body_id][joint] = point.x, point.y, point.z
    ids = list(bodies)[: joints.MAX_PEOPLE]
    positions32 = np.array([bodies[body_id] for body_id in ids]).reshape(-1, JOINT_COUNT, 3)
    return Frame(stamp_s, np.array(ids, np.int64), *from_azure(positions32))
