"""MCAP files from front to back, trusting no index: a file that was cut short has none."""

from __future__ import annotations

import json
import struct
import zlib
from collections.abc import Iterator
from typing import IO

from recording_pkg.bags.model import NOTES, DamageError, Findings, Message, Topic, offers_latched
from recording_pkg.bags.unpack import MAX_RECORD_BYTES, Unpacker

MAGIC = b"\x89MCAP0\r\n"
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _STATISTICS, _METADATA = 2, 3, 4, 5, 6, 11, 12
_RECORD_HEAD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")


class McapFile:
    def __init__(self, stream: IO[bytes], unpacker: Unpacker, findings: Findings) -> None:
        self._stream, self._unpacker, self._findings = stream, unpacker, findings
        self._kinds: dict[int, str] = {}
        self._topics: dict[int, Topic] = {}
        self._read = self._promised = self._bad_chunks = self._orphans = 0

    def messages(self) -> Iterator[Message]:
        """Raises DamageError after the last good message."""
        self._stream.seek(len(MAGIC))
        faults = []
        try:
            yield from self._file_messages()
        except DamageError as error:
            faults.append(str(error))
        except (struct.error, ValueError, RecursionError):
            faults.append("a record is damaged, and what follows it cannot be read")
        if self._bad_chunks:
            faults.append(f"{self._bad_chunks} damaged chunk(s) were left out")
        if self._orphans:
            faults.append(f"{self._orphans} messages belong to no topic")
        if self._read < self._promised:
            faults.append(f"only {self._read} of its {self._promised} messages could be read")
        if faults:
            raise DamageError("; ".join(faults))

    def _file_messages(self) -> Iterator[Message]:
        while len(head := self._stream.read(_RECORD_HEAD.size)) == _RECORD_HEAD.size and head[0]:
            opcode, size = _RECORD_HEAD.unpack(head)
            if opcode == _FOOTER:
                return
            body = self._stream.read(min(size, MAX_RECORD_BYTES + 1))
            self._unpacker.check_size(len(body))
            if opcode == _CHUNK and len(body) > 48:
                yield from self._records(self._chunk(body, whole=len(body) == size))
            elif len(body) == size:
                yield from self._records(head + body)
        raise DamageError("it was cut short or never closed, so its end may be missing")

    def _chunk(self, body: bytes, whole: bool) -> bytes:
        size, checksum = struct.unpack_from("<QI", body, 16)
        compression, at = _text(body, 28)
        records = self._unpacker.record(compression, body[at + 8 :])
        if whole and (len(records) != size or (checksum and zlib.crc32(records) != checksum)):
            self._bad_chunks += 1
            return b""
        return records

    def _records(self, records: bytes) -> Iterator[Message]:
        end, length = 0, len(records)
        while (start := end + _RECORD_HEAD.size) <= length:
            opcode, size = _RECORD_HEAD.unpack_from(records, end)
            if (end := start + size) > length or not opcode:
                return
            if opcode != _MESSAGE:
                self._note(opcode, records[start:end])
                continue
            channel, time_ns = _MESSAGE_HEAD.unpack_from(records, start)
            if topic := self._topics.get(channel):
                self._read += 1
                yield topic, time_ns, records[start + _MESSAGE_HEAD.size : end]
            else:
                self._orphans += 1

    def _note(self, opcode: int, body: bytes) -> None:
        if opcode == _SCHEMA:
            self._kinds[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif opcode == _CHANNEL:
            self._add_channel(body)
        elif opcode == _STATISTICS:
            (self._promised,) = struct.unpack_from("<Q", body)
        elif opcode == _METADATA and (named := _text(body, 0))[0] == NOTES:
            notes = json.loads(_pairs(body, named[1]).get("json", "{}"))
            self._findings.notes |= notes if isinstance(notes, dict) else {}

    def _add_channel(self, body: bytes) -> None:
        channel, schema = struct.unpack_from("<HH", body)
        name, at = _text(body, 4)
        encoding, at = _text(body, at)
        details = _pairs(body, at)
        latched = offers_latched(details.get("offered_qos_profiles", "")) or details.get("latching") == "1"
        if channel not in self._topics:
            self._topics[channel] = self._findings.topic(name, self._kinds.get(schema, ""), latched, encoding)


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + struct.unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode(errors="replace"), end


def _pairs(body: bytes, at: int) -> dict[str, str]:
    pairs, end, at = {}, at + 4 + struct.unpack_from("<I", body, at)[0], at + 4
    while at < end:
        key, at = _text(body, at)
        pairs[key], at = _text(body, at)
    return pairs
