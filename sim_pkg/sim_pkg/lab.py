"""A whole rig's recording of its simulated walk, with the truth beside it. No ROS is needed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core_pkg.calibration import Calibration, Placement
from core_pkg.recording import Recording
from core_pkg.rig import Rig, load_rig
from core_pkg.skeletons import Stream
from sim_pkg.kinect import BLOCK, Tracker, join, positions
from sim_pkg.motion import Motion
from sim_pkg.scene import Scene, Tripod


@dataclass(frozen=True, eq=False)
class Lab:
    recording: Recording  # It carries nothing of the truth.
    calibration: Calibration  # The true poses, before any tripod is moved, and the true clocks.
    motions: tuple[Motion, ...]


def simulate(
    rig: Rig | str, motions: Motion | Sequence[Motion] | None = None, seed: int | None = None
) -> Lab:
    """`rig` may be a file or a shipped name. `motions` and `seed` take the place of the rig's."""
    rig = load_rig(rig) if isinstance(rig, str) else rig
    scene = Scene.of(rig) if seed is None else replace(Scene.of(rig), seed=seed)
    people = (
        scene.motions(rig) if motions is None else (motions,) if isinstance(motions, Motion) else (*motions,)
    )
    span_s = min(person.start_s for person in people), max(person.end_s for person in people)
    tripods = [Tripod.of(sensor, scene) for sensor in rig.sensors]
    streams = tuple(_stream(tripod, scene, people, span_s) for tripod in tripods)
    return Lab(Recording(f"simulated {rig.name}", streams), true_calibration(rig, scene.seed), people)


def true_calibration(rig: Rig, seed: int | None = None) -> Calibration:
    scene = Scene.of(rig) if seed is None else replace(Scene.of(rig), seed=seed)
    tripods = [Tripod.of(sensor, scene) for sensor in rig.sensors]
    return Calibration(
        {
            t.name: Placement.of(t.pose, -t.settings.host_clock_error_s - t.model.clock_offset_s)
            for t in tripods
        },
        {marker.id: Placement.of(marker.pose) for marker in scene.markers},
        method="simulated truth",
    )


def _stream(tripod: Tripod, scene: Scene, people: Sequence[Motion], span_s: tuple[float, float]) -> Stream:
    tracker = Tracker(tripod.model, tripod.name, scene.seed, scene.furniture)
    times_s = tracker.frame_times(*span_s)
    times_s = times_s[tripod.delivers(np.arange(len(times_s)), times_s - span_s[0])]
    moved = [np.searchsorted(times_s, span_s[0] + move.at_s)] if (move := tripod.settings.move) else []
    blocks = np.split(times_s, sorted([*range(BLOCK, len(times_s), BLOCK), *moved]))
    poses = (tripod.pose_at(block[0] - span_s[0] if len(block) else 0.0) for block in blocks)
    parts = [
        tracker.track(block, positions(people, block), pose)
        for block, pose in zip(blocks, poses, strict=True)
    ]
    return join(parts).shifted(tripod.settings.host_clock_error_s)
