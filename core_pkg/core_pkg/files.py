"""Reading users' text files, and writing files without ever leaving half of one."""

from __future__ import annotations

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from core_pkg.errors import InputError, OutputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        if not path.is_file():
            raise InputError(path, "not a file" if path.exists() else "no such file")
        if path.stat().st_size > limit_bytes:
            raise InputError(path, f"larger than the limit of {limit_bytes / 2**20:g} MiB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from error


def encoding_of(data: bytes) -> str:
    """The Unicode encoding that the first bytes suggest."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:512]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 3 else "utf-8-sig"


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or else the Western Windows code page."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        text = data.decode(encoding_of(data), errors="replace")
        if 2 * text.count("\ufffd") >= len(text) - len(
            text.encode("ascii", "ignore")
        ):  # More than a stray byte.
            text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path beside `path` that takes its place once the block has succeeded."""
    scratch = path.parent / f".{secrets.token_hex(4)}.{path.name[-100:]}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"{path}: cannot write: {error.strerror or error}") from error


def write_text(path: Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_bytes(text.encode("utf-8", errors="replace"))
