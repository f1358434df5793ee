"""Axes that are not a room's, recognised from the body [row, joint, xyz]."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.pose import Pose
from core_pkg.signals import dot

TOES_THROUGHOUT = 0.85  # The share of frames. In right-handed files it stays under 0.15.
KNEES_THROUGHOUT = 0.95  # Higher, since a Kinect's knees are not turned round reliably.
FLAT = 0.001  # Of the motion along the walk. Markers on a straight walk move sideways by 30 times as much.
_MIN_FRAMES = 10
_MOST_FRAMES = 300
_LEGS = [j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT]


def is_left_handed(positions_m: Floats, pose: Pose) -> bool | None:
    """Whether toes and knees point away from the labels' front; None if too few frames show them.

    A Kinect that sees a back takes it for a front, but it turns the feet round with the labels. So that is
    no contradiction, and fusion puts it right from the direction of travel.
    """
    upright_m = pose.apply(_thinned(positions_m))
    front = body.frontward(upright_m)
    for ahead_m, throughout in ((body.toes_ahead_m, TOES_THROUGHOUT), (body.knees_ahead_m, KNEES_THROUGHOUT)):
        agreement = dot(ahead_m(upright_m), front)
        known = np.abs(agreement) > 0
        if known.sum() >= _MIN_FRAMES:
            return bool(np.mean(agreement[known] < 0) > throughout)
    return None


def is_flat(positions_m: Floats) -> bool:
    """Whether the legs move, but never along some direction. A program then made up their depth."""
    legs_m = _thinned(positions_m)[:, _LEGS].astype(float)
    moves_m = np.diff(legs_m, axis=0)
    moves_m = moves_m[np.isfinite(moves_m[..., 0])]
    if len(moves_m) < _MIN_FRAMES * len(_LEGS):
        return False
    least_m, _, most_m = np.sqrt(np.abs(np.linalg.eigvalsh(moves_m.T @ moves_m / len(moves_m))))
    return bool(least_m < FLAT * most_m)


def _thinned(positions_m: Floats) -> Floats:
    return positions_m[:: len(positions_m) // _MOST_FRAMES + 1]
