"""Skeleton messages straight to and from compact arrays. An hour of six sensors has 650,000 of them."""

from __future__ import annotations

import math
import struct
from array import array

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.azure import markers_to_frame
from core_pkg.messages import MessageError, to_frame
from core_pkg.skeletons import Frame, Stream
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.bags.stamps import HostClocks, trusted

# msgs_pkg/Skeletons in little-endian CDR: head, frame id, count, people, floor. All are aligned to 4 bytes.
_CDR = b"\0\1\0\0"
_HEAD = struct.Struct("<4siII")
_PERSON = np.dtype([("id", "<u4"), ("xyz", "<f4", (25, 3)), ("states", "u1", 25), ("rest", "u1", 103)])
_PERSON_BYTES, _XYZ_AT, _STATES_AT, _REST_AT, _FLOOR_BYTES = 432, 4, 304, 329, 16
_MAX_DISTANCE_M = 1000.0
_BLOCK_ROWS = 8192


def encode(frame: Frame, frame_id: str) -> bytes:
    name, people = frame_id.encode() + b"\0", np.zeros(len(frame.body_ids), _PERSON)
    people["id"], people["xyz"], people["states"] = frame.body_ids, frame.positions_m, frame.states
    head = _HEAD.pack(_CDR, *codec.split_stamp(frame.stamp_s), len(name)) + name + bytes(-len(name) % 4)
    return head + struct.pack("<I", len(people)) + people.tobytes() + _floor_bytes(frame)


def _floor_bytes(frame: Frame) -> bytes:
    return bytes(_FLOOR_BYTES) if frame.floor is None else frame.floor.astype("<f4").tobytes()


class SkeletonTopic:
    """Gathers one topic of our skeletons or of the Azure driver's body markers."""

    def __init__(self) -> None:
        self.messages = 0
        self._frame_ids: dict[bytes, int] = {}
        self._stamps_s, self._arrivals_s = array("d"), array("d")
        self._counts, self._frames = array("q"), array("q")
        self._ids, self._xyz, self._states, self._floors = bytearray(), bytearray(), bytearray(), bytearray()

    @property
    def frame_id(self) -> str:
        """The one that most messages name."""
        return [*self._frame_ids, b""][self._usual_frame()].rstrip(b"\0").decode(errors="replace").lstrip("/")

    def add(self, topic: Topic, arrival_s: float, data: bytes) -> None:
        self.messages += 1
        if topic.kind == codec.SKELETONS and topic.encoding == "cdr" and data[:2] == _CDR[:2]:
            self._add_ours(arrival_s, data)
            return
        try:
            message = codec.decode(topic, data)
        except MessageError:
            return
        with np.errstate(over="ignore", invalid="ignore"):
            if topic.kind == codec.SKELETONS:
                self._add_ours(arrival_s, encode(to_frame(message), message.header.frame_id))
            elif (frame := markers_to_frame(message)).body_ids.size:
                self._add_ours(arrival_s, encode(frame, message.markers[0].header.frame_id))
            else:
                self._add_empty(arrival_s)

    def stream(self, sensor: str, clocks: HostClocks) -> tuple[Stream, int]:
        """The messages that can be trusted, and the number of the others."""
        arrivals_s, counts, frames = (
            np.array(self._arrivals_s),
            np.array(self._counts),
            np.array(self._frames),
        )
        stamps_s, unstamped = np.array(self._stamps_s) + clocks.offsets_s(sensor, arrivals_s), frames < 0
        stamps_s[frames != self._usual_frame()] = np.nan
        kept = trusted(stamps_s, arrivals_s)
        rows = _rows_of(kept, counts)
        positions_m = np.frombuffer(self._xyz, "<f4").reshape(-1, joints.COUNT, 3)[rows]
        states = np.frombuffer(self._states, np.uint8).reshape(-1, joints.COUNT)[rows]
        _blank_impossible(positions_m, states)
        stream = Stream(
            sensor,
            np.repeat(stamps_s[kept], counts[kept]),
            np.frombuffer(self._ids, "<u4")[rows].astype(np.int64),
            positions_m,
            states,
            _with_unstamped(stamps_s[kept], arrivals_s[kept], arrivals_s[unstamped]),
            _usual_floor(np.frombuffer(self._floors, "<f4").reshape(-1, 4)[kept]),
            optical=True,
        )
        return stream, self.messages - len(kept) - int(unstamped.sum())

    def _usual_frame(self) -> int:
        frames = np.array(self._frames)
        return int(np.bincount(frames[frames >= 0], minlength=1).argmax())

    def _add_ours(self, arrival_s: float, data: bytes) -> None:
        if len(data) < _HEAD.size:
            return
        _, whole_s, rest_ns, name_bytes = _HEAD.unpack_from(data)
        first = _HEAD.size + name_bytes + -name_bytes % 4 + 4
        count = int.from_bytes(data[first - 4 : first], "little")
        end = first + count * _PERSON_BYTES
        if rest_ns >= 10**9 or not 0 <= len(data) - end - _FLOOR_BYTES < 4:
            return
        for at in range(first, end, _PERSON_BYTES):
            self._ids += data[at : at + _XYZ_AT]
            self._xyz += data[at + _XYZ_AT : at + _STATES_AT]
            self._states += data[at + _STATES_AT : at + _REST_AT]
        frame = self._frame_ids.setdefault(data[_HEAD.size : _HEAD.size + name_bytes], len(self._frame_ids))
        self._add_frame(whole_s + rest_ns * 1e-9, arrival_s, count, frame, data[end : end + _FLOOR_BYTES])

    def _add_empty(self, arrival_s: float) -> None:
        """An empty MarkerArray has no header."""
        self._add_frame(math.nan, arrival_s, 0, -1, bytes(_FLOOR_BYTES))

    def _add_frame(self, stamp_s: float, arrival_s: float, count: int, frame: int, floor: bytes) -> None:
        self._stamps_s.append(stamp_s)
        self._arrivals_s.append(arrival_s)
        self._counts.append(count)
        self._frames.append(frame)
        self._floors += floor


