"""Name what is not level forward walking, and what limits the timing.

`mend_streams` looks at each sensor's own frames, before fusion resamples them. `check_walk` looks at one
fused person. Neither judges how normal a gait is.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core_pkg.findings import Finding
from core_pkg.pose import Pose
from core_pkg.skeletons import Stream, Track
from gait_pkg.conditions import facing, handedness, stamps
from gait_pkg.conditions.dropped_frames import dropped_frames
from gait_pkg.conditions.moving_origin import pinned, sliding
from gait_pkg.conditions.passings import passings_of
from gait_pkg.conditions.pauses import pauses
from gait_pkg.conditions.running import running
from gait_pkg.conditions.sample import Sample
from gait_pkg.conditions.smoothing import smoothed
from gait_pkg.conditions.stairs import stairs
from gait_pkg.results import Gait


@dataclass(frozen=True, eq=False)
class Mended:
    streams: list[Stream]
    poses: dict[str, Pose]
    findings: list[Finding]


def mend_streams(streams: Sequence[Stream], poses: Mapping[str, Pose]) -> Mended:
    """Streams fit for fusion: evenly stamped, right-handed, and sure of their sides if walked backwards."""
    findings: list[Finding] = []
    mended = []
    for stream in streams:
        evened, uneven = stamps.evened(stream)
        mended.append(evened)
        findings += uneven + dropped_frames(stream)
    findings += stamps.low_rates(mended)

    samples = [Sample(stream, poses[stream.sensor]) for stream in mended]
    findings += smoothed(samples)

    if left_handed := handedness.left_handed(samples):
        findings += left_handed
        mended = [handedness.mirrored_stream(stream) for stream in mended]
        poses = {name: handedness.mirrored_pose(pose) for name, pose in poses.items()}
        samples = [Sample(stream, poses[stream.sensor]) for stream in mended]
    return Mended(facing.with_sides_kept_if_backwards(samples), dict(poses), findings)


def check_walk(track: Track, gait: Gait, start_s: float) -> list[Finding]:
    """Of a track as fusion gave it. Times in the messages count from `start_s`."""
    passings = passings_of(track.positions_m)
    if len(passings) < 2:
        return []
    times_s = track.times_s - start_s
    used_s = [step.time_s - start_s for step in gait.steps if step.used]
    positions_m = track.positions_m
    # A runner's feet pass in the air, and a pinned body cannot be levelled. Neither shows the floor.
    floorless = pinned(positions_m, passings) + running(positions_m, passings, times_s)
    return [
        *(floorless or sliding(positions_m, passings) + stairs(passings, times_s)),
        *facing.backwards(positions_m, passings, times_s, used_s),
        *pauses(positions_m, passings, times_s),
    ]
