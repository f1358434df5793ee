"""msgs_pkg/Skeletons as it travels and is stored, in little-endian CDR.

Making a Python object of every field takes longer than fusing the skeletons, so busy topics bypass that.
"""

from __future__ import annotations

import struct

import numpy as np

from core_pkg import joints
from core_pkg.messages import MessageError, as_floor, split_stamp
from core_pkg.skeletons import Frame

# A message is a head, a frame id, a count, the people and the floor. All are aligned to 4 bytes.
CDR = b"\0\1\0\0"
LITTLE_ENDIAN = CDR[:2]
HEAD = struct.Struct("<4siII")  # CDR, seconds, nanoseconds, and the size of the frame id.
COUNT = struct.Struct("<I")
PERSON = np.dtype(
    [
        ("id", "<u4"),
        ("xyz", "<f4", (joints.COUNT, 3)),
        ("states", "u1", joints.COUNT),
        ("padding", "u1", -joints.COUNT % 4),
        ("quality", "<f4", joints.COUNT),
    ]
)
FLOOR = struct.Struct("<4f")


def encode(frame: Frame, frame_id: str) -> bytes:
    people = np.zeros(len(frame.body_ids), PERSON)
    people["id"], people["xyz"], people["states"] = frame.body_ids, frame.positions_m, frame.states
    if frame.quality is not None:
        people["quality"] = frame.quality
    name = frame_id.encode() + b"\0"
    head = HEAD.pack(CDR, *split_stamp(frame.stamp_s), len(name)) + name + bytes(-len(name) % 4)
    floor = bytes(FLOOR.size) if frame.floor is None else frame.floor.astype("<f4").tobytes()
    return head + COUNT.pack(len(people)) + people.tobytes() + floor


def decode(data: bytes) -> tuple[Frame, str]:
    """The frame, whose arrays are read-only, and its frame id. Raises MessageError."""
    try:
        _, whole_s, rest_ns, name_bytes = HEAD.unpack_from(data)
        count_at = HEAD.size + name_bytes + -name_bytes % 4
        (count,) = COUNT.unpack_from(data, count_at)
        floor = FLOOR.unpack_from(data, count_at + COUNT.size + count * PERSON.itemsize)
    except struct.error as error:
        raise MessageError("a message of skeletons is cut short") from error
    people = np.frombuffer(data, PERSON, count, count_at + COUNT.size)
    frame = Frame(
        whole_s + rest_ns * 1e-9,
        people["id"].astype(np.int64),
        people["xyz"],
        people["states"],
        as_floor(floor),
        people["quality"],
    )
    return frame, data[HEAD.size : HEAD.size + name_bytes - 1].decode(errors="replace")