def _rows_of(kept: Ints, counts: Ints) -> Ints | slice:
    if np.array_equal(kept, np.arange(len(counts))):
        return slice(None)  # No copy.
    firsts, new_firsts = (np.cumsum(c) - c for c in (counts, counts[kept]))
    return np.asarray(np.arange(counts[kept].sum()) + np.repeat(firsts[kept] - new_firsts, counts[kept]))


def _blank_impossible(positions_m: Floats, states: Ints) -> None:
    for first in range(0, len(states), _BLOCK_ROWS):
        block_m, block_states = positions_m[first : first + _BLOCK_ROWS], states[first : first + _BLOCK_ROWS]
        near = np.abs(block_m) < _MAX_DISTANCE_M
        bad = ~(near[..., 0] & near[..., 1] & near[..., 2]) | (block_states > joints.TRACKED)
        block_m[bad], block_states[bad] = np.nan, joints.NOT_TRACKED


def _with_unstamped(stamps_s: Floats, arrivals_s: Floats, unstamped_arrivals_s: Floats) -> Floats:
    if not len(unstamped_arrivals_s):
        return stamps_s
    lag_s = np.median(arrivals_s - stamps_s) if len(stamps_s) else 0.0
    return np.union1d(stamps_s, unstamped_arrivals_s - lag_s)


def _usual_floor(floors: Floats) -> Floats | None:
    with np.errstate(over="ignore", invalid="ignore"):
        valid = (np.abs((floors[:, :3] ** 2).sum(axis=1) - 1) < 0.05) & np.isfinite(floors[:, 3])
    return np.asarray(np.median(floors[valid], axis=0), float) if valid.any() else None
