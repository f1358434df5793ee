"""Left-handed axes, recognised from the body: its toes and knees point away from its labels' front.

A Kinect that sees a back takes it for a front, but it turns the feet round with the labels. So that is
no contradiction, and fusion puts it right from the direction of travel.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core_pkg import body
from core_pkg.findings import Finding
from core_pkg.pose import Pose
from core_pkg.signals import dot
from core_pkg.skeletons import Stream
from gait_pkg.conditions import codes
from gait_pkg.conditions.sample import Sample

TOES_THROUGHOUT = 0.85  # The share of frames. In right-handed files it stays under 0.15.
KNEES_THROUGHOUT = 0.95  # Higher, since a Kinect's knees are not turned round reliably.
_MIN_FRAMES = 10
_MOST_FRAMES = 300
_MIRROR = np.array([1, -1, 1], np.float32)  # Which axis makes no difference.


def left_handed(samples: Sequence[Sample]) -> list[Finding]:
    """The files of one recording have the same kind of axes. A driver's are always right-handed."""
    seen = [sample for sample in samples if len(sample.stream.stamps_s) >= _MIN_FRAMES]
    seen.sort(key=lambda sample: -len(sample.stream.stamps_s))  # The busiest has its joints placed already.
    if not seen or any(sample.stream.optical or not _contradicted(sample) for sample in seen):
        return []
    return [
        codes.SIDES_SWAPPED.found(
            "left and right contradict the knees and feet throughout, so the file was taken to be "
            "left-handed, and mirrored"
        )
    ]


def _contradicted(sample: Sample) -> bool:
    positions_m = sample.positions_m[:: len(sample.positions_m) // _MOST_FRAMES + 1]
    front = body.frontward(positions_m)
    for ahead_m, throughout in ((body.toes_ahead_m, TOES_THROUGHOUT), (body.knees_ahead_m, KNEES_THROUGHOUT)):
        agreement = dot(ahead_m(positions_m), front)
        known = np.abs(agreement) > 0
        if known.sum() >= _MIN_FRAMES:
            return bool(np.mean(agreement[known] < 0) > throughout)
    return False


def mirrored_stream(stream: Stream) -> Stream:
    return replace(
        stream,
        positions_m=stream.positions_m * _MIRROR,
        floor=None if stream.floor is None else stream.floor * np.append(_MIRROR, 1),
        up=None if stream.up is None else stream.up * _MIRROR,
    )


def mirrored_pose(pose: Pose) -> Pose:
    """It places a mirrored stream in the mirror image of its world, with the same x and z."""
    return Pose(pose.rotation * np.outer(_MIRROR, _MIRROR), pose.translation_m * _MIRROR)
