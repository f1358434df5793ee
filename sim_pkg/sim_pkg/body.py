"""All 25 joints from the pelvis and the feet, with bones that keep their lengths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from sim_pkg.feet import BALL_AHEAD, BALL_BELOW

# As parts of body height.
THIGH, SHANK, HIP_OUT = 0.24, 0.235, 0.047
_FOOT, _FOOT_SLOPE = np.hypot(BALL_AHEAD, BALL_BELOW), np.arctan2(BALL_BELOW, BALL_AHEAD)
_SPINE = {j.SPINE_MID: 0.16, j.SPINE_SHOULDER: 0.285, j.NECK: 0.325, j.HEAD: 0.425}
_LEGS = ((j.HIP_LEFT, 1), (j.HIP_RIGHT, -1))
_ARMS = (
    (j.SHOULDER_LEFT, j.HAND_TIP_LEFT, j.THUMB_LEFT, 1),
    (j.SHOULDER_RIGHT, j.HAND_TIP_RIGHT, j.THUMB_RIGHT, -1),
)


@dataclass(frozen=True, eq=False)
class Posture:
    """Arrays over time; angles in radians."""

    pelvis_m: Floats  # Lowered where a leg would not reach.
    heading: Floats
    lean: Floats  # Of the trunk, forward.
    list_left: Floats  # Of the trunk, sideways.
    hip_drop: Floats  # Positive with the left hip high.
    feet: tuple[Floats, Floats]  # Left and right, as `Foot.at` gives them.


def skeleton(posture: Posture, height_m: float) -> Floats:
    out = np.empty((len(posture.heading), j.COUNT, 3))
    left_ahead = ((posture.feet[0] - posture.feet[1])[:, :3] * _ahead(posture.heading)).sum(1) / height_m
    hip_m = HIP_OUT * height_m * _left(posture.heading - 0.3 * left_ahead, posture.hip_drop)
    out[:, j.SPINE_BASE] = _within_reach(posture, hip_m, height_m)
    for (hip, sign), foot in zip(_LEGS, posture.feet, strict=True):
        out[:, hip : hip + 4] = _leg(out[:, j.SPINE_BASE] + sign * hip_m, foot, posture.heading, height_m)
    _upper_body(out, posture, left_ahead, height_m)
    return out


def _ahead(heading: Floats, down: Floats | float = 0.0) -> Floats:
    level = np.cos(down)
    return np.column_stack([level * np.cos(heading), level * np.sin(heading), 0 * heading - np.sin(down)])


def _left(heading: Floats, up: Floats | float = 0.0) -> Floats:
    return _ahead(heading + np.pi / 2, -up)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def _within_reach(posture: Posture, hip_m: Floats, height_m: float) -> Floats:
    pelvis_m, softness_m = posture.pelvis_m.copy(), 0.002 * height_m
    for (_, sign), foot in zip(_LEGS, posture.feet, strict=True):
        gap_m = foot[:, :3] - pelvis_m - sign * hip_m
        rise_m = np.sqrt(np.maximum(((THIGH + SHANK) * height_m) ** 2 - (gap_m[:, :2] ** 2).sum(1), 0))
        pelvis_m[:, 2] -= softness_m * np.logaddexp(0, -(gap_m[:, 2] + rise_m) / softness_m)
    return pelvis_m


def _leg(hip_m: Floats, foot: Floats, heading: Floats, height_m: float) -> Floats:
    ankle_m, thigh_m, shank_m = foot[:, :3], THIGH * height_m, SHANK * height_m
    span_m = np.linalg.norm(ankle_m - hip_m, axis=1, keepdims=True)
    down = (ankle_m - hip_m) / span_m
    along_m = (thigh_m**2 - shank_m**2 + span_m**2) / (2 * span_m)
    forward = _unit(np.cross(down, _left((heading + foot[:, 3]) / 2)))
    knee_m = hip_m + along_m * down + np.sqrt(np.maximum(thigh_m**2 - along_m**2, 0)) * forward
    ball_m = ankle_m + _FOOT * height_m * _ahead(foot[:, 3], foot[:, 4] + _FOOT_SLOPE)
    return np.stack([hip_m, knee_m, ankle_m, ball_m], axis=1)


def _upper_body(out: Floats, posture: Posture, left_ahead: Floats, height_m: float) -> None:
    heading = posture.heading
    up = _unit(_ahead(heading, posture.lean - np.pi / 2) + posture.list_left[:, None] * _left(heading))
    for joint, part in _SPINE.items():
        out[:, joint] = out[:, j.SPINE_BASE] + part * height_m * up
    across = _unit(np.cross(up, _ahead(heading + 0.15 * left_ahead)))
    for shoulder, tip, thumb, sign in _ARMS:
        swing = posture.lean / 2 - 0.8 * sign * left_ahead
        upper = _unit(_ahead(heading, np.pi / 2 + 0.08 - swing) + 0.12 * sign * across)
        lower = _unit(_ahead(heading, np.pi / 2 - 0.35 - 1.4 * swing) + 0.08 * sign * across)
        out[:, shoulder] = out[:, j.SPINE_SHOULDER] + height_m * (0.1 * sign * across - 0.018 * up)
        out[:, shoulder + 1] = out[:, shoulder] + 0.165 * height_m * upper
        for joint, part in ((shoulder + 2, 0.14), (shoulder + 3, 0.18), (tip, 0.225)):
            out[:, joint] = out[:, shoulder + 1] + part * height_m * lower
        out[:, thumb] = out[:, shoulder + 3] + 0.025 * height_m * _unit(np.cross(lower, across))
