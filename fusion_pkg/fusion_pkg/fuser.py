"""Many sensors to one skeleton per person. Live and offline differ only in the length of a block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import body, joints, plugins
from core_pkg.arrays import Bools
from core_pkg.pose import Pose
from core_pkg.sensor_model import KINECT_V2
from core_pkg.skeletons import RATE_HZ, Stream, Track
from core_pkg.views.cameras import Cameras
from core_pkg.views.resample import MAX_FRAME_PERIOD_S, ON_TICK, Sightings, resample
from core_pkg.views.rows import Rows
from fusion_pkg.method import FusionMethod, Views
from fusion_pkg.people import NOBODY, PeopleTracker

_BLOCK_TICKS = 450  # Long enough for NumPy to be quick, and short enough to keep hours in little memory.
_MARGIN_S = 2 * MAX_FRAME_PERIOD_S  # A block needs the frames around it, and the interval before those.


@dataclass
class _Followed:
    method: FusionMethod
    next_tick: int


class Fuser:
    """`sensors` gives each sensor's name, kind of axes and model; their rows do not matter."""

    def __init__(self, sensors: Sequence[Stream], method: str = "robust") -> None:
        self._names = [stream.sensor for stream in sensors]
        self.models = {stream.sensor: stream.model or KINECT_V2 for stream in sensors}  # They may change.
        self._optical = [stream.optical for stream in sensors]
        self._cameras = Cameras([None] * len(sensors), self._optical)
        self._method: type[FusionMethod] = plugins.load("fusion_methods", method)
        self._tracker = PeopleTracker([s.sides_known or not self._method.corrects_sides for s in sensors])
        self._people: dict[int, _Followed] = {}

    def trust_sides(self, sensor: str) -> None:
        """From now on, take this sensor's labels as they are."""
        self._tracker.sides_known[self._names.index(sensor)] = True

    def forget(self) -> None:
        """After a jump in time. Ids go on counting."""
        self._tracker.forget()
        self._people = {}

    def fuse(self, streams: Sequence[Stream], poses: Mapping[str, Pose], ticks: range) -> list[Track]:
        """The people seen in these ticks, which follow those of the call before."""
        return self.fuse_rows(Rows.of_streams(streams), poses, ticks)

    def fuse_rows(self, rows: Rows, poses: Mapping[str, Pose], ticks: range) -> list[Track]:
        if (placed := [poses.get(name) for name in self._names]) != self._cameras.poses:
            self._cameras = Cameras(placed, self._optical)
        if not len(rows.sensors):
            return []
        sightings = resample(rows, self._cameras, ticks, unflip=self._method.corrects_sides)
        ids, swaps = self._tracker.assign(sightings)
        seen = sorted(set(ids.tolist()) - {NOBODY})
        tracks = [self._fuse_person(person_id, sightings, ids == person_id, swaps) for person_id in seen]
        for person_id in self._people.keys() - self._tracker.ids:
            del self._people[person_id]
        return tracks

    def _fuse_person(self, person_id: int, sightings: Sightings, own: Bools, swaps: Bools) -> Track:
        ticks = sightings.ticks[own]
        if person_id not in self._people:
            self._people[person_id] = _Followed(self._method(), int(ticks[0]))
        person = self._people[person_id]
        grid = np.arange(person.next_tick, ticks[-1] + 1)

        shape = (len(grid), len(self._names), joints.COUNT)
        positions_m = np.full((*shape, 3), np.nan, np.float32)
        states = np.zeros(shape, np.uint8)
        cells = ticks - person.next_tick, sightings.sensors[own]
        positions_m[cells] = body.swap_sides(sightings.positions_m[own], swaps[own])
        states[cells] = body.swap_sides(sightings.states[own], swaps[own])

        person.next_tick += len(grid)
        models = tuple(self.models[name] for name in self._names)
        views = Views(positions_m, states, self._cameras.positions_m, self._cameras.axes, models)
        return Track(person_id, grid / RATE_HZ, *person.method.combine(views))


@dataclass(frozen=True)
class Fused:
    tracks: list[Track]


def fuse_streams(streams: Sequence[Stream], poses: Mapping[str, Pose], method: str = "robust") -> Fused:
    """A whole recording, with stamps already on one clock."""
    fuser = Fuser(streams, method)
    pieces: dict[int, list[Track]] = {}
    for ticks in _blocks(streams):
        span_s = ticks.start / RATE_HZ - _MARGIN_S, ticks.stop / RATE_HZ + _MARGIN_S
        for track in fuser.fuse([stream.between(*span_s) for stream in streams], poses, ticks):
            pieces.setdefault(track.person_id, []).append(track)
    return Fused([Track.joined(tracks) for tracks in pieces.values()])


def _blocks(streams: Sequence[Stream]) -> list[range]:
    """Only the stretches of time in which somebody was seen."""
    stamps = np.concatenate([np.zeros(0), *(stream.stamps_s for stream in streams)]) * RATE_HZ
    if not len(stamps):
        return []
    first = int(np.ceil(stamps.min() - ON_TICK))
    touched = np.concatenate([stamps, stamps + 1]) - first
    numbers = np.unique(np.maximum(touched, 0) // _BLOCK_TICKS)
    starts = [first + int(number) * _BLOCK_TICKS for number in numbers]
    return [range(start, start + _BLOCK_TICKS) for start in starts]
