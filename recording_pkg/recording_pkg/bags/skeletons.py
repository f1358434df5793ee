"""Skeleton messages straight to and from compact arrays. An hour of six sensors has 650,000 of them."""

from __future__ import annotations

from typing import Any

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.azure import markers_to_frame
from core_pkg.messages import MessageError, to_frame
from core_pkg.skeleton_bytes import FLOOR, HEAD, LITTLE_ENDIAN, PERSON, encode
from core_pkg.skeletons import Stream
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.bags.stamps import HostClocks, trusted

_HEAD_FIELDS = np.dtype([("cdr", "<u4"), ("whole_s", "<i4"), ("rest_ns", "<u4"), ("name_bytes", "<u4")])
_FRAME = np.dtype(
    [("stamp_s", "f8"), ("arrival_s", "f8"), ("people", "i8"), ("frame_id", "i8"), ("floor", "f4", 4)]
)
_MAX_DISTANCE_M = 1000.0
_BLOCK_MESSAGES, _BLOCK_ROWS = 2048, 8192
_USUAL_BYTES = 2**14  # Six people take a sixth of this. Larger messages must not pile up in memory.


class SkeletonTopic:
    """Gathers one topic of our skeletons or of the Azure driver's body markers."""

    def __init__(self) -> None:
        self._messages = 0
        self._frame_ids: dict[bytes, int] = {}
        self._waiting: list[bytes] = []  # They are taken apart in blocks, which is many times as fast.
        self._waiting_arrivals_s: list[float] = []
        self._unstamped_arrivals_s: list[float] = []  # An empty MarkerArray has no header.
        self._frames = bytearray()  # Rows of _FRAME.
        self._ids, self._xyz, self._states = bytearray(), bytearray(), bytearray()

    @property
    def frame_id(self) -> str:
        """The one that most messages name."""
        return [*self._frame_ids, b""][self._usual_frame()].rstrip(b"\0").decode(errors="replace").lstrip("/")

    def add(self, topic: Topic, arrival_s: float, data: bytes) -> None:
        self._messages += 1
        if not (data[:2] == LITTLE_ENDIAN and topic.kind == codec.SKELETONS and topic.encoding == "cdr"):
            data = self._as_ours(topic, arrival_s, data)
        self._waiting.append(data)
        self._waiting_arrivals_s.append(arrival_s)
        if len(self._waiting) == _BLOCK_MESSAGES or len(data) > _USUAL_BYTES:
            self._take_apart()

    def stream(self, sensor: str, clocks: HostClocks) -> tuple[Stream, int]:
        """The messages that can be trusted, and the number of the others."""
        self._take_apart()
        frames, unstamped_s = np.frombuffer(self._frames, _FRAME), np.array(self._unstamped_arrivals_s)
        arrivals_s, counts = frames["arrival_s"], frames["people"]
        stamps_s = frames["stamp_s"] + clocks.offsets_s(sensor, arrivals_s)
        stamps_s[frames["frame_id"] != self._usual_frame()] = np.nan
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
            _with_unstamped(stamps_s[kept], arrivals_s[kept], unstamped_s),
            _usual_floor(frames["floor"][kept]),
            optical=True,
        )
        return stream, self._messages - len(kept) - len(unstamped_s)

    def _usual_frame(self) -> int:
        return int(np.bincount(np.frombuffer(self._frames, _FRAME)["frame_id"], minlength=1).argmax())

    def _as_ours(self, topic: Topic, arrival_s: float, data: bytes) -> bytes:
        """Any other message of skeletons, in our layout. Empty if it is malformed or has no stamp."""
        try:
            message = codec.decode(topic, data)
        except MessageError:
            return b""
        with np.errstate(over="ignore", invalid="ignore"):
            if topic.kind == codec.SKELETONS:
                return encode(to_frame(message), message.header.frame_id)
            if (frame := markers_to_frame(message)).body_ids.size:
                return encode(frame, message.markers[0].header.frame_id)
        self._unstamped_arrivals_s.append(arrival_s)
        return b""

    def _take_apart(self) -> None:
        """Move the waiting messages into the arrays, leaving out the malformed ones."""
        waiting, arrivals_s = self._waiting, np.array(self._waiting_arrivals_s)
        self._waiting, self._waiting_arrivals_s = [], []
        block = b"".join([*waiting, bytes(PERSON.itemsize)])  # So that a read at any message's end fits.
        sizes = np.fromiter(map(len, waiting), np.int64, len(waiting))
        ends = np.cumsum(sizes)
        starts = ends - sizes

        heads = _read_at(block, starts, _HEAD_FIELDS)
        name_bytes = heads["name_bytes"].astype(np.int64)
        counts_at = np.minimum(starts + HEAD.size + name_bytes + -name_bytes % 4, ends)
        counts = _read_at(block, counts_at, np.dtype("<u4")).astype(np.int64)
        floors_at = counts_at + 4 + counts * PERSON.itemsize
        padding = ends - floors_at - FLOOR.size
        good = np.flatnonzero((padding >= 0) & (padding < 4) & (heads["rest_ns"] < 10**9))

        frames = np.empty(len(good), _FRAME)
        frames["stamp_s"] = heads["whole_s"][good] + heads["rest_ns"][good] * 1e-9
        frames["arrival_s"], frames["people"] = arrivals_s[good], counts[good]
        frames["floor"] = _read_at(block, floors_at[good], np.dtype([("floor", "<f4", 4)]))["floor"]
        frames["frame_id"] = self._number_frame_ids(block, starts[good] + HEAD.size, name_bytes[good])
        self._frames += frames.tobytes()

        people_at = np.repeat(counts_at[good] + 4, counts[good]) + _places(counts[good]) * PERSON.itemsize
        people = _read_at(block, people_at, PERSON)
        self._ids += people["id"].tobytes()
        self._xyz += people["xyz"].tobytes()
        self._states += people["states"].tobytes()

    def _number_frame_ids(self, block: bytes, starts: Ints, sizes: Ints) -> list[int]:
        names = [block[at : at + size] for at, size in zip(starts.tolist(), sizes.tolist(), strict=True)]
        for name in dict.fromkeys(names):
            self._frame_ids.setdefault(name, len(self._frame_ids))
        return [self._frame_ids[name] for name in names]


def _read_at(block: bytes, offsets: Ints, layout: np.dtype[Any]) -> Any:
    """One item of this layout from each byte offset."""
    raw = np.dtype((np.void, layout.itemsize))
    every_offset = np.ndarray(len(block) - layout.itemsize + 1, raw, block, strides=(1,))
    return every_offset[offsets].view(layout)


def _places(counts: Ints) -> Ints:
    """Each person's place in their message: 0, 1, 0, 1, 2 for counts of 2, 0 and 3."""
    return np.asarray(np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts))


def _rows_of(kept: Ints, counts: Ints) -> Ints | slice:
    if np.array_equal(kept, np.arange(len(counts))):
        return slice(None)  # No copy.
    firsts = np.cumsum(counts) - counts
    return np.asarray(np.repeat(firsts[kept], counts[kept]) + _places(counts[kept]))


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
