"""rosbag2's SQLite files."""

from __future__ import annotations

import shutil
import sqlite3
import struct
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from recording_pkg.bags.model import DamageError, Findings, Message, Topic, offers_latched

MAGIC = b"SQLite format 3\0"


def messages(path: Path, findings: Findings) -> Iterator[Message]:
    """Raises DamageError after the last good message."""
    log = path.with_name(path.name + "-wal")
    if not (log.is_file() and log.stat().st_size):
        yield from _rows(f"{path.absolute().as_uri()}?immutable=1", findings)
        if _is_cut_short(path):
            raise DamageError("it was cut short, so its end may be missing")
        return
    # A recorder that died left its last messages in the log. Reading that writes, so we read a copy.
    with tempfile.TemporaryDirectory(prefix="walkway-bag-") as scratch:
        shutil.copyfile(log, Path(scratch) / "bag-wal")
        yield from _rows(Path(shutil.copyfile(path, Path(scratch) / "bag")).as_uri(), findings)


def _rows(uri: str, findings: Findings) -> Iterator[Message]:
    orphans = 0
    try:
        with closing(sqlite3.connect(uri, uri=True)) as database:
            database.execute("PRAGMA writable_schema = ON")  # Or a file that is too short is refused whole.
            topics = _topics(database, findings)
            for topic_id, time_ns, data in database.execute("SELECT topic_id, timestamp, data FROM messages"):
                if topic_id in topics and isinstance(time_ns, int) and isinstance(data, bytes):
                    yield topics[topic_id], time_ns, data
                else:
                    orphans += 1
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise DamageError(f"it is damaged or cut short, and the rest cannot be read ({error})") from error
    if orphans:
        raise DamageError(f"{orphans} messages are damaged or belong to no topic")


def _topics(database: sqlite3.Connection, findings: Findings) -> dict[object, Topic]:
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if not {"topics", "messages"} <= tables:
        raise DamageError("it is a database without a bag's tables")
    cursor, topics = database.execute("SELECT * FROM topics"), {}
    for values in cursor:
        row = {column[0]: value for column, value in zip(cursor.description, values, strict=True)}
        name, kind, encoding = (str(row.get(key, "")) for key in ("name", "type", "serialization_format"))
        latched = offers_latched(str(row.get("offered_qos_profiles")))
        topics[row.get("id")] = findings.topic(name, kind, latched, encoding)
    return topics


def _is_cut_short(path: Path) -> bool:
    with path.open("rb") as file:
        page_bytes, pages = struct.unpack(">16xH10xI", file.read(32).ljust(32, b"\0"))
    return bool(path.stat().st_size < (2**16 if page_bytes == 1 else page_bytes) * pages)
