"""What each sensor saw of the walker: levelled, with left and right put right, on a grid of its own clock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose
from core_pkg.sides import back_to_front
from core_pkg.signals import cross, mean_present, norm, or_zero, slope, smooth
from core_pkg.skeletons import RATE_HZ, Stream
from core_pkg.views.motion import moving
from core_pkg.views.resample import Sightings, on_ticks

# fmt: off
JOINTS = np.array([
    j.SPINE_BASE, j.SPINE_SHOULDER, j.HEAD, j.SHOULDER_LEFT, j.SHOULDER_RIGHT, j.HIP_LEFT, j.HIP_RIGHT,
    j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT,
    j.ELBOW_LEFT, j.ELBOW_RIGHT, j.WRIST_LEFT, j.WRIST_RIGHT,
])
# fmt: on
# Columns of JOINTS.
PELVIS, HIPS, KNEES, ANKLES = 0, [5, 6], [7, 8], [9, 10]
HEAD, SHOULDERS, WRISTS = 2, [3, 4], [13, 14]
UPPER_BODY = [1, 2, 3, 4, 11, 12, 13, 14]
WITHOUT_ARMS = slice(0, 11)
_LIMBS = [3, 4, 11, 12, 5, 6, 7, 8], [11, 12, 13, 14, 7, 8, 9, 10]  # The two ends of each.

LONGEST_S = 120.0  # Of each recording; more adds time but no accuracy.
_MIN_TICKS = 10
_STEP_TICKS = 0.4 * RATE_HZ  # Smoothing over this evens out a step.
_SET_OFF_M, _BEFORE_SETTING_OFF_S = 0.5, 2.0


@dataclass(frozen=True, eq=False)
class Trail:
    """One walk. Tick n is at n / RATE_HZ seconds."""

    first_tick: int
    points_m: Floats  # [tick, JOINTS, xyz]; NaN while nobody walks.

    @cached_property
    def velocity_m_s(self) -> Floats:
        return slope(self.points_m) * RATE_HZ

    @cached_property
    def seen(self) -> Ints:
        """The rows in which somebody walks."""
        return np.flatnonzero(np.isfinite(self.points_m[:, PELVIS, 0]))


@dataclass(frozen=True, eq=False)
class Witness:
    """One sensor over all the walks."""

    name: str
    upright: Pose  # Its trails' frame, from its own axes.
    has_floor: bool
    trails: dict[int, Trail]  # By walk.

    @cached_property
    def centre_m(self) -> Floats:
        """The middle of the pelvis's path."""
        pelvis_m = np.concatenate([trail.points_m[:, PELVIS] for trail in self.trails.values()])
        return mean_present(pelvis_m, axis=0)

    @cached_property
    def body_size_m(self) -> float:
        """From pelvis to ankle; NaN if no ankle was seen."""
        points_m = np.concatenate([trail.points_m for trail in self.trails.values()])
        return float(mean_present(norm(points_m[:, ANKLES] - points_m[:, [PELVIS]]).ravel(), axis=0))

    @cached_property
    def wobble_m(self) -> float:
        """How much the limbs' lengths vary. Real ones do not, so this measures the tracker's noise."""
        points_m = np.concatenate([trail.points_m for trail in self.trails.values()])
        lengths_m = norm(points_m[:, _LIMBS[0]] - points_m[:, _LIMBS[1]])
        changes_m = np.abs(lengths_m - mean_present(lengths_m, axis=0))
        return float(np.nan_to_num(mean_present(changes_m.ravel(), axis=0)))


def witness(name: str, streams: dict[int, Stream]) -> Witness:
    """From one sensor's stream of each walk."""
    floors = [stream.floor for stream in streams.values() if stream.floor is not None]
    pooled = replace(
        next(iter(streams.values())),
        stamps_s=np.concatenate([stream.stamps_s for stream in streams.values()]),
        positions_m=np.concatenate([stream.positions_m for stream in streams.values()]),
        floor=np.median(floors, axis=0) if floors else None,
    )
    upright = body.stand_upright(pooled)
    trails = {walk: trail for walk, stream in streams.items() if (trail := _trail(stream, upright))}
    return Witness(name, upright, bool(floors), trails)


def _trail(stream: Stream, upright: Pose) -> Trail | None:
    stream = _start_of_walking(stream)
    # Views overlap only briefly, so a frame in which the tracker lost the walker is bridged like a lost one.
    seen = on_ticks([replace(stream, frame_stamps_s=np.unique(stream.stamps_s))], [upright])
    if len(seen.ticks) < _MIN_TICKS:
        return None
    first_tick, last_tick = seen.ticks[[0, -1]].tolist()
    bodies = []
    for body_id in np.unique(seen.body_ids):
        own = _with_true_sides(seen.rows(seen.body_ids == body_id))
        walking = moving(own)
        if walking.sum() >= _MIN_TICKS:
            bodies.append((own.ticks[walking] - first_tick, own.measured_m(JOINTS)[walking]))
    points_m = _leftmost(bodies, last_tick - first_tick + 1)
    # Interpolation averages noise, most halfway between frames. Unsmoothed, that would attract the clocks.
    points_m[1:-1] += or_zero(np.diff(points_m, n=2, axis=0)) / 4
    if np.isfinite(points_m[:, PELVIS, 0]).sum() < _MIN_TICKS:
        return None
    return Trail(first_tick, points_m)


def _start_of_walking(stream: Stream) -> Stream:
    """Of a long recording, LONGEST_S from when the first person sets off or another appears."""
    if not len(stream.stamps_s) or stream.stamps_s[-1] - stream.stamps_s[0] <= LONGEST_S:
        return stream
    pelvis_m = stream.positions_m[:, j.SPINE_BASE]
    astir = (stream.body_ids != stream.body_ids[0]) | (norm(pelvis_m - pelvis_m[0]) > _SET_OFF_M)
    start_s = stream.stamps_s[np.argmax(astir)] - _BEFORE_SETTING_OFF_S
    return stream.between(start_s, start_s + LONGEST_S)


def _with_true_sides(own: Sightings) -> Sightings:
    """Of one body. Its legs follow the trunk: at the edge of a view they are too poor to judge alone."""
    rows = own.ticks - own.ticks[0]
    track_m = np.full((rows[-1] + 1, j.COUNT, 3), np.nan)
    track_m[rows] = own.positions_m
    turned = back_to_front(track_m)[rows]
    positions_m, states = (body.swap_sides(values, turned) for values in (own.positions_m, own.states))
    return replace(own, positions_m=positions_m, states=states)


def _leftmost(bodies: Sequence[tuple[Ints, Floats]], count: int) -> Floats:
    """Of people who walk side by side, every sensor that sees both picks the same one."""
    points_m = np.full((count, len(JOINTS), 3), np.nan)
    walkers = np.zeros(count)
    for rows, candidate_m in bodies:
        on_the_right = np.zeros(len(rows), bool)
        if walkers[rows].any():
            travel = smooth(slope(candidate_m[:, PELVIS]), _STEP_TICKS)
            beside_m = candidate_m[:, PELVIS] - points_m[rows, PELVIS]
            on_the_right = cross(travel, beside_m) < 0
        points_m[rows[~on_the_right]] = candidate_m[~on_the_right]
        walkers[rows] += 1
    if (walkers > 1).sum() > (walkers == 1).sum() / 2:  # Whoever of a pair is seen alone could be either.
        points_m[walkers == 1] = np.nan
    return points_m
