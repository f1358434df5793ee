"""Decompression within limits."""

from __future__ import annotations

import bz2
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import zstandard

from core_pkg.errors import InputError
from recording_pkg.bags.model import DamageError

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
MAX_RECORD_BYTES = 2**28  # Of one chunk or message.
MAX_RATIO = 1000  # Of a file's content to its size, past the first MAX_RECORD_BYTES.
_BLOCK_BYTES = 2**20


class Unpacker:
    """Counts all that is unpacked from one file."""

    def __init__(self, path: Path) -> None:
        self._path, self._left_bytes = path, MAX_RECORD_BYTES + MAX_RATIO * path.stat().st_size

    def record(self, compression: str, data: bytes) -> bytes:
        """As much of a chunk or message as can be unpacked."""
        if compression in ("", "none"):
            return data
        blocks, size_bytes = [], 0
        for block in self.blocks(compression, io.BytesIO(data)):
            blocks.append(block)
            self.check_size(size_bytes := size_bytes + len(block))
        return b"".join(blocks)

    def blocks(self, compression: str, packed: IO[bytes]) -> Iterator[bytes]:
        """Ends early at damage, which the caller sees from the content."""
        stream = _open(compression, packed)
        with suppress(zstandard.ZstdError, EOFError, OSError, RuntimeError):
            while block := stream.read1(_BLOCK_BYTES):
                self._left_bytes -= len(block)
                if self._left_bytes < 0:
                    raise InputError(self._path, f"unpacks to over the limit of {MAX_RATIO} times its size")
                yield block

    def check_size(self, size_bytes: int) -> None:
        if size_bytes > MAX_RECORD_BYTES:
            limit = f"{MAX_RECORD_BYTES >> 20} MiB"
            raise InputError(self._path, f"holds a chunk or message larger than the limit of {limit}")


def _open(compression: str, packed: IO[bytes]) -> Any:
    if compression == "zstd":
        return zstandard.ZstdDecompressor().stream_reader(packed, read_across_frames=True)
    if compression == "bz2":
        return bz2.BZ2File(packed)
    if compression == "lz4":
        import lz4.frame  # type: ignore[import-untyped]

        return lz4.frame.LZ4FrameFile(packed)
    raise DamageError(f"the compression `{compression[:20]}` is unknown")
