"""Simulated walks as tracks and streams, and ways to spoil them."""

from dataclasses import replace

import numpy as np

from core_pkg import body, joints
from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.recording import Recording
from core_pkg.skeletons import Track
from sim_pkg.kinect import KinectModel, observe
from sim_pkg.walker import Walk, walk


def camera(x, y, yaw_deg):
    return Pose.from_rpy_deg([x, y, 0.9], [0, 6, yaw_deg]) @ LINK_FROM_OPTICAL


OPPOSED = {"front": camera(5.8, 0.5, -172), "rear": camera(-1.3, -0.5, 8)}


def track_of(motion, noise_m=0.005, seed=0):
    times_s = motion.times()
    positions_m = motion.positions(times_s)
    positions_m += np.random.default_rng(seed).normal(0, noise_m, positions_m.shape)
    return Track(1, times_s, positions_m, np.ones(positions_m.shape[:2]))


def record(motions, poses, seed=0, clocks_s=None, **faults):
    """A recording, and its true calibration."""
    clocks_s = dict.fromkeys(poses, 0.0) | (clocks_s or {})
    streams = [
        observe(motions, pose, KinectModel(clock_offset_s=clocks_s[name], **faults), sensor=name, seed=seed)
        for name, pose in poses.items()
    ]
    truth = Calibration({name: Placement.of(pose, -clocks_s[name]) for name, pose in poses.items()})
    return Recording("simulated", tuple(streams)), truth


def with_stream(recording, index, stream):
    return replace(recording, streams=(*recording.streams[:index], stream, *recording.streams[index + 1 :]))


def flipped(stream, rows):
    return replace(
        stream,
        positions_m=body.swap_sides(stream.positions_m, rows),
        states=body.swap_sides(stream.states, rows),
    )


def used(gait):
    return [step for step in gait.steps if step.used]


def errors(gait, motion):
    """[used step, (time, length, width, duration)] against the nearest true step of the same side."""
    rows = []
    for step in used(gait):
        true = min(
            (s for s in motion.steps if s.side == step.side), key=lambda s: abs(s.time_s - step.time_s)
        )
        rows.append(
            [getattr(step, n) - getattr(true, n) for n in ("time_s", "length_m", "width_m", "duration_s")]
        )
    return np.array(rows)


def write_walk(path, walker=None):
    """Plain CSV of a simulated walk, with y up."""
    track = track_of(walk(walker or Walk(distance_m=7)))
    rows = np.column_stack([track.times_s, track.positions_m[..., [1, 2, 0]].reshape(-1, 75)])
    header = ",".join(["time", *(f"{name}_{axis}" for name in joints.NAMES for axis in "XYZ")])
    np.savetxt(path, rows, fmt="%.5f", delimiter=",", header=header, comments="")
    return path
