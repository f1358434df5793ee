"""What a replay publishes, and in which order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from core_pkg import topics
from core_pkg.errors import InputError
from core_pkg.schema import require, suggest
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.model import Message, Topic
from recording_pkg.bags.notes import Notes

RESULTS = (
    topics.EVENTS,
    topics.STEPS,
    topics.SUMMARY,
    topics.PROTOCOL,
    topics.VERDICT,
    topics.ANGLES,
    topics.PROVISIONAL_STEPS,
    topics.RIG_CHECK,
    topics.MARKERS,
    topics.MERGED_POINTS,
)
_HOUSEKEEPING = (topics.DIAGNOSTICS, "/rosout", "/parameter_events", "/events/write_split")
_LATCHED = (topics.TF_STATIC, topics.CALIBRATION, topics.CLOCK_OFFSETS, topics.PATIENT)
_DISORDER_NS = 10**8  # Less than this is played as it comes.
_MAX_SORTED_BYTES = 2**30


def is_latched(topic: Topic) -> bool:
    return topic.latched or topic.name in _LATCHED or topic.kind == codec.SENSOR_MODEL


class Playlist:
    """By default it leaves out what the fusion and gait nodes would publish again."""

    def __init__(self, path: Path, names: Sequence[str] = (), start_s: float = 0.0) -> None:
        self._bag = Bag(path)
        first_ns, last_ns, self._in_order = _span(self._bag.messages())
        self.problems = [*Notes.read(self._bag.findings.notes, path).warnings, *self._bag.findings.problems]
        self.topics = self._choose(["/" + name.lstrip("/") for name in names])
        self.start_ns, self.length_s = first_ns + round(start_s * 1e9), (last_ns - first_ns) * 1e-9
        if not self.topics:
            raise InputError(path, f"nothing to play; {self._bag.contents()}")
        if any(topic.encoding == "ros1" for topic in self.topics):
            raise InputError(path, "a ROS 1 bag; make a ROS 2 bag of it with `walkway convert`")
        if self.start_ns > last_ns:
            raise InputError(path, f"the start lies past the bag's end at {self.length_s:.1f} s")

    def messages(self) -> Iterator[Message]:
        """From the start on, after the latched messages that were in force then."""
        state: dict[object, Message] = {}
        for topic, time_ns, data in self._ordered():
            if time_ns >= self.start_ns:
                yield from state.values()
                state.clear()
                yield topic, time_ns, data
            elif is_latched(topic):
                key = data if topic.name == topics.TF_STATIC else topic.name
                state.pop(key, None)
                state[key] = topic, self.start_ns, data
        yield from state.values()

    def _ordered(self) -> Iterable[Message]:
        chosen = (message for message in self._bag.messages() if message[0] in self.topics)
        if self._in_order:
            return chosen
        held, size_bytes = [], 0
        for message in chosen:
            held.append(message)
            if (size_bytes := size_bytes + len(message[2]) + 200) > _MAX_SORTED_BYTES:
                raise InputError(
                    self._bag.path, "not in order of time, and over the limit of 1 GiB for sorting"
                )
        return sorted(held, key=lambda message: message[1])

    def _choose(self, names: Sequence[str]) -> set[Topic]:
        present = {topic for topic, count in self._bag.findings.topics.items() if count}
        playable = {t for t in present if t.name != topics.CLOCK and "/msg/" in t.kind}
        if names == ["/all"]:
            return playable
        known = {topic.name for topic in playable}
        for name in names:
            require(name in known, f"the bag has no topic `{name}`; {suggest(name, known)}")
        if names:
            return {topic for topic in playable if topic.name in names}
        fusable = any(t.kind == codec.SKELETONS and t.name != topics.FUSED_SKELETONS for t in playable)
        left_out = {*RESULTS, *_HOUSEKEEPING, *[topics.FUSED_SKELETONS] * fusable}
        return {topic for topic in playable if topic.name not in left_out}


def _span(messages: Iterable[Message]) -> tuple[int, int, bool]:
    first_ns, last_ns, in_order = 2**64, 0, True
    for _, time_ns, _ in messages:
        in_order &= time_ns > last_ns - _DISORDER_NS
        first_ns, last_ns = min(first_ns, time_ns), max(last_ns, time_ns)
    return first_ns, last_ns, in_order
