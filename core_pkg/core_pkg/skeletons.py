"""Skeletons over time: one frame, one sensor's stream, one person's fused track. NaN is missing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.sensor_model import SensorModel

RATE_HZ = 30.0  # Fused tracks lie on whole multiples of 1 / RATE_HZ.


@dataclass(frozen=True, eq=False)
class Frame:
    """Everyone in view at one moment."""

    stamp_s: float
    body_ids: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # [body]
    positions_m: Floats = field(default_factory=lambda: np.zeros((0, joints.COUNT, 3)))  # [body, joint, xyz]
    states: Ints = field(default_factory=lambda: np.zeros((0, joints.COUNT), np.uint8))  # [body, joint]
    floor: Floats | None = None  # Unit normal and offset: height = n . p + w.
    quality: Floats | None = None  # [body, joint] from 0 to 1, once fused.


@dataclass(frozen=True, eq=False)
class Stream:
    """All that one sensor saw, in its own axes: a row per body and frame, in order of time."""

    sensor: str
    stamps_s: Floats  # [row]
    body_ids: Ints  # [row]
    positions_m: Floats  # [row, joint, xyz], right-handed
    states: Ints  # [row, joint]
    frame_stamps_s: Floats  # Every frame, the empty ones too.
    floor: Floats | None = None
    optical: bool = False  # The axes are the camera's optical ones, so range and view angle are known.
    sides_known: bool = False  # Left and right come from labelled markers, not from a tracker's guess.
    up: Floats | None = None  # As the user gave it; otherwise it is found from the floor or the body.
    model: SensorModel | None = None  # None if the camera is not known, as for a table.

    @classmethod
    def of_one_body(
        cls, sensor: str, stamps_s: Floats, positions_m: Floats, states: Ints | None = None
    ) -> Stream:
        """Without `states`, every joint that has a position counts as tracked."""
        present = np.asarray(np.isfinite(positions_m).all(axis=-1))
        states = np.where(present, joints.TRACKED if states is None else states, 0).astype(np.uint8)
        stream = cls(sensor, stamps_s, np.ones(len(stamps_s), np.int64), positions_m, states, stamps_s)
        return stream if present.any(axis=1).all() else stream.rows(np.flatnonzero(present.any(axis=1)))

    @classmethod
    def of_frames(cls, sensor: str, frames: Sequence[Frame], *, optical: bool = True) -> Stream:
        stamps_s = np.array([frame.stamp_s for frame in frames], float)
        floors = [frame.floor for frame in frames if frame.floor is not None]
        padded = frames or [Frame(0.0)]
        return cls(
            sensor,
            np.repeat(stamps_s, [len(frame.body_ids) for frame in frames] or 0),
            np.concatenate([frame.body_ids for frame in padded]),
            np.concatenate([frame.positions_m for frame in padded]),
            np.concatenate([frame.states for frame in padded]),
            stamps_s,
            np.median(floors, axis=0) if floors else None,
            optical,
        )

    def rows(self, keep: Bools | Ints | slice) -> Stream:
        return replace(
            self,
            stamps_s=self.stamps_s[keep],
            body_ids=self.body_ids[keep],
            positions_m=self.positions_m[keep],
            states=self.states[keep],
        )

    def between(self, start_s: float, end_s: float) -> Stream:
        rows, frames = (
            slice(*np.searchsorted(s, [start_s, end_s])) for s in (self.stamps_s, self.frame_stamps_s)
        )
        return replace(self.rows(rows), frame_stamps_s=self.frame_stamps_s[frames])

    def shifted(self, offset_s: float) -> Stream:
        return replace(self, stamps_s=self.stamps_s + offset_s, frame_stamps_s=self.frame_stamps_s + offset_s)

    def frames(self) -> list[Frame]:
        starts, ends = (
            np.searchsorted(self.stamps_s, self.frame_stamps_s, side) for side in ("left", "right")
        )
        return [
            Frame(float(stamp_s), self.body_ids[a:b], self.positions_m[a:b], self.states[a:b], self.floor)
            for stamp_s, a, b in zip(self.frame_stamps_s, starts, ends, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Track:
    """One person in the world frame (z up), on an unbroken grid of RATE_HZ."""

    person_id: int
    times_s: Floats  # [time]
    positions_m: Floats  # [time, joint, xyz]
    quality: Floats  # [time, joint] from 0 to 1

    def between(self, start_s: float, end_s: float) -> Track:
        keep = slice(*np.searchsorted(self.times_s, [start_s, end_s]))
        return Track(self.person_id, self.times_s[keep], self.positions_m[keep], self.quality[keep])

    @classmethod
    def joined(cls, pieces: Sequence[Track]) -> Track:
        """Pieces in order of time, with NaN between them, under the first one's id."""
        if len(pieces) == 1:
            return pieces[0]
        ticks = np.rint(np.concatenate([piece.times_s for piece in pieces]) * RATE_HZ).astype(np.int64)
        positions_m = np.concatenate([piece.positions_m for piece in pieces])
        return cls.on_ticks(
            pieces[0].person_id, ticks, positions_m, np.concatenate([p.quality for p in pieces])
        )

    @classmethod
    def on_ticks(cls, person_id: int, ticks: Ints, positions_m: Floats, quality: Floats) -> Track:
        """From rows at rising ticks, of which some may be missing. Tick n is at n / RATE_HZ seconds."""
        grid = np.arange(ticks[0], ticks[-1] + 1)
        missing_m = np.full((len(grid), joints.COUNT, 3), np.nan, np.float32)
        track = cls(person_id, grid / RATE_HZ, missing_m, np.zeros((len(grid), joints.COUNT), np.float32))
        track.positions_m[ticks - ticks[0]], track.quality[ticks - ticks[0]] = positions_m, quality
        return track
