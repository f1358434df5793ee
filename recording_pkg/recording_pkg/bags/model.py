"""What all kinds of bag have in common."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

NOTES = "walkway"  # The MCAP metadata record that holds what we know beyond the messages.
NOTES_FORMAT = 1


class Topic(NamedTuple):
    """A tuple, because every message is looked up by its topic, and a dataclass is slow to hash."""

    name: str
    kind: str  # As ROS 2 spells it: package/msg/Type.
    latched: bool = False
    encoding: str = "cdr"  # or ros1


Message: TypeAlias = tuple[Topic, int, bytes]  # With the time of recording in nanoseconds.


@dataclass
class Findings:
    """What a pass over a bag has met besides messages."""

    topics: dict[Topic, int] = field(default_factory=dict)  # Message counts.
    problems: list[str] = field(default_factory=list)
    notes: dict[str, Any] = field(default_factory=dict)

    def topic(self, name: str, kind: str, latched: bool, encoding: str) -> Topic:
        kind = kind.replace("/", "/msg/") if kind.count("/") == 1 else kind
        topic = Topic("/" + name.lstrip("/"), kind, latched, encoding)
        self.topics.setdefault(topic, 0)
        return topic


class DamageError(Exception):
    """Part of a file cannot be read. What came before it is good."""


def offers_latched(profiles: str) -> bool:
    """From rosbag2's `offered_qos_profiles`, which has numbers up to version 8 and names since."""
    return "durability: 1" in profiles or "durability: transient_local" in profiles
