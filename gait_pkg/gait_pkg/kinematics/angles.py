"""The angles of a fitted body. docs/kinematics.md defines their zeros."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import dot
from gait_pkg.curves import ANGLES
from gait_pkg.kinematics.segments import (
    ARMS,
    FEET,
    FORWARD,
    LEFTWARD,
    PELVIS,
    SHANKS,
    THIGHS,
    TRUNK,
    UP,
    Body,
)
from gait_pkg.results import SIDES

OUTWARD = np.array([1, -1], np.float32)  # Turns "to the left" into "away from the midline", by side.
# The line from ankle to toes slopes down by this on a flat foot. It is one number for everybody, since a
# zero taken from the patient's own stance would hide toe walking.
FOOT_SLOPE_DEG = 20.0

# Column of angles.csv: the angle's name, and its side. The pelvis and trunk are written as for the left.
COLUMNS = {
    f"{angle.name}_{side}_deg" if angle.paired else f"{angle.name}_deg": (angle.name, index)
    for angle in ANGLES
    for index, side in enumerate(SIDES if angle.paired else SIDES[:1])
}


def joint_angles_deg(body: Body) -> dict[str, Floats]:
    """[time, side] by the names in ANGLES."""
    directions = body.directions
    pitch_deg = np.degrees(np.arctan2(directions[..., FORWARD], -directions[..., UP]))  # 0 hangs down.
    pelvis, trunk = directions[:, [PELVIS]], directions[:, [TRUNK]]  # [time, 1, 3]
    return {
        "hip_flexion": pitch_deg[:, THIGHS],
        "knee_flexion": pitch_deg[:, THIGHS] - pitch_deg[:, SHANKS],
        "ankle_dorsiflexion": pitch_deg[:, FEET] - pitch_deg[:, SHANKS] - 90 + FOOT_SLOPE_DEG,
        "hip_abduction": OUTWARD * _arcsin_deg(dot(directions[:, THIGHS], pelvis)),
        "foot_progression": OUTWARD * _arcsin_deg(directions[:, FEET, LEFTWARD]),
        "arm_swing": pitch_deg[:, ARMS],
        "pelvic_obliquity": OUTWARD * _arcsin_deg(pelvis[..., UP]),
        "pelvic_rotation": OUTWARD * np.degrees(np.arctan2(pelvis[..., FORWARD], pelvis[..., LEFTWARD])),
        "trunk_flexion": np.degrees(np.arctan2(trunk[..., FORWARD], trunk[..., UP])).repeat(2, axis=1),
        "trunk_side_lean": OUTWARD * _arcsin_deg(trunk[..., LEFTWARD]),
    }


def as_columns(angles_deg: Mapping[str, Floats]) -> dict[str, Floats]:
    """[time] by column of angles.csv, for the angles that are given."""
    return {
        column: angles_deg[name][:, side] for column, (name, side) in COLUMNS.items() if name in angles_deg
    }


def _arcsin_deg(sine: Floats) -> Floats:
    return np.asarray(np.degrees(np.arcsin(np.clip(sine, -1, 1))))
