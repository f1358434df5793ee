"""The text of a file, gzipped or not, within limits and a block at a time."""

from __future__ import annotations

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from core_pkg import files
from core_pkg.errors import InputError

MAX_BYTES = 512 * 2**20
MAX_LINES = 6_000_000
MAX_LINE_CHARACTERS = 2**20
_BLOCK = 2**20
_START_BYTES = 2**16  # They tell the encoding.
_HEAD_BYTES = 4096
_CONTROLS = "\0\1\2\3\4\5\6\7"


class TextFile:
    """An open file. It is opened once for all that is asked of it, since that costs as much as reading it."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file = path, file
        self.start = file.read(_START_BYTES)

    def head(self) -> str:
        """The start of its text. It is empty for a binary file."""
        data = self.start[:_HEAD_BYTES]
        text = data.decode(_encoding(data), errors="replace")
        controls = sum(text.count(control) for control in _CONTROLS if control in text)
        return "" if controls > len(text) / 100 else text.replace("\r\n", "\n").replace("\r", "\n")

    def count_lines(self, limit_bytes: int = MAX_BYTES) -> int:
        """An upper bound. It refuses a file past the limits before any of it is parsed or kept."""
        size = feeds = returns = pairs = 0
        packed_size = self.path.stat().st_size
        self._file.seek(0)
        while block := self._file.read(_BLOCK):
            size, feeds = size + len(block), feeds + _count(block, b"\n")
            if b"\r" in block:
                returns += _count(block, b"\r")
                pairs += block.count(b"\r\n") + block.count(b"\r\0\n")
            if max(size, packed_size) > limit_bytes:
                cause = f"larger, once unpacked, than the limit of {limit_bytes >> 20} MiB"
                raise InputError(self.path, cause)
            if max(feeds, returns) > MAX_LINES:
                raise InputError(self.path, f"more lines than the limit of {MAX_LINES}")
        return feeds + returns - pairs + 1

    def line_blocks(self, encoding: str | None = None) -> Iterator[list[str]]:
        self._file.seek(0)
        with _text(self.path, self._file, encoding or _encoding(self.start)) as text:
            while block := text.read(_BLOCK):
                rest = text.readline(MAX_LINE_CHARACTERS)
                if len(rest) == MAX_LINE_CHARACTERS:
                    cause = f"a line is longer than the limit of {MAX_LINE_CHARACTERS} characters"
                    raise InputError(self.path, cause)
                yield (block + rest).strip("\ufeff\x1a\0").split("\n")

    def read(self) -> bytes:
        self._file.seek(0)
        return self._file.read()


@contextmanager
def opened(path: Path) -> Iterator[TextFile]:
    """Raises InputError, also for a fault that shows only while the file is read."""
    try:
        with path.open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            yield TextFile(path, cast(BinaryIO, gzip.GzipFile(fileobj=file)) if packed else file)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(path, f"the gzip data are damaged or cut short: {error}") from error
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from error


def head(path: Path) -> str:
    """The start of a text file. It is empty for a binary file or a folder."""
    if not path.is_file():
        return ""
    with opened(path) as file:
        return file.head()


def read_text(path: Path, limit_bytes: int, encoding: str | None = None) -> str:
    with opened(path) as file:
        file.count_lines(limit_bytes)
        data = file.read()
    if encoding is None:
        return files.decode(data)
    return _text(path, io.BytesIO(data), encoding).read().lstrip("\ufeff")


def _count(block: bytes, byte: bytes) -> int:
    """Ten times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(byte)))


def _text(path: Path, file: BinaryIO, encoding: str) -> io.TextIOWrapper:
    try:
        # UTF-16 and UTF-32 fail outright without their byte-order mark, whatever `errors` says.
        codecs.getincrementaldecoder(encoding)(errors="replace").decode(file.read(8))
        file.seek(0)
        return io.TextIOWrapper(file, encoding, errors="replace")
    except (LookupError, ValueError, TypeError, AssertionError) as error:
        raise InputError(path, f"cannot be read in the encoding `{encoding}`: {error}") from error


def _encoding(start: bytes) -> str:
    encoding = files.encoding_of(start)
    if start.isascii() and encoding == "utf-8-sig":
        return "utf-8"  # Which is quicker to decode.
    try:
        codecs.getincrementaldecoder(encoding)().decode(start)
    except UnicodeError:
        return "cp1252" if encoding == "utf-8-sig" else encoding
    return encoding
