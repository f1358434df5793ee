"""Kinematics as the coordinates of OpenSim's full-body model by Rajagopal et al. (2016).

OpenSim's axes are x forward, y up and z to the right. The pelvis is held untilted, as in our hip flexion.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from gait_pkg.curves import Kinematics, Reliability
from gait_pkg.kinematics.angles import COLUMNS
from gait_pkg.kinematics.heading import turned
from gait_pkg.results import SIDES

# From between the hips to the model's origin between the front of the hip bones: forward, left and up.
PELVIS_ORIGIN_M = (0.056, 0.0, 0.078)
ESSENTIAL = ("hip_flexion", "knee_flexion")  # Without them there is no walk, so they stay even if poor.
# Coordinate: our angle, and its sign.
_OF_A_LEG = {
    "hip_flexion": ("hip_flexion", 1),
    "hip_adduction": ("hip_abduction", -1),
    "knee_angle": ("knee_flexion", 1),
    "ankle_angle": ("ankle_dorsiflexion", 1),
}


def coordinates(kinematics: Kinematics) -> dict[str, Floats]:
    """[time] by name, in degrees and metres. What is poor or was never seen is absent."""
    angles_deg = {
        column: values
        for column, values in kinematics.angles_deg.items()
        if (name := COLUMNS[column][0]) in ESSENTIAL or kinematics.reliability[name] is not Reliability.POOR
    }
    zero = np.zeros(len(kinematics.times_s))
    obliquity_deg = angles_deg.get("pelvic_obliquity_deg", zero)
    found = _pelvis(kinematics, obliquity_deg, angles_deg.get("pelvic_rotation_deg", zero))
    for side in reversed(SIDES):
        for coordinate, (name, sign) in _OF_A_LEG.items():
            found[f"{coordinate}_{side[0]}"] = sign * angles_deg.get(f"{name}_{side}_deg", zero + np.nan)
    if "trunk_flexion_deg" in angles_deg:
        found["lumbar_extension"] = -angles_deg["trunk_flexion_deg"]
    if "trunk_side_lean_deg" in angles_deg:
        found["lumbar_bending"] = -angles_deg["trunk_side_lean_deg"] - obliquity_deg
    for side in reversed(SIDES):
        swing_deg = angles_deg.get(f"arm_swing_{side}_deg", zero + np.nan)
        found[f"arm_flex_{side[0]}"] = swing_deg + angles_deg.get("trunk_flexion_deg", zero)
    return {name: values for name, values in found.items() if np.isfinite(values).any()}


def _pelvis(kinematics: Kinematics, obliquity_deg: Floats, rotation_deg: Floats) -> dict[str, Floats]:
    """The pelvis is turned by its yaw and then rolled. The model wants tilt, list and rotation in turn."""
    yaw, roll = kinematics.heading_rad - np.radians(rotation_deg), np.radians(obliquity_deg)
    turn_rad = np.arctan2(np.sin(yaw), np.cos(yaw) * np.cos(roll))
    known = np.isfinite(turn_rad)
    turn_rad[known] = np.unwrap(turn_rad[known])
    offset_m = turned(np.tile(PELVIS_ORIGIN_M, (len(yaw), 1)), -kinematics.heading_rad)
    origin_m = kinematics.pelvis_m + offset_m
    return {
        "pelvis_tilt": np.degrees(np.arctan2(-np.sin(yaw) * np.sin(roll), np.cos(roll))),
        "pelvis_list": np.degrees(np.arcsin(np.cos(yaw) * np.sin(roll))),
        "pelvis_rotation": np.degrees(turn_rad),
        "pelvis_tx": origin_m[:, 0],
        "pelvis_ty": origin_m[:, 2],
        "pelvis_tz": -origin_m[:, 1],
    }
