"""What a recorder missed while it was dead, from the frames that the drivers keep for it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic

Heard = tuple[float, Topic, bytes]  # With the time of arrival.
_PATIENCE_S = 3.0  # For a sensor that is silent or keeps no frames, from the first frame of any.
_LONGEST_S = 6.0


class CatchUp:
    """Holds everything back until the kept frames have come, so that all can be written in order."""

    def __init__(self, skeleton_topics: Iterable[Topic], now_s: float) -> None:
        self._deadline_s = now_s + _LONGEST_S
        self._others: list[Heard] = []
        self._frames: dict[Topic, dict[float, Heard]] = {topic: {} for topic in skeleton_topics}  # By stamp.
        self._first_live_s = dict.fromkeys(self._frames, math.inf)  # Both are stamps.
        self._newest_kept_s = dict.fromkeys(self._frames, -math.inf)

    def add(self, topic: Topic, data: bytes, now_s: float, *, kept: bool = False) -> None:
        stamp_s = codec.stamp_s(data)
        if topic not in self._frames or not math.isfinite(stamp_s):
            self._others.append((now_s, topic, data))
            return
        self._frames[topic].setdefault(stamp_s, (now_s, topic, data))
        self._deadline_s = min(self._deadline_s, now_s + _PATIENCE_S)
        if kept:
            self._newest_kept_s[topic] = stamp_s
        else:
            self._first_live_s[topic] = min(self._first_live_s[topic], stamp_s)

    def is_over(self, now_s: float) -> bool:
        joined = all(self._newest_kept_s[topic] >= self._first_live_s[topic] for topic in self._frames)
        return joined or now_s > self._deadline_s

    def in_order(self) -> list[Heard]:
        """Each frame gets the time at which it would have arrived."""
        heard = list(self._others)
        for frames in filter(None, self._frames.values()):
            lag_s = min(arrival_s - stamp_s for stamp_s, (arrival_s, _, _) in frames.items())
            heard += [(stamp_s + lag_s, topic, data) for stamp_s, (_, topic, data) in frames.items()]
        return sorted(heard, key=lambda message: message[0])
