"""ROS 1 bags from front to back, so that one without an index reads too."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from typing import IO

from recording_pkg.bags.model import DamageError, Findings, Message, Topic
from recording_pkg.bags.unpack import MAX_RECORD_BYTES, Unpacker

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE, _BAG_HEADER, _CHUNK, _CHUNK_INFO, _CONNECTION = b"\2", b"\3", b"\5", b"\6", b"\7"
Fields = dict[bytes, bytes]


class Ros1File:
    def __init__(self, stream: IO[bytes], unpacker: Unpacker, findings: Findings) -> None:
        self._stream, self._unpacker, self._findings = stream, unpacker, findings
        self._topics: dict[bytes, Topic] = {}
        self._read = self._promised = 0
        self._unindexed_chunks: int | None = None  # Until a header shows that the bag was closed.

    def messages(self) -> Iterator[Message]:
        """Raises DamageError after the last good message."""
        self._stream.seek(len(MAGIC))
        try:
            for fields, data, whole in self._records(self._stream):
                if fields[b"op"] == _CHUNK:
                    yield from self._chunk(fields, data)
                elif whole:
                    yield from self._take(fields, data)
        except (struct.error, KeyError, ValueError) as error:
            raise DamageError("a record is damaged, and what follows it cannot be read") from error
        if self._unindexed_chunks != 0:
            raise DamageError("it was cut short or never closed, so its end may be missing")
        if self._read < self._promised:
            raise DamageError(f"only {self._read} of its {self._promised} messages could be read")

    def _chunk(self, fields: Fields, data: bytes) -> Iterator[Message]:
        compression = fields[b"compression"].decode()
        if not data:  # The chunk that was open when the recorder died has no size yet.
            data = b"" if compression == "none" else self._stream.read(MAX_RECORD_BYTES)
        for inner, body, whole in self._records(io.BytesIO(self._unpacker.record(compression, data))):
            if whole:
                yield from self._take(inner, body)

    def _records(self, stream: IO[bytes]) -> Iterator[tuple[Fields, bytes, bool]]:
        while (head := self._block(stream))[1]:
            yield _fields(head[0]), *self._block(stream)

    def _block(self, stream: IO[bytes]) -> tuple[bytes, bool]:
        """A block with a length before it, and whether all of it was there."""
        size = int.from_bytes(prefix := stream.read(4), "little")
        data = stream.read(min(size, MAX_RECORD_BYTES + 1))
        self._unpacker.check_size(len(data))
        return data, len(prefix) == 4 and len(data) == size

    def _take(self, fields: Fields, data: bytes) -> Iterator[Message]:
        opcode = fields[b"op"]
        if opcode == _MESSAGE and fields[b"conn"] in self._topics:
            whole_s, rest_ns = struct.unpack("<II", fields[b"time"])
            self._read += 1
            yield self._topics[fields[b"conn"]], whole_s * 10**9 + rest_ns, data
        elif opcode == _CONNECTION:
            details = _fields(data)
            name, kind = fields[b"topic"].decode(), details[b"type"].decode()
            latched = details.get(b"latching") == b"1"
            self._topics[fields[b"conn"]] = self._findings.topic(name, kind, latched, "ros1")
        elif opcode == _BAG_HEADER and any(fields[b"index_pos"]):
            self._unindexed_chunks = int.from_bytes(fields[b"chunk_count"], "little")
        elif opcode == _CHUNK_INFO and self._unindexed_chunks:
            self._unindexed_chunks -= 1
            self._promised += sum(count for _, count in struct.iter_unpack("<II", data))


def _fields(head: bytes) -> Fields:
    fields, at = {}, 0
    while at < len(head):
        end = at + 4 + struct.unpack_from("<I", head, at)[0]
        name, value = head[at + 4 : end].split(b"=", 1)
        fields[name], at = value, end
    return fields
