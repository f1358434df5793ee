"""The motion-capture walks whose files also hold the lab's own angles and centre of mass."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import c3d
import numpy as np

from benchmarks import DATA
from core_pkg.arrays import Floats
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track
from gait_pkg.curves import Kinematics
from gait_pkg.kinematics.analysis import analyze_kinematics
from gait_pkg.results import Step
from walkway_pkg.pipeline import analyze

LABS = ("biomechzoo", "auckland", "gaitalytics")
NOISE_M = 0.008
STRAIGHT_RAD = 0.4
# Our angle: Plug-in Gait's, which of its three components, and the sign.
_PLUG_IN_GAIT = {
    "hip_flexion": ("Hip", 0, 1),
    "knee_flexion": ("Knee", 0, 1),
    "ankle_dorsiflexion": ("Ankle", 0, 1),
    "hip_abduction": ("Hip", 1, -1),
    "foot_progression": ("FootProgress", 2, -1),
    "arm_swing": ("Shoulder", 0, 1),
    "pelvic_obliquity": ("Pelvis", 1, 1),
    "pelvic_rotation": ("Pelvis", 2, 1),
    "trunk_flexion": ("Thorax", 0, 1),
    "trunk_side_lean": ("Thorax", 1, -1),
}


@dataclass(frozen=True, eq=False)
class Walk:
    lab: str
    clean: Track  # Kinect's joints at 30 Hz.
    steps: tuple[Step, ...]  # These and `ours` are of the track with noise.
    ours: Kinematics
    angles_deg: Mapping[str, Floats]  # The lab's, by the columns of angles.csv.
    centre_of_mass_m: Floats | None  # The lab's, [time, xyz] in our world.

    @property
    def straight(self) -> bool:
        """The labs measure the pelvis, trunk and feet against the room's axes, so only then as we do."""
        heading_rad = self.ours.heading_rad
        return bool(np.ptp(np.unwrap(heading_rad[np.isfinite(heading_rad)])) < STRAIGHT_RAD)


@cache
def walks(labs: tuple[str, ...] = LABS, seed: int = 0) -> list[Walk]:
    random = np.random.default_rng(seed)
    return [_walk(file, random) for lab in labs for file in sorted((DATA / "mocap" / lab).glob("*.c3d"))]


def _walk(file: Path, random: np.random.Generator) -> Walk:
    result = analyze(file)
    clean = result.people[0].track
    noisy = replace(clean, positions_m=clean.positions_m + random.normal(0, NOISE_M, clean.positions_m.shape))
    steps = analyze_track(noisy).steps
    points = _points(file, clean.times_s)

    angles_deg = {}
    for name, (joint, component, sign) in _PLUG_IN_GAIT.items():
        sided = {f"{name}_left_deg": "L", f"{name}_right_deg": "R", f"{name}_deg": "L"}
        for column, letter in sided.items():
            label = f"{letter}{joint}Angles"
            if (theirs := points.get(label, points.get(f"{label}_M"))) is not None:
                angles_deg[column] = sign * theirs[:, component]
    centre_m = None
    if "CentreOfMass" in points and result.calibration:
        (placement,) = result.calibration.sensors.values()
        centre_m = placement.pose.apply(points["CentreOfMass"] / 1000)
    return Walk(file.parent.name, clean, steps, analyze_kinematics(noisy, steps), angles_deg, centre_m)


def _points(file: Path, times_s: Floats) -> dict[str, Floats]:
    """[time, 3] of each modelled output that the file has values for."""
    with file.open("rb") as opened, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        reader = c3d.Reader(opened)
        frames = np.array([points[:, :4].copy() for _, points, _ in reader.read_frames(copy=False)])
        labels = [label.strip().rpartition(":")[2] for label in reader.point_labels]
        stamps_s = np.arange(len(frames)) / reader.point_rate
    values = np.where((frames[..., 3:] < 0) | (frames[..., :3] == 0), np.nan, frames[..., :3])
    return {
        label: np.column_stack(
            [np.interp(times_s, stamps_s, axis, np.nan, np.nan) for axis in values[:, i].T]
        )
        for i, label in enumerate(labels[: values.shape[1]])
        if ("Angles" in label or label == "CentreOfMass") and np.isfinite(values[:, i]).any()
    }
