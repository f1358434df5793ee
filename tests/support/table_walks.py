"""A small made-up walker, for tests of file formats that must run without the real recordings."""

import numpy as np

from core_pkg import joints

V1 = ["HipCenter", "Spine", "ShoulderCenter", *joints.NAMES[3:20]]
_ARM, _LEG = "CLAVICLE SHOULDER ELBOW WRIST HAND HANDTIP THUMB", "HIP KNEE ANKLE FOOT"
AZURE = [
    *("PELVIS", "SPINE_NAVEL", "SPINE_CHEST", "NECK"),
    *(f"{part}_{side}" for limb in (_ARM, _LEG) for side in ("LEFT", "RIGHT") for part in limb.split()),
    *("HEAD", "NOSE", "EYE_LEFT", "EAR_LEFT", "EYE_RIGHT", "EAR_RIGHT"),
]


def made_up_walk(frames=100, seed=0):
    """Stamps and [time, joint, xyz] in a Kinect's camera space: y up, walking toward the sensor."""
    stamps = np.arange(frames) / 30
    body = np.zeros((frames, joints.COUNT, 3))
    heights = {"SpineBase": 0.0, "SpineMid": 0.3, "SpineShoulder": 0.52, "Neck": 0.59, "Head": 0.73}
    for name, height in heights.items():
        body[:, joints.NAMES.index(name), 1] = height
    for side, sign in (("Left", -1), ("Right", 1)):
        phase = 2 * np.pi * 0.9 * stamps + (sign > 0) * np.pi
        swing = 0.4 * np.sin(phase)
        shank = swing - 0.35 * (1 + np.cos(phase))
        leg = [("Knee", 0.42, swing), ("Ankle", 0.40, shank), ("Foot", 0.13, shank + 1.2)]
        lengths = {"Elbow": 0.27, "Wrist": 0.24, "Hand": 0.07, "Thumb": 0.03, "HandTip": 0.05}
        arm = [(name, length, 0.2 - swing) for name, length in lengths.items()]
        for root, start, chain in (("Hip", (0.08, -0.01, 0), leg), ("Shoulder", (0.18, 0.48, 0), arm)):
            body[:, joints.NAMES.index(root + side)] = at = np.multiply(start, (sign, 1, 1))
            for name, length, angle in chain:
                at = at + length * np.stack([0 * angle, -np.cos(angle), -np.sin(angle)], axis=-1)
                body[:, joints.NAMES.index(name + side)] = at
    body += np.stack([0.2 + 0 * stamps, 0.1 + 0 * stamps, 5.0 - 1.1 * stamps], axis=-1)[:, None]
    return stamps, body + np.random.default_rng(seed).normal(0, 0.003, body.shape)


def indexed_text(stamps, positions):
    """Tabs, no header: time, then (index, x, y, z) for each joint."""
    rows = (
        [f"{stamp:.3f}", *(f"{value:.6g}" for i, point in enumerate(body) for value in (i, *point))]
        for stamp, body in zip(stamps, positions, strict=True)
    )
    return "".join("\t".join(row) + "\n" for row in rows)


def as_azure(positions):
    """The same body with the Azure Kinect's 32 joints, in millimetres."""
    azure = np.repeat(positions[:, [joints.HEAD]], 32, axis=1) + np.linspace(0, 0.05, 32)[:, None]
    for joint, sources in enumerate(joints.AZURE_SOURCES):
        azure[:, sources] = positions[:, [joint]]
    azure[:, 2] = positions[:, [joints.SPINE_MID, joints.SPINE_SHOULDER]].mean(axis=1)
    return 1000 * azure


def text_of(rows, separator=",", decimal="."):
    def cell(value):
        if isinstance(value, float):
            return "" if np.isnan(value) else f"{value:.5f}".replace(".", decimal)
        return f'"{value}"' if separator.strip(" ") in str(value) else str(value)

    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)
