"""One bag, whatever its storage: a rosbag2 folder or file, or ROS 1 files."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from core_pkg import yaml_text
from core_pkg.errors import InputError, WalkwayError
from recording_pkg.bags import mcap_file, ros1_file, sqlite_file
from recording_pkg.bags.model import NOTES_FORMAT, DamageError, Findings, Message
from recording_pkg.bags.unpack import ZSTD_MAGIC, Unpacker

METADATA = "metadata.yaml"
_MAGICS = (mcap_file.MAGIC, sqlite_file.MAGIC, ros1_file.MAGIC)
_FILE_NAME = re.compile(r"[^.].*\.(mcap|db3|bag)(\.active|\.zstd?)?", re.IGNORECASE)
# Nine tenths of the metadata, slow to parse, and of no use here: the key, and the lines that belong to it.
_TOPIC_LIST = re.compile(r"^( +)topics_with_message_count:\r?\n(?:\1[ -].*\n)+", re.MULTILINE)


def is_bag(path: Path) -> bool:
    if path.is_dir():
        others = [file for file in path.iterdir() if file.is_file() and not file.name.startswith(".")]
        return _is_metadata(path / METADATA) or 0 < len(others) <= 3 * len(_files_in(path))
    head = _head(path)
    packed = head.startswith(ZSTD_MAGIC) and bool(_FILE_NAME.fullmatch(path.name))
    return packed or head.startswith(_MAGICS) or _is_metadata(path)


class Bag:
    """`findings` is complete once `messages` has been read to its end."""

    def __init__(self, path: Path) -> None:
        if not path.exists():
            raise InputError(path, "no such file or folder")
        self.path = path.parent if path.name == METADATA else path
        self.files = _files_in(self.path) if self.path.is_dir() else [path]
        self.findings = Findings()
        if not self.files:
            raise InputError(path, "the folder holds no .mcap, .db3 or .bag file")

    def messages(self) -> Iterator[Message]:
        """All that can be read, in the order of writing. Whatever is left out is named in the findings."""
        self.findings = findings = Findings()
        for file in self.files:
            try:
                for message in _file_messages(file, findings):
                    findings.topics[message[0]] += 1
                    yield message
            except DamageError as error:
                findings.problems.append(f"{file.name}: {error}")
            except OSError as error:
                raise InputError(file, error.strerror or str(error)) from error
        findings.problems += self._unkept_promises(sum(findings.topics.values()))
        if findings.notes.get("format", NOTES_FORMAT) != NOTES_FORMAT:
            raise InputError(self.path, "the bag was written by a newer release of kinect-walkway")

    def contents(self) -> str:
        """The topics, for an error message."""
        counts = sorted(self.findings.topics.items(), key=lambda item: item[0].name)
        listed = [f"{topic.name} ({topic.kind}, {count} messages)" for topic, count in counts]
        more = f" and {len(listed) - 50} more" * (len(listed) > 50)
        found = f"its topics are {', '.join(listed[:50])}{more}" if listed else "it has no topics"
        return "; ".join([found, *self.findings.problems])

    def _unkept_promises(self, read: int) -> list[str]:
        metadata = self.files[0].parent / METADATA
        if not metadata.is_file():
            stems = {re.sub(r"_\d+$", "", file.name.partition(".")[0]) for file in self.files}
            unrelated = len({stem for stem in stems if not stem.isdigit()}) > 1
            return ["the folder's bags have different names, but were read as one recording"] * unrelated
        try:
            promised, names = _promises(metadata)
        except (WalkwayError, KeyError, TypeError, ValueError):
            return [f"{METADATA} is unreadable, so it is unknown whether the bag is whole"]
        present = {_unpacked_name(file.name) for file in self.files}
        if self.path.is_file() and not present & names:
            return []
        lacking = "is missing" if self.path.is_dir() else "belongs to this bag too; give its folder"
        problems = [f"{name} {lacking}" for name in sorted(names - present)]
        return problems + [f"only {read} of the bag's {promised} messages were read"] * (read < promised)


def _promises(metadata: Path) -> tuple[int, set[str]]:
    text = _TOPIC_LIST.sub("", yaml_text.read_text(metadata), count=1)
    promises = yaml_text.parse(text)["rosbag2_bagfile_information"]
    names = {re.split(r"[/\\]", name)[-1] for name in promises["relative_file_paths"]}
    return int(promises["message_count"]), {_unpacked_name(name) for name in names}


def _head(path: Path, size_bytes: int = 16) -> bytes:
    with path.open("rb") as file:
        return file.read(size_bytes)


def _is_metadata(path: Path) -> bool:
    with suppress(OSError):
        return path.name == METADATA and b"rosbag2_bagfile_information" in _head(path, 512).replace(
            b"\0", b""
        )
    return False


def _unpacked_name(name: str) -> str:
    return re.sub(r"\.zstd?$", "", name.lower())


def _files_in(folder: Path) -> list[Path]:
    """In the order of their numbers. `ros2 bag play` leaves an unpacked twin beside a compressed file."""
    files = sorted(file for file in folder.iterdir() if _FILE_NAME.fullmatch(file.name) and file.is_file())
    distinct = {_unpacked_name(file.name): file for file in files}
    return sorted(distinct.values(), key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(20), file.name))


def _file_messages(file: Path, findings: Findings) -> Iterator[Message]:
    unpacker = Unpacker(file)
    if not _head(file).startswith(ZSTD_MAGIC):
        yield from _stored_messages(file, unpacker, findings)
        return
    with tempfile.TemporaryDirectory(prefix="walkway-bag-") as scratch:
        with file.open("rb") as packed, (Path(scratch) / "bag").open("wb") as plain:
            plain.writelines(unpacker.blocks("zstd", packed))
        yield from _stored_messages(Path(scratch) / "bag", unpacker, findings)


def _stored_messages(file: Path, unpacker: Unpacker, findings: Findings) -> Iterator[Message]:
    head = _head(file)
    with file.open("rb") as stream:
        if head.startswith(ros1_file.MAGIC):
            yield from ros1_file.Ros1File(stream, unpacker, findings).messages()
            return
        if head.startswith(mcap_file.MAGIC):
            messages = mcap_file.McapFile(stream, unpacker, findings).messages()
        elif head.startswith(sqlite_file.MAGIC):
            messages = sqlite_file.messages(file, findings)
        else:
            raise DamageError("it is no MCAP, SQLite or ROS 1 bag file" if head else "it is empty")
        for topic, time_ns, data in messages:
            if data[:4] == ZSTD_MAGIC and topic.encoding == "cdr":  # CDR itself starts with 0.
                data = unpacker.record("zstd", data)
            yield topic, time_ns, data
