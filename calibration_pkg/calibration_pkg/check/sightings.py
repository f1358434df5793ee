"""Where and how fast each sensor saw people walk, in the world frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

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
MAX_FRAME_GAP_S = 0.15
_VELOCITY_FRAMES = 2  # Before and after. With fewer, a real tracker's jitter drowns a slow walk.
_MOVING_FRAMES = 6  # Somebody moves if a joint goes _MOVING_M between this many frames before and after.
_MOVING_M = 0.07
_SAME_MOMENT_S = np.array([[-0.04], [0.04]])  # Half a frame at 15 Hz, and a little.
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

    def rows_around(self, wanted_s: Floats) -> Ints:
        """[(start, stop), moment] of the rows that show each moment."""
        return np.asarray(self.stamps_s.searchsorted(wanted_s + _SAME_MOMENT_S))

    def nearest(self, pelvis_m: Floats, wanted_s: Floats, spans: Ints) -> tuple[Ints, Ints, Floats]:
        """The moments whose span has a row, its row nearest to that moment's pelvis, and the distance."""
        starts, stops = spans
        (met,) = (stops > starts).nonzero()
        if not len(met):
            return met, met, np.zeros(0)
        starts, lasts = starts[met], stops[met] - 1
        width = min(int((lasts - starts).max()) + 1, _CANDIDATE_ROWS)
        candidates = np.minimum(starts + np.arange(width)[:, None], lasts)  # [width, moment]
        apart_m = norm(pelvis_m.take(met, axis=0) - self.points_m[:, PELVIS].take(candidates, axis=0))
        apart_s = np.abs(wanted_s[met] - self.stamps_s[candidates])
        best = (apart_m + _FRAME_COST_M_S * apart_s).argmin(axis=0), np.arange(len(met))
        return met, candidates[best], apart_m[best]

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
    stamps_s = np.concatenate([stream.stamps_s for stream in streams])
    before, after = _neighbours(sensors, body_ids, stamps_s)

    with np.errstate(over="ignore", invalid="ignore"):  # Files hold garbage of any size.
        points_m, leftward = _in_the_world(streams, poses)
    elapsed_s = np.maximum(stamps_s[after[0]] - stamps_s[before[0]], 1e-6)
    shortly_m, lately_m = points_m.take(after, axis=0) - points_m.take(before, axis=0)
    velocity_m_s = shortly_m / elapsed_s[:, None, None]
    velocity_m_s[norm(velocity_m_s) > _MAX_SPEED_M_S] = np.nan

    moving = (norm(lately_m) > _MOVING_M).any(axis=1)
    kept = moving & np.isfinite(velocity_m_s[:, PELVIS, 0] + points_m[:, PELVIS, 0])
    stamps_s, points_m, velocity_m_s, leftward = (
        a[kept] for a in (stamps_s, points_m, velocity_m_s, leftward)
    )
    per_sensor = _slices(np.bincount(sensors[kept], minlength=len(streams)).tolist())
    return [
        Sightings(stamps_s[own], points_m[own], velocity_m_s[own], leftward[own], pose.translation_m)
        for own, pose in zip(per_sensor, poses, strict=True)
    ]


def _in_the_world(streams: Sequence[Stream], poses: Sequence[Pose]) -> tuple[Floats, Floats]:
    """[row, JOINTS, xyz] without the joints that the tracker only guessed, and leftward [row, xyz]."""
    positions_m = np.concatenate([stream.positions_m for stream in streams])
    states = np.concatenate([stream.states for stream in streams])
    points_m = positions_m.take(JOINTS, axis=1).astype(float)
    points_m[states.take(JOINTS, axis=1) < j.TRACKED] = np.nan
    points_m[:, PELVIS] = body.pelvis(positions_m)
    range_m = norm(points_m)
    points_m[~((range_m > 1e-6) & (range_m < _MAX_RANGE_M))] = np.nan
    points_m[~(norm(points_m - points_m[:, PELVIS, None]) < _MAX_REACH_M)] = np.nan

    leftward = body.leftward(positions_m).astype(float)
    for own, pose in zip(_slices([len(stream.stamps_s) for stream in streams]), poses, strict=True):
        points_m[own] = pose.apply(points_m[own])
        leftward[own] = leftward[own] @ pose.rotation.T
    return points_m, np.where(np.abs(leftward) < _MAX_REACH_M, leftward, 0)


def _slices(counts: Sequence[int]) -> list[slice]:
    """Of consecutive parts with these lengths."""
    return [slice(start, end) for start, end in pairwise(accumulate(counts, initial=0))]


def _neighbours(sensors: Ints, body_ids: Ints, stamps_s: Floats) -> tuple[Ints, Ints]:
    """The rows before and after each row, as far as its body's unbroken track reaches.

    Both are [2, row]: _VELOCITY_FRAMES away, and _MOVING_FRAMES away.
    """
    by_body = np.lexsort((body_ids, sensors))
    this, following = by_body[:-1], by_body[1:]
    new_body = (sensors[this] != sensors[following]) | (body_ids[this] != body_ids[following])
    tracks = np.zeros(len(by_body), np.int64)
    tracks[1:] = (new_body | (stamps_s[following] - stamps_s[this] > MAX_FRAME_GAP_S)).cumsum()

    places = by_body.argsort()  # Of each row in `by_body`.
    first = tracks.searchsorted(tracks, "left")[places]
    last = tracks.searchsorted(tracks, "right")[places] - 1
    frames = np.array([[_VELOCITY_FRAMES], [_MOVING_FRAMES]])
    return by_body[np.maximum(places - frames, first)], by_body[np.minimum(places + frames, last)]
