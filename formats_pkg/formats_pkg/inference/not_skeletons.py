"""Files that look like 3-D skeletons and are something else. Each is refused as what it is."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import mean_present
from formats_pkg.inference.anatomy import median
from formats_pkg.inference.names import ALL_ORDERS, parse_label

ANGLES = "it holds joint angles, not positions. Export the 3-D positions of the joints or markers"
PERHAPS_ANGLES = "If the numbers are joint angles, export the 3-D positions instead"
KEYPOINTS = (
    "it holds 2-D keypoints in image coordinates, such as pixels, from which no lengths can be measured. "
    "Export 3-D positions in metres"
)
BVH = (
    "it is a BVH animation, which holds joint angles (rotations) on a fixed skeleton and no measured "
    "positions. Export the 3-D positions as C3D or TRC"
)
_BY_START = {
    r"\W*hierarchy\s+root\s": BVH,
    r"(#.*\s+)*:fully-specified": ANGLES,  # Acclaim's AMC.
    r"[^\0]*\"(pose_)?keypoints(_?2d)?\"": KEYPOINTS,  # OpenPose's JSON.
}
ANGLE_WORDS = re.compile(
    r"angle|flex|extension|abduct|adduct|obliq|tilt|dorsi|euler|rotation"
    r"|(?<![a-z])(deg(rees?)?|rad(ians?)?|ang|rot|yaw|pitch|roll)(?![a-z])",
    re.IGNORECASE,
)
_FLAT = 0.002  # Of the body's size. A real one is a hundred times as thick.
_IMAGE_RANGE = (-0.25, 1.25)  # Of coordinates that are shares of the image, which a limb may leave.
_FEW_JOINTS = 4
_MAX_LEADING_COLUMNS = 3  # For the time and the frame.
_DOWNWARDS = ("Shoulder", "Hip", "Knee", "Ankle")


def by_start(head: str) -> str | None:
    """What a file is, if its first lines give it away."""
    return next((what for start, what in _BY_START.items() if re.match(start, head, re.IGNORECASE)), None)


def by_header(labels: Sequence[str]) -> str | None:
    """What a table without a skeleton is, by the names of its columns."""
    named = [label for label in labels if label]
    if 3 * sum(bool(ANGLE_WORDS.search(label)) for label in named) > len(named):
        return ANGLES
    fields = [parsed.field for label in named if (parsed := parse_label(label))]
    if min(fields.count("x"), fields.count("y")) >= _FEW_JOINTS and "z" not in fields:
        return KEYPOINTS
    return None


def are_keypoints(sample: Floats) -> bool:
    """Whether [row, column] ends in a known order of joints as x, y and perhaps a confidence."""
    for names in ALL_ORDERS.values():
        for step in (2, 3):
            first = sample.shape[1] - step * len(names)
            if not 0 <= first <= _MAX_LEADING_COLUMNS:
                continue
            points = sample[:, first:].reshape(len(sample), -1, step)
            is_flat = _within(points[..., 2:], 0, 1) or _within(points[..., :2], *_IMAGE_RANGE)
            if is_flat and _runs_down_the_image(points[..., 1], names):
                return True
    return False


def _within(values: Floats, low: float, high: float) -> bool:
    return not ((values < low) | (values > high)).any()


def _runs_down_the_image(y: Floats, names: Sequence[str]) -> bool:
    """Whether y [row, joint] grows from the shoulders to the ankles."""
    chains = [[names.index(part + side) for part in _DOWNWARDS] for side in ("Left", "Right")]
    return bool((median(np.diff(y[:, chains], axis=-1)) > 0).all())


def in_an_image(points: Floats, size: float) -> bool:
    """Whether a body [row, joint, xyz] of this size has no true third dimension."""
    seen = np.isfinite(points[..., 0]).any(axis=0)
    if seen.sum() < _FEW_JOINTS:
        return False
    offsets = points - mean_present(points, axis=1)[:, None]
    thickness = median(mean_present(np.abs(offsets), axis=1))
    if thickness.min() < _FLAT * size:
        return True
    if not _stands_in_an_image(points):
        return False
    # MediaPipe's image landmarks have a rough depth, which counts from the hips.
    pelvis = median(np.abs(body.pelvis(points)))
    if pelvis[2] < 5 * _FLAT * size and pelvis[:2].min() > 0.05 * size:
        return True
    return _within(points, *_IMAGE_RANGE)


def _stands_in_an_image(points: Floats) -> bool:
    """In an image, y grows downwards."""
    ankles = mean_present(points[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT]], axis=1)
    down = median(ankles - body.pelvis(points))
    return bool(down[1] > max(abs(down[0]), abs(down[2])))
