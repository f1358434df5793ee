"""What each sensor saw of the walker: levelled, with left and right put right, on a grid of its own clock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.pose import Pose
from core_pkg.signals import mean_present, norm, slope, smooth
from core_pkg.skeletons import RATE_HZ, Stream

# fmt: off
JOINTS = np.array([
    j.SPINE_BASE, j.SPINE_SHOULDER, j.HEAD, j.SHOULDER_LEFT, j.SHOULDER_RIGHT, j.HIP_LEFT, j.HIP_RIGHT,
    j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT,
])
# fmt: on
ANKLES = slice(-2, None)
LONGEST_S = 120.0  # Of each recording; more adds time but no accuracy.
_MAX_FRAME_GAP_S = 0.15
_WALKING_M_S = 0.08

Plane = NDArray[np.complexfloating[Any, Any]]  # Points on the floor plan, as x + iy.


@dataclass(frozen=True, eq=False)
class Trail:
    first_tick: int
    points_m: Floats  # [time, JOINTS, xyz]; NaN while nobody walks.

    def overlap(self, other: Trail, lag: int, spare: int = 0) -> tuple[slice, slice]:
        """The rows that coincide once `lag` is added to the other's ticks, less its last `spare`."""
        shift = other.first_tick + lag - self.first_tick
        start = max(shift, 0)
        end = max(min(len(self.points_m), shift + len(other.points_m) - spare), start)
        return slice(start, end), slice(start - shift, end - shift)

    @cached_property
    def plan_m(self) -> Plane:
        return np.asarray(self.points_m[..., 0] + 1j * self.points_m[..., 1])

    @cached_property
    def velocity_m_s(self) -> Floats:
        return slope(self.points_m) * RATE_HZ

    @cached_property
    def ticks(self) -> Ints:
        return self.first_tick + np.flatnonzero(np.isfinite(self.points_m[:, 0, 0]))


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
        return mean_present(np.concatenate([trail.points_m[:, 0] for trail in self.trails.values()]), axis=0)

    @cached_property
    def body_size_m(self) -> float:
        """From pelvis to ankle; NaN if no ankle was seen."""
        points_m = np.concatenate([trail.points_m for trail in self.trails.values()])
        return float(mean_present(norm(points_m[:, ANKLES] - points_m[:, :1]).ravel(), axis=0))


def witness(name: str, streams: dict[int, Stream]) -> Witness:
    first = next(iter(streams.values()))
    floors = [stream.floor for stream in streams.values() if stream.floor is not None]
    pooled = replace(
        first,
        stamps_s=np.concatenate([stream.stamps_s for stream in streams.values()]),
        positions_m=np.concatenate([stream.positions_m for stream in streams.values()]),
        floor=np.median(floors, axis=0) if floors else None,
    )
    upright = body.stand_upright(pooled)
    trails = {walk: trail for walk, stream in streams.items() if (trail := _trail(stream, upright))}
    return Witness(name, upright, bool(floors), trails)


def _trail(stream: Stream, upright: Pose) -> Trail | None:
    stream = _start_of_walking(stream)
    positions_m = upright.apply(body.without_garbage(stream.positions_m.astype(float)))
    guessed = (stream.states < j.TRACKED) & (np.arange(j.COUNT) != j.SPINE_BASE)
    positions_m[:, j.SPINE_BASE] = body.pelvis(positions_m)
    sound = np.isfinite(positions_m[:, j.SPINE_BASE, 0])
    if sound.sum() < 10:
        return None
    stamps = stream.stamps_s * RATE_HZ
    ticks = np.arange(np.ceil(stamps[0]), np.floor(stamps[-1]) + 1)
    ids = np.unique(stream.body_ids[sound])
    rows = [np.flatnonzero(sound & (stream.body_ids == body_id)) for body_id in ids]
    bodies = [_walking(ticks, stamps[r], positions_m[r], guessed[r]) for r in rows if len(r) >= 5]
    points_m = _leftmost(bodies, len(ticks))
    # Interpolation averages noise, most halfway between frames. Unsmoothed, that would attract the clocks.
    points_m[1:-1] += np.nan_to_num(np.diff(points_m, n=2, axis=0)) / 4
    return Trail(int(ticks[0]), points_m) if np.isfinite(points_m[:, 0, 0]).sum() >= 10 else None


def _start_of_walking(stream: Stream) -> Stream:
    if not len(stream.stamps_s) or stream.stamps_s[-1] - stream.stamps_s[0] <= LONGEST_S:
        return stream
    first = stream.body_ids == stream.body_ids[0]
    moved = ~first | (norm(stream.positions_m[:, j.SPINE_BASE] - stream.positions_m[0, j.SPINE_BASE]) > 0.5)
    start_s = stream.stamps_s[np.argmax(moved)] - 2
    return stream.between(start_s, start_s + LONGEST_S)


def _walking(ticks: Floats, stamps: Floats, positions_m: Floats, guessed: Bools) -> tuple[Ints, Floats]:
    """One body on the grid: the indices at which it walks, and its JOINTS there."""
    after = np.clip(np.searchsorted(stamps, ticks), 1, len(stamps) - 1)
    gap = stamps[after] - stamps[after - 1]
    inside = np.flatnonzero((ticks >= stamps[0]) & (ticks <= stamps[-1]))
    if len(inside) < 3:
        return inside[:0], positions_m[:0, JOINTS]
    after, gap = after[inside], gap[inside]
    mirrored = body.mirrored(positions_m)
    points_m = body.swap_sides(np.where(guessed[..., None], np.nan, positions_m), mirrored)[:, JOINTS]
    late = np.where(
        gap <= _MAX_FRAME_GAP_S * RATE_HZ, (stamps[after] - ticks[inside]) / np.fmax(gap, 1e-9), np.nan
    )
    points_m = points_m[after] + late[:, None, None] * (points_m[after - 1] - points_m[after])
    feet_m_s = smooth(norm(slope(smooth(points_m[:, ANKLES], 2.0))), 0.4 * RATE_HZ) * RATE_HZ
    moving = (np.fmax(*feet_m_s.T) > 2 * _WALKING_M_S) & np.isfinite(points_m[:, 0, 0])
    return inside[moving], points_m[moving]


def _leftmost(bodies: Sequence[tuple[Ints, Floats]], count: int) -> Floats:
    """Of people who walk side by side, every sensor that sees both picks the same one."""
    points_m, walkers = np.full((count, len(JOINTS), 3), np.nan), np.zeros(count)
    for index, candidate_m in (each for each in bodies if len(each[0]) > 1):
        travel = smooth(slope(candidate_m[:, 0]), 0.4 * RATE_HZ)
        beside_m = candidate_m[:, 0] - points_m[index, 0]
        better = ~(travel[:, 0] * beside_m[:, 1] < travel[:, 1] * beside_m[:, 0])
        points_m[index[better]] = candidate_m[better]
        walkers[index] += 1
    if (walkers > 1).sum() > (walkers == 1).sum() / 2:  # Whoever of a pair is seen alone could be either.
        points_m[walkers == 1] = np.nan
    return points_m
