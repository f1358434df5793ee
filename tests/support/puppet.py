"""A skeleton posed from joint angles, so that every angle is known."""

import numpy as np

from core_pkg import joints as j
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.results import Step

STRIDE_S, SPEED_M_S, STANCE = 1.2, 1.1, 0.6
THIGH_M, SHANK_M, FOOT_M = 0.42, 0.40, 0.15
LEFTWARD = np.array([0, 1, 0])
_LIMBS = {
    "left": (1, j.HIP_LEFT, j.SHOULDER_LEFT),
    "right": (-1, j.HIP_RIGHT, j.SHOULDER_RIGHT),
}


def hanging(pitch_deg):
    """Unit vectors [time, xyz], swung forward from straight down."""
    pitch = np.radians(pitch_deg)
    return np.stack([np.sin(pitch), 0 * pitch, -np.cos(pitch)], axis=-1)


def puppet(knee_peak_deg=(60, 60), lean_deg=0, ankle_deg=0, heading_deg=0, size=1.0, duration_s=8.0):
    """A track, its steps, and the true columns of angles.csv."""
    times_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    zero = np.zeros_like(times_s)
    positions_m = np.full((len(times_s), j.COUNT, 3), np.nan)
    base_m = positions_m[:, j.SPINE_BASE] = np.column_stack([SPEED_M_S * times_s, zero, zero + 0.9])
    top_m = positions_m[:, j.SPINE_SHOULDER] = base_m - 0.5 * hanging(zero - lean_deg)
    truth = {"trunk_flexion_deg": zero + lean_deg}
    for index, (side, (sign, hip, shoulder)) in enumerate(_LIMBS.items()):
        phase = 2 * np.pi * (times_s / STRIDE_S + index / 2)
        hip_deg = truth[f"hip_flexion_{side}_deg"] = 5 + 20 * np.cos(phase)
        bend = np.exp(3 * (np.cos(phase - 0.72 * 2 * np.pi) - 1))
        knee_deg = truth[f"knee_flexion_{side}_deg"] = knee_peak_deg[index] * bend
        arm_deg = truth[f"arm_swing_{side}_deg"] = -15 * np.cos(phase)
        truth[f"ankle_dorsiflexion_{side}_deg"] = zero + ankle_deg
        leg_m = [
            base_m + sign * 0.09 * LEFTWARD,
            THIGH_M * hanging(hip_deg),
            SHANK_M * hanging(hip_deg - knee_deg),
            FOOT_M * hanging(hip_deg - knee_deg + 70 + ankle_deg),
        ]
        positions_m[:, hip : hip + 4] = np.cumsum(leg_m, axis=0).swapaxes(0, 1)
        positions_m[:, shoulder] = top_m + sign * 0.18 * LEFTWARD
        positions_m[:, shoulder + 1] = positions_m[:, shoulder] + 0.3 * hanging(arm_deg)
    positions_m = size * Pose.from_rpy_deg([0, 0, 0], [0, 0, heading_deg]).apply(positions_m)
    steps = [
        Step(
            number * STRIDE_S / 2,
            list(_LIMBS)[number % 2],
            duration_s=STRIDE_S / 2,
            stride_time_s=STRIDE_S,
            stride_speed_m_s=size * SPEED_M_S,
            stance_s=STANCE * STRIDE_S,
        )
        for number in range(3, int(2 * duration_s / STRIDE_S) - 1)
    ]
    return Track(1, times_s, positions_m, np.ones(positions_m.shape[:2])), steps, truth
