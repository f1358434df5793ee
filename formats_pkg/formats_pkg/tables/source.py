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

from core_pkg import files
from core_pkg.errors import InputError

MAX_BYTES = 512 * 2**20
MAX_LINES = 6_000_000
MAX_LINE_CHARACTERS = 2**20
_BLOCK = 2**20


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield cast(BinaryIO, gzip.GzipFile(fileobj=file)) if file.peek(2)[:2] == b"\x1f\x8b" else file
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(path, f"the gzip data are damaged or cut short: {error}") from error
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from error


def head(path: Path, size: int = 4096) -> str:
    """The start of a text file. It is empty for a binary file or a folder."""
    if not path.is_file():
        return ""
    with _opened(path) as file:
        data = file.read(size)
    text = data.decode(_encoding(data), errors="replace")
    binary = sum(map(text.count, "\0\1\2\3\4\5\6\7")) > len(text) / 100
    return "" if binary else text.replace("\r\n", "\n").replace("\r", "\n")


def count_lines(path: Path, limit_bytes: int = MAX_BYTES) -> int:
    """An upper bound. It refuses a file past the limits before any of it is parsed or kept."""
    size = feeds = returns = pairs = 0
    with _opened(path) as file:
        while block := file.read(_BLOCK):
            size, feeds = size + len(block), feeds + block.count(b"\n")
            if b"\r" in block:
                returns, pairs = returns + block.count(b"\r"), pairs + block.count(b"\r\n")
                pairs += block.count(b"\r\0\n")
            if max(size, path.stat().st_size) > limit_bytes:
                raise InputError(path, f"larger, once unpacked, than the limit of {limit_bytes >> 20} MiB")
            if max(feeds, returns) > MAX_LINES:
                raise InputError(path, f"more lines than the limit of {MAX_LINES}")
    return feeds + returns - pairs + 1


def read_text(path: Path, limit_bytes: int, encoding: str | None = None) -> str:
    count_lines(path, limit_bytes)
    with _opened(path) as file:
        data = file.read()
    if encoding is None:
        return files.decode(data)
    return _text(path, io.BytesIO(data), encoding).read().lstrip("\ufeff")


def line_blocks(path: Path, encoding: str | None = None) -> Iterator[list[str]]:
    with _opened(path) as file:
        encoding = encoding or _encoding(file.read(65536))
        file.seek(0)
        text = _text(path, file, encoding)
        while block := text.read(_BLOCK):
            rest = text.readline(MAX_LINE_CHARACTERS)
            if len(rest) == MAX_LINE_CHARACTERS:
                raise InputError(path, f"a line is longer than the limit of {MAX_LINE_CHARACTERS} characters")
            yield (block + rest).strip("\ufeff\x1a\0").split("\n")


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
