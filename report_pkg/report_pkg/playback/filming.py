"""From a result to its clip."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core_pkg import body, joints
from core_pkg.arrays import Bools, Floats
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.outcome import Outcome
from gait_pkg.protocols.sections import section_of
from gait_pkg.results import Person, Step, TrialResult
from report_pkg.playback import traces
from report_pkg.playback.clip import JOINTS, Bone, Clip, ClipStep, Line, Packed, Span, Trace

LONGEST_S = 120.0  # About 1 MB. It holds any walk test, and bounds the report of an hour.
_FEWEST_FRAMES = 10
_LOW_ANKLE_PERCENTILE = 20  # Each ankle is at its standing height for more than this share of the time.


def film(result: TrialResult) -> Clip | None:
    """Of the first person. None where there is no skeleton, as with gait from depth images alone."""
    if not result.people:
        return None
    person = result.people[0]
    track = traces.busiest(person, LONGEST_S)
    positions_m = track.positions_m[:, :JOINTS].astype(float)
    positions_m[:, joints.SPINE_BASE] = body.pelvis(positions_m)
    bones = tuple(_bones(np.isfinite(positions_m).all(axis=2).any(axis=0)))
    if not bones or np.isfinite(positions_m[:, joints.SPINE_BASE, 0]).sum() < _FEWEST_FRAMES:
        return None
    stage = _Stage(track)
    forward = stage.turned(traces.forward(track))
    guessed = track.quality[:, :JOINTS] < joints.MEASURED_QUALITY
    series = [*traces.joint_angles(person.kinematics, track.times_s), traces.ankles_ahead(track)]
    clip = Clip(
        start_s=float(track.times_s[0] - result.start_s),
        rate_hz=RATE_HZ,
        frames=len(track.times_s),
        joints_m=Packed.of(
            np.dstack([stage.placed(positions_m[..., :2]), positions_m[..., 2] - stage.floor_m])
        ),
        guessed=b64encode(guessed.astype(np.uint8).tobytes()).decode(),
        camera_m=Packed.of(stage.placed(stage.path_m)),
        heading_rad=Packed.of(np.unwrap(np.arctan2(forward[:, 1], forward[:, 0]))),
        bones=bones,
        steps=tuple(_step(step, stage, result.start_s) for step in _steps_within(person, track)),
        traces=tuple(_trace(one) for one in series if one),
        phases=_phases(person, result.start_s),
    )
    whole_s = float(np.ptp(traces.measured_track(person).times_s))
    if whole_s > LONGEST_S:
        return replace(
            clip, note=f"These are the {LONGEST_S:.0f} s with most used steps, of {whole_s:.0f} s."
        )
    return clip


class _Stage:
    """The room, moved and turned so that the walk sets out from the origin towards the right."""

    def __init__(self, track: Track) -> None:
        self.path_m = traces.steady_path_m(track)
        from_start_m = self.path_m - self.path_m[0]
        x, y = from_start_m[np.hypot(*from_start_m.T).argmax()]
        self.turn_rad = math.atan2(y, x)
        ankles_m = track.positions_m[:, [joints.ANKLE_LEFT, joints.ANKLE_RIGHT], 2]
        heights_m = np.sort(ankles_m[np.isfinite(ankles_m)])
        standing_m = heights_m[len(heights_m) * _LOW_ANKLE_PERCENTILE // 100] if len(heights_m) else None
        self.floor_m = 0.0 if standing_m is None else float(standing_m) - body.ANKLE_HEIGHT_M

    def turned(self, vectors: Floats) -> Floats:
        cos, sin = math.cos(self.turn_rad), math.sin(self.turn_rad)
        return np.asarray(vectors @ np.array([[cos, -sin], [sin, cos]]))

    def placed(self, points_m: Floats) -> Floats:
        return self.turned(np.subtract(points_m, self.path_m[0]))


def _bones(present: Bools) -> Iterator[Bone]:
    """A joint whose parent the source lacks hangs from the next one towards the pelvis."""
    parents = {child: parent for parent, child in joints.BONES.tolist()}
    for child, parent in parents.items():
        if child >= JOINTS or not present[child]:
            continue
        while not present[parent] and parent in parents:
            parent = parents[parent]
        name = joints.NAMES[child]
        yield Bone(parent, child, "left" if "Left" in name else "right" if "Right" in name else "middle")


def _steps_within(person: Person, track: Track) -> list[Step]:
    return [step for step in person.gait.steps if track.times_s[0] <= step.time_s <= track.times_s[-1]]


def _step(step: Step, stage: _Stage, start_s: float) -> ClipStep:
    x_m, y_m = stage.placed(np.array(step.position_m))
    return ClipStep(
        time_s=round(float(step.time_s - start_s), 6),
        side=step.side,
        reason=str(step.reason) or None,
        x_m=_known(x_m),
        y_m=_known(y_m),
        heading_rad=_known(step.heading_rad - stage.turn_rad),
        length_m=_known(step.length_m),
        duration_s=_known(step.duration_s),
        stride_time_s=_known(step.stride_time_s),
    )


def _known(value: float) -> float | None:
    return round(float(value), 4) if math.isfinite(value) else None


def _trace(series: traces.Series) -> Trace:
    lines = tuple(Line(side, Packed.of(values)) for side, values in series.lines.items())
    return Trace(series.label, series.unit, lines)


def _phases(person: Person, start_s: float) -> tuple[Span, ...]:
    if not isinstance(person.protocol, Outcome):
        return ()
    test_start_s = person.protocol.start_s - start_s
    spans = [
        Span(phase.label, test_start_s + phase.start_s, test_start_s + phase.start_s + phase.duration_s)
        for phase in section_of(person.protocol).phases
    ]
    return tuple(span for span in spans if math.isfinite(span.end_s))
