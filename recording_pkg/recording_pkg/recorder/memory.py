"""The newest messages, so that a recording can begin before its order arrives."""

from __future__ import annotations

from collections import deque
from itertools import islice
from typing import NamedTuple

from core_pkg import topics
from recording_pkg.bags.model import Topic

MAX_BYTES = 2**28
MAX_AGE_S = 300.0
_TRANSFORM_MESSAGES = 100


class Entry(NamedTuple):
    number: int
    arrival_s: float  # On this host's clock.
    topic: Topic
    data: bytes


class Memory:
    def __init__(self) -> None:
        self._entries: deque[Entry] = deque()
        self._latched: dict[Topic, deque[Entry]] = {}
        self._count = self._bytes = 0

    def add(self, arrival_s: float, topic: Topic, data: bytes) -> None:
        self._entries.append(Entry(self._count, arrival_s, topic, data))
        self._count, self._bytes = self._count + 1, self._bytes + len(data)
        while self._bytes > MAX_BYTES or abs(arrival_s - self._entries[0].arrival_s) > MAX_AGE_S:
            self._forget_oldest()

    def forget_before(self, time_s: float) -> None:
        while self._entries and self._entries[0].arrival_s < time_s:
            self._forget_oldest()

    def since(self, number: int) -> list[Entry]:
        """From that number on. Of what has been forgotten, the latched state is still there."""
        state = sorted(entry for kept in self._latched.values() for entry in kept if entry.number >= number)
        newest = list(islice(reversed(self._entries), self._count - number))
        return state + newest[::-1]

    def _forget_oldest(self) -> None:
        entry = self._entries.popleft()
        self._bytes -= len(entry.data)
        if entry.topic.latched:
            length = _TRANSFORM_MESSAGES if entry.topic.name == topics.TF_STATIC else 1
            self._latched.setdefault(entry.topic, deque(maxlen=length)).append(entry)
