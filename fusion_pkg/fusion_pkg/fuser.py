"""Many sensors to one skeleton per person. Live and offline differ only in the length of a block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import body, joints, plugins
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Stream, Track
from fusion_pkg.method import FusionMethod, Views
from fusion_pkg.people import PeopleTracker
from fusion_pkg.resample import MAX_FRAME_GAP_S, ON_TICK, Sightings, resample

_BLOCK_TICKS = 450
_UNKNOWN_CAMERA = Pose(np.eye(3), np.full(3, np.nan))


class Fuser:
    """`sensors` gives each sensor's name and kind of axes; their rows do not matter."""

    def __init__(self, sensors: Sequence[Stream], method: str = "robust") -> None:
        self._sensors = [(stream.sensor, stream.optical) for stream in sensors]
        self._method: type[FusionMethod] = plugins.load("fusion_methods", method)
        self._tracker = PeopleTracker([s.sides_known or not self._method.corrects_sides for s in sensors])
        self._people: dict[int, tuple[FusionMethod, int]] = {}  # With the tick that each expects next.

    def forget(self) -> None:
        """After a jump in time. Ids go on counting."""
        self._tracker.forget()
        self._people = {}

    def fuse(self, streams: Sequence[Stream], poses: Mapping[str, Pose], ticks: range) -> list[Track]:
        """The people seen in these ticks, which follow those of the call before."""
        placed = [poses.get(name) for name, _ in self._sensors]
        sightings = resample(streams, placed, ticks, unflip=self._method.corrects_sides)
        ids, swaps = self._tracker.assign(sightings)
        cameras = [
            p if p and optical else _UNKNOWN_CAMERA
            for p, (_, optical) in zip(placed, self._sensors, strict=True)
        ]
        geometry = (
            np.array([camera.translation_m for camera in cameras], np.float32),
            np.array([camera.rotation for camera in cameras], np.float32),
        )
        found = sorted(set(ids.tolist()) - {0})
        tracks = [self._fuse_person(i, sightings, ids == i, swaps, geometry) for i in found]
        remembered = self._tracker.ids
        self._people = {i: state for i, state in self._people.items() if i in remembered}
        return tracks

    def _fuse_person(
        self, person_id: int, sightings: Sightings, rows: Bools, swaps: Bools, geometry: tuple[Floats, Floats]
    ) -> Track:
        ticks, sensors = sightings.ticks[rows], sightings.sensors[rows]
        method, first = self._people.get(person_id) or (self._method(), int(ticks[0]))
        shape = (ticks[-1] + 1 - first, len(self._sensors), joints.COUNT)
        views = Views(np.full((*shape, 3), np.nan, np.float32), np.zeros(shape, np.uint8), *geometry)
        views.positions_m[ticks - first, sensors] = body.swap_sides(sightings.positions_m[rows], swaps[rows])
        views.states[ticks - first, sensors] = body.swap_sides(sightings.states[rows], swaps[rows])
        self._people[person_id] = method, int(ticks[-1]) + 1
        return Track(person_id, np.arange(first, ticks[-1] + 1) / RATE_HZ, *method.combine(views))


@dataclass(frozen=True)
class Fused:
    tracks: list[Track]


def fuse_streams(streams: Sequence[Stream], poses: Mapping[str, Pose], method: str = "robust") -> Fused:
    """A whole recording, with stamps already on one clock."""
    fuser, pieces = Fuser(streams, method), dict[int, list[Track]]()
    for ticks in _blocks(streams):
        span_s = ticks.start / RATE_HZ - MAX_FRAME_GAP_S, ticks.stop / RATE_HZ + MAX_FRAME_GAP_S
        for track in fuser.fuse([stream.between(*span_s) for stream in streams], poses, ticks):
            pieces.setdefault(track.person_id, []).append(track)
    return Fused([Track.joined(tracks) for tracks in pieces.values()])


def _blocks(streams: Sequence[Stream]) -> list[range]:
    """Only the stretches of time in which somebody was seen."""
    ticks = np.concatenate([np.zeros(0), *(stream.stamps_s for stream in streams)]) * RATE_HZ
    if not len(ticks):
        return []
    first = int(np.ceil(ticks.min() - ON_TICK))
    numbers = np.unique(np.maximum(np.concatenate([ticks, ticks + 1]) - first, 0) // _BLOCK_TICKS)
    return [range(start, start + _BLOCK_TICKS) for start in (first + int(n) * _BLOCK_TICKS for n in numbers)]
