"""The 25 joints of the Kinect v2 SDK, which every source is converted to."""

from typing import Final

import numpy as np

# fmt: off
NAMES: Final = (
    "SpineBase", "SpineMid", "Neck", "Head",
    "ShoulderLeft", "ElbowLeft", "WristLeft", "HandLeft",
    "ShoulderRight", "ElbowRight", "WristRight", "HandRight",
    "HipLeft", "KneeLeft", "AnkleLeft", "FootLeft",
    "HipRight", "KneeRight", "AnkleRight", "FootRight",
    "SpineShoulder", "HandTipLeft", "ThumbLeft", "HandTipRight", "ThumbRight",
)
(
    SPINE_BASE, SPINE_MID, NECK, HEAD,
    SHOULDER_LEFT, ELBOW_LEFT, WRIST_LEFT, HAND_LEFT,
    SHOULDER_RIGHT, ELBOW_RIGHT, WRIST_RIGHT, HAND_RIGHT,
    HIP_LEFT, KNEE_LEFT, ANKLE_LEFT, FOOT_LEFT,
    HIP_RIGHT, KNEE_RIGHT, ANKLE_RIGHT, FOOT_RIGHT,
    SPINE_SHOULDER, HAND_TIP_LEFT, THUMB_LEFT, HAND_TIP_RIGHT, THUMB_RIGHT,
) = range(25)

# (parent, child), from the pelvis outwards.
BONES: Final = np.array([
    (0, 1), (1, 20), (20, 2), (2, 3),
    (20, 4), (4, 5), (5, 6), (6, 7), (7, 21), (6, 22),
    (20, 8), (8, 9), (9, 10), (10, 11), (11, 23), (10, 24),
    (0, 12), (12, 13), (13, 14), (14, 15),
    (0, 16), (16, 17), (17, 18), (18, 19),
])

# The Azure Kinect joints whose mean is each of ours.
AZURE_SOURCES: Final = np.array([
    (0, 0), (1, 1), (3, 3), (26, 26), (5, 5), (6, 6), (7, 7), (8, 8), (12, 12), (13, 13), (14, 14), (15, 15),
    (18, 18), (19, 19), (20, 20), (21, 21), (22, 22), (23, 23), (24, 24), (25, 25),
    (4, 11), (9, 9), (10, 10), (16, 16), (17, 17),
])
# fmt: on

COUNT: Final = len(NAMES)
NOT_TRACKED, INFERRED, TRACKED = range(3)
MEASURED_QUALITY: Final = 0.15  # A fused joint of lower quality was only guessed.
MAX_PEOPLE: Final = 6

# A left joint and then the right one. NumPy takes a slice several times as quickly as a list.
HIPS, KNEES, ANKLES, TOES = (
    slice(left, right + 1, right - left)
    for left, right in (
        (HIP_LEFT, HIP_RIGHT),
        (KNEE_LEFT, KNEE_RIGHT),
        (ANKLE_LEFT, ANKLE_RIGHT),
        (FOOT_LEFT, FOOT_RIGHT),
    )
)


def _other_side(name: str) -> str:
    return name.replace("Left", "Right") if "Left" in name else name.replace("Right", "Left")


# joints[..., SWAPPED, :] exchanges the left and right labels.
SWAPPED: Final = np.array([NAMES.index(_other_side(name)) for name in NAMES])
