"""Standard rosbag2 in MCAP. All that was written before the last `flush` survives a crash."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from mcap.writer import Writer

from core_pkg import __version__
from core_pkg.files import write_text
from recording_pkg.bags import codec
from recording_pkg.bags.bag import METADATA
from recording_pkg.bags.model import NOTES, NOTES_FORMAT, Topic

_VERSION = 8  # Jazzy and all later releases read it.


class McapWriter:
    """One new file. Methods raise OSError, after which only `abandon` is of use."""

    def __init__(self, path: Path) -> None:
        self.path, self.counts = path, Counter[Topic]()
        self._schemas: dict[str, int] = {}
        self._channels: dict[Topic, int] = {}
        self._first_ns, self._last_ns = 2**63 - 1, 0
        self._file, self._flushed_bytes = path.open("xb"), 0
        self._writer = Writer(self._file, chunk_size=2**19)
        self._writer.start("ros2", f"kinect-walkway {__version__}")

    def write(self, topic: Topic, time_ns: int, data: bytes) -> None:
        self._writer.add_message(self._channels.get(topic) or self.declare(topic), time_ns, data, time_ns)
        self.counts[topic] += 1
        self._first_ns, self._last_ns = min(self._first_ns, time_ns), max(self._last_ns, time_ns)

    def declare(self, topic: Topic) -> int:
        if topic.kind not in self._schemas:
            definition = _definition(topic.kind)[0].encode()
            self._schemas[topic.kind] = self._writer.register_schema(topic.kind, "ros2msg", definition)
        details = {"offered_qos_profiles": _qos(topic.latched), "topic_type_hash": _definition(topic.kind)[1]}
        channel = self._writer.register_channel(topic.name, "cdr", self._schemas[topic.kind], details)
        self._channels[topic] = channel
        return int(channel)

    def note(self, notes: Mapping[str, Any]) -> None:
        """What the messages cannot say. Readers get it as `Findings.notes`."""
        self._writer.add_metadata(NOTES, {"json": json.dumps({"format": NOTES_FORMAT, **notes})})

    def flush(self) -> None:
        self._writer.flush()  # type: ignore[no-untyped-call]
        os.fsync(self._file.fileno())
        self._flushed_bytes = self._file.tell()

    def close(self) -> None:
        self._writer.add_metadata("rosbag2", {"serialized_metadata": yaml.safe_dump(self.metadata())})
        self._writer.finish()  # type: ignore[no-untyped-call]
        self.flush()
        self._file.close()

    def abandon(self) -> None:
        """Leave the file as it was at the last `flush`."""
        with suppress(OSError):
            self._file.close()
        with suppress(OSError):
            if self._flushed_bytes:
                os.truncate(self.path, self._flushed_bytes)
            else:
                self.path.unlink()

    def metadata(self) -> dict[str, Any]:
        def span() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._first_ns},
                "duration": {"nanoseconds": max(self._last_ns - self._first_ns, 0)},
                "message_count": self.counts.total(),
            }

        return {
            "version": _VERSION,
            "storage_identifier": "mcap",
            **span(),
            "topics_with_message_count": [
                {"topic_metadata": _describe(topic), "message_count": self.counts[topic]}
                for topic in self._channels
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self.path.name],
            "files": [{"path": self.path.name, **span()}],
            "custom_data": None,
            "ros_distro": os.environ.get("ROS_DISTRO", ""),
        }


class BagWriter(McapWriter):
    """A bag's folder, as a context manager. It gets its metadata.yaml when the block has succeeded."""

    def __init__(self, folder: Path, stem: str = "bag") -> None:
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__(folder / f"{stem}_0.mcap")

    def __enter__(self) -> BagWriter:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self.close()
                text = yaml.safe_dump({"rosbag2_bagfile_information": self.metadata()}, sort_keys=False)
                write_text(self.path.parent / METADATA, text)
        finally:
            self.abandon()


@cache
def _definition(kind: str) -> tuple[str, str]:
    return codec.store().generate_msgdef(kind, ros_version=2)[0], codec.store().hash_rihs01(kind)


def _describe(topic: Topic) -> dict[str, str]:
    return {
        "name": topic.name,
        "type": topic.kind,
        "serialization_format": "cdr",
        "offered_qos_profiles": _qos(topic.latched),
        "type_description_hash": _definition(topic.kind)[1],
    }


@cache
def _qos(latched: bool) -> str:
    """Keep-last and reliable, in the numbers of rmw."""
    profile = {"history": 1, "depth": 1 if latched else 60, "reliability": 1, "durability": 2 - latched}
    limits = ("deadline", "lifespan", "liveliness_lease_duration")
    unlimited = {name: {"sec": 9223372036, "nsec": 854775807} for name in limits}
    return yaml.safe_dump(
        [{**profile, **unlimited, "liveliness": 1, "avoid_ros_namespace_conventions": False}]
    )
