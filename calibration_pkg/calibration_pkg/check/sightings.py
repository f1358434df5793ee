"""Where and how fast each sensor saw people walk, in the world frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose
from core_pkg.signals import dot, norm
from core_pkg.skeletons import Stream

JOINTS = np.array([j.SPINE_BASE, j.SPINE_SHOULDER, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT])
_OTHER_SIDE = np.array([0, 1, 3, 2, 5, 4])  # Columns of JOINTS with left and right exchanged.
PELVIS = 0

_MAX_REACH_M = 1.6  # A joint further than this from the pelvis is garbage.
_MAX_RANGE_M = 200.0
_MAX_SPEED_M_S = 8.0  # No foot swings faster, so the tracker has jumped.
_MAX_FRAME_GAP_S = 0.15
_VELOCITY_FRAMES = 2  # Before and after. With fewer, a real tracker's jitter drowns a slow walk.
_MOVING_FRAMES = 6  # Somebody moves if a joint goes _MOVING_M between this many frames before and after.
_MOVING_M = 0.07
_SAME_MOMENT_S = 0.04  # Half a frame at 15 Hz, and a little.
_CANDIDATE_ROWS = 3 * j.MAX_PEOPLE  # Three frames lie within that time at most, at 30 Hz.
_FRAME_COST_M_S = 5.0  # Faster than any walker, so that of one body's frames the nearest in time wins.


@dataclass(frozen=True, eq=False)
class Sightings:
    """One sensor's moving bodies: a row per body and frame, in order of time. NaN is missing."""

    stamps_s: Floats  # [row]
    points_m: Floats  # [row, JOINTS, xyz]
    velocity_m_s: Floats  # [row, JOINTS, xyz]
    leftward: Floats  # [row, xyz], as the sensor labels the sides
    origin_m: Floats  # Where the sensor stands.

    def rows_shared_with(self, other: Sightings, delay_s: float) -> tuple[Ints, Ints, Floats]:
        """Our rows at whose moment the other saw somebody, its row of the nearest, and the distance."""
        wanted_s = self.stamps_s - delay_s
        starts = np.searchsorted(other.stamps_s, wanted_s - _SAME_MOMENT_S)
        stops = np.searchsorted(other.stamps_s, wanted_s + _SAME_MOMENT_S)
        (ours,) = np.nonzero(stops > starts)
        if not len(ours):
            return ours, ours, np.zeros(0)
        width = min(int((stops - starts).max()), _CANDIDATE_ROWS)
        candidates = np.minimum(starts[ours, None] + np.arange(width), stops[ours, None] - 1)  # [row, width]
        apart_m = norm(self.points_m[ours, None, PELVIS] - other.points_m[candidates, PELVIS])
        apart_s = np.abs(wanted_s[ours, None] - other.stamps_s[candidates])
        best = np.arange(len(ours)), np.argmin(apart_m + _FRAME_COST_M_S * apart_s, axis=1)
        return ours, candidates[best], apart_m[best]

    def joints_like(self, leftward: Floats, rows: Ints) -> tuple[Ints, Ints]:
        """An index [row, JOINTS] that takes these rows with left and right as `leftward` has them."""
        mirrored = dot(leftward, self.leftward[rows]) < 0
        return rows[:, None], np.where(mirrored[:, None], _OTHER_SIDE, np.arange(len(JOINTS)))

    def corrected(self, delay_s: float, move: Pose) -> Sightings:
        return replace(self, stamps_s=self.stamps_s + delay_s, points_m=move.apply(self.points_m))


def joined(sightings: Sequence[Sightings]) -> Sightings:
    """One sensor's rows after another's."""
    return Sightings(
        np.concatenate([each.stamps_s for each in sightings]),
        np.concatenate([each.points_m for each in sightings]),
        np.concatenate([each.velocity_m_s for each in sightings]),
        np.concatenate([each.leftward for each in sightings]),
        np.full(3, np.nan),
    )


def sightings_of(streams: Sequence[Stream], poses: Sequence[Pose]) -> list[Sightings]:
    """All sensors' rows are worked on together, since this runs on every trial."""
    sensors = np.repeat(np.arange(len(streams)), [len(stream.stamps_s) for stream in streams])
    body_ids = np.concatenate([stream.body_ids for stream in streams])
    by_body = np.lexsort((body_ids, sensors))
    new_body = (np.diff(sensors[by_body], prepend=-1) != 0) | (np.diff(body_ids[by_body], prepend=-1) != 0)
    stamps_s = np.concatenate([stream.stamps_s for stream in streams])[by_body]
    tracks = np.cumsum(new_body | (np.diff(stamps_s, prepend=-np.inf) > _MAX_FRAME_GAP_S))

    with np.errstate(over="ignore", invalid="ignore"):  # Files hold garbage of any size.
        placed = [_in_the_world(stream, pose) for stream, pose in zip(streams, poses, strict=True)]
        points_m, leftward = np.split(np.concatenate(placed)[by_body], [len(JOINTS)], axis=1)
        points_m[~(norm(points_m - points_m[:, [PELVIS]]) < _MAX_REACH_M)] = np.nan
        leftward = np.where(np.abs(leftward[:, 0]) < _MAX_REACH_M, leftward[:, 0], 0)

    before, after = _neighbours(tracks, _VELOCITY_FRAMES)
    elapsed_s = np.maximum(stamps_s[after] - stamps_s[before], 1e-6)
    velocity_m_s = (points_m[after] - points_m[before]) / elapsed_s[:, None, None]
    velocity_m_s[norm(velocity_m_s) > _MAX_SPEED_M_S] = np.nan

    before, after = _neighbours(tracks, _MOVING_FRAMES)
    moving = (norm(points_m[after] - points_m[before]) > _MOVING_M).any(axis=1)
    rows = np.flatnonzero(moving & np.isfinite(velocity_m_s[:, PELVIS, 0] + points_m[:, PELVIS, 0]))
    rows = rows[np.argsort(by_body[rows])]  # Back in order of sensor and time.
    per_sensor = np.split(rows, np.searchsorted(sensors[by_body[rows]], np.arange(1, len(streams))))
    return [
        Sightings(stamps_s[own], points_m[own], velocity_m_s[own], leftward[own], pose.translation_m)
        for own, pose in zip(per_sensor, poses, strict=True)
    ]


def _in_the_world(stream: Stream, pose: Pose) -> Floats:
    """[row, JOINTS and then the leftward vector, xyz], without the joints that the tracker only guessed."""
    points_m = stream.positions_m[:, JOINTS].astype(float)
    points_m[stream.states[:, JOINTS] < j.TRACKED] = np.nan
    points_m[:, PELVIS] = body.pelvis(stream.positions_m)
    range_m = norm(points_m)
    points_m[~((range_m > 1e-6) & (range_m < _MAX_RANGE_M))] = np.nan
    leftward = body.leftward(stream.positions_m) @ pose.rotation.T
    return np.concatenate([pose.apply(points_m), leftward[:, None]], axis=1)


def _neighbours(tracks: Ints, frames: int) -> tuple[Ints, Ints]:
    """The rows that many frames before and after each row, as far as its unbroken track reaches."""
    rows = np.arange(len(tracks))
    first = np.searchsorted(tracks, tracks, "left")
    last = np.searchsorted(tracks, tracks, "right") - 1
    return np.maximum(rows - frames, first), np.minimum(rows + frames, last)


def duration_s(stamps_s: Floats) -> float:
    """How much time these rows cover, without the gaps between them."""
    intervals_s = stamps_s[1:] - stamps_s[:-1]
    return float(intervals_s[intervals_s <= _MAX_FRAME_GAP_S].sum())
