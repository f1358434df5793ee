"""A whole rig's recording of its simulated walk, with the truth beside it. No ROS is needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import KINECT_V2_DEPTH, DepthVideo
from core_pkg.driver import Capture
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.rig import Rig, load_rig
from core_pkg.skeletons import Stream
from sim_pkg.kinect import BLOCK, Tracker, join, positions
from sim_pkg.motion import Motion
from sim_pkg.render import Renderer
from sim_pkg.scene import Scene, Tripod


@dataclass(frozen=True, eq=False)
class Lab:
    recording: Recording  # It carries nothing of the truth.
    calibration: Calibration  # The true poses, before any tripod is moved, and the true clocks.
    motions: tuple[Motion, ...]


def simulate(
    rig: Rig | str,
    motions: Motion | Sequence[Motion] | None = None,
    seed: int | None = None,
    *,
    depth: bool = False,
) -> Lab:
    """`rig` may be a file or a shipped name. `motions` and `seed` take the place of the rig's.

    With `depth`, the recording has each sensor's depth video, which is rendered as it is read.
    """
    rig, scene, tripods = _set_up(rig, seed)
    motions = scene.motions(rig) if motions is None else motions
    people = (motions,) if isinstance(motions, Motion) else tuple(motions)
    views = [_View(rig, scene, tripod, people) for tripod in tripods]
    videos = tuple(
        DepthVideo(view.tripod.name, KINECT_V2_DEPTH, view.depth_frames) for view in views if depth
    )
    recording = Recording(f"simulated {rig.name}", tuple(view.stream() for view in views), videos)
    return Lab(recording, true_calibration(rig, seed), people)


def true_calibration(rig: Rig | str, seed: int | None = None) -> Calibration:
    _, scene, tripods = _set_up(rig, seed)
    return Calibration(
        {
            t.name: Placement.of(t.pose, -t.settings.host_clock_error_s - t.model.clock_offset_s)
            for t in tripods
        },
        {marker.id: Placement.of(marker.pose) for marker in scene.markers},
        method="simulated truth",
    )


def photograph(rig: Rig | str, seed: int | None = None, frames: int = 3) -> dict[str, list[Capture]]:
    """Each sensor's images while the people wait at their starts."""
    rig, scene, tripods = _set_up(rig, seed)
    people_m = positions(scene.motions(rig), np.zeros(1))[:, 0]
    renderers = {tripod.name: Renderer(scene, rig.markers, tripod) for tripod in tripods}
    return {name: [r.capture(i / 30, people_m) for i in range(frames)] for name, r in renderers.items()}


def _set_up(rig: Rig | str, seed: int | None) -> tuple[Rig, Scene, list[Tripod]]:
    rig = load_rig(rig) if isinstance(rig, str) else rig
    scene = Scene.of(rig) if seed is None else replace(Scene.of(rig), seed=seed)
    return rig, scene, [Tripod.of(sensor, scene) for sensor in rig.sensors]


@dataclass(frozen=True, eq=False)
class _View:
    rig: Rig
    scene: Scene
    tripod: Tripod
    people: tuple[Motion, ...]

    def stream(self) -> Stream:
        tracker = self._tracker()
        parts = [tracker.track(*block) for block in self._blocks(tracker)]
        return join(parts).shifted(self.tripod.settings.host_clock_error_s)

    def depth_frames(self) -> Iterator[tuple[float, Ints]]:
        tracker, renderer = self._tracker(), Renderer(self.scene, self.rig.markers, self.tripod)
        for times_s, people_m, pose in self._blocks(tracker):
            if not np.array_equal(pose.matrix, renderer.pose.matrix):
                renderer = Renderer(self.scene, self.rig.markers, self.tripod, pose)
            stamps_s = self.tripod.model.stamps(times_s) + self.tripod.settings.host_clock_error_s
            for i, bias_m in enumerate(tracker.interference_m(times_s)):
                depth_mm = renderer.capture(stamps_s[i], people_m[:, i], {"depth"}, bias_m).depth_mm
                assert depth_mm is not None
                yield float(stamps_s[i]), depth_mm

    def _tracker(self) -> Tracker:
        return Tracker(self.tripod.model, self.tripod.name, self.scene.seed, self.scene.furniture)

    def _blocks(self, tracker: Tracker) -> Iterator[tuple[Floats, Floats, Pose]]:
        start_s = min(person.start_s for person in self.people)
        times_s = tracker.frame_times(start_s, max(person.end_s for person in self.people))
        times_s = times_s[self.tripod.delivers(np.arange(len(times_s)), times_s - start_s)]
        moved = [np.searchsorted(times_s, start_s + move.at_s)] if (move := self.tripod.settings.move) else []
        for block in np.split(times_s, sorted([*range(BLOCK, len(times_s), BLOCK), *moved])):
            yield (
                block,
                positions(self.people, block),
                self.tripod.pose_at(block.min(initial=np.inf) - start_s),
            )
