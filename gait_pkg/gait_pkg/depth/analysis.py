"""From a depth video to each person's gait."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.camera import DepthVideo
from core_pkg.errors import WalkwayError
from core_pkg.findings import Finding
from core_pkg.pose import Pose
from core_pkg.signals import norm
from gait_pkg.depth import codes
from gait_pkg.depth.bobbing import MAX_FRAME_GAP_S, centroid_track, find_steps
from gait_pkg.depth.following import Follower, Trace
from gait_pkg.depth.scene import Scene, learn_scene, thin
from gait_pkg.depth.silhouettes import find_silhouettes
from gait_pkg.results import Gait, Person
from gait_pkg.steps.doubts import step_doubts
from gait_pkg.steps.passes import group_passes, to_pass
from gait_pkg.summary import summarise

PUBLISHED = "dubois2018"
MIN_TRAVEL_M = 0.8
_BACKGROUND_SAMPLES = 64


class NoFloorError(WalkwayError):
    """Heights need a floor."""


def scene_of(video: DepthVideo, pose: Pose | None = None) -> tuple[Scene, Floats]:
    """From frames spread over the whole video. Also gives all the stamps."""
    samples_m, stamps_s, every = list[Floats](), list[float](), 1
    for stamp_s, depth_mm in video.frames():
        if len(stamps_s) % every == 0:
            samples_m.append(thin(depth_mm))
        if len(samples_m) > _BACKGROUND_SAMPLES:
            samples_m, every = samples_m[::2], 2 * every
        stamps_s.append(stamp_s)
    if not samples_m:
        raise NoFloorError("there are no depth images")
    return learn_scene(samples_m, video.intrinsics, pose), np.array(stamps_s)


def traces_of(video: DepthVideo, scene: Scene) -> Iterator[Trace]:
    if scene.pose is None:
        raise NoFloorError("no floor is in view; tilt the camera down, or give its pose in a calibration")
    follower, last_s = Follower(), -np.inf
    for stamp_s, depth_mm in video.frames():
        if stamp_s > last_s:
            yield from follower.add(last_s := stamp_s, find_silhouettes(thin(depth_mm), scene, scene.pose))
    yield from follower.traces


def has_walked(trace: Trace) -> bool:
    """Moved furniture and flickering pixels make silhouettes too, but those stay where they are."""
    return bool(
        norm(np.ptp([silhouette.centroid_m[:2] for silhouette in trace.silhouettes], axis=0)) > MIN_TRAVEL_M
    )


def person_of(trace: Trace, method: str = "") -> Person:
    track = centroid_track(trace, whole_body=method == PUBLISHED)
    steps = find_steps(track, between_frames=method != PUBLISHED)
    passes = tuple(to_pass(group, summarise) for group in group_passes(steps))
    summary = summarise([step for step in steps if step.used])
    return Person(
        trace.id, track, Gait((), tuple(steps), passes, summary, findings=tuple(step_doubts(steps, summary)))
    )


def rate_findings(stamps_s: Floats) -> list[Finding]:
    if len(stamps_s) > 1 and (period_s := np.median(np.diff(stamps_s))) > MAX_FRAME_GAP_S:
        text = f"{1 / period_s:.1f} images a second are too few to time steps; 10 or more are needed"
        return [codes.TOO_FEW_IMAGES.found(text)]
    return []
