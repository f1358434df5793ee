"""The hosts' parts as one standard bag, cut to the trial's interval."""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from core_pkg import topics
from core_pkg.errors import OutputError
from recording_pkg import codes
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.folders import atomic_folder
from recording_pkg.bags.model import Message, Topic
from recording_pkg.bags.notes import Notes
from recording_pkg.bags.writer import BagWriter
from recording_pkg.recorder import plan
from recording_pkg.recorder.coverage import Coverage
from recording_pkg.recorder.spool import checksum
from recording_pkg.recorder.trial_clocks import OFFSETS, TrialClocks
from recording_pkg.study import Part, Trial

_MAX_LAG_S = 10.0  # A stamp further than this from its arrival says nothing of when the frame was taken.
_RESULTS_TAIL_S = 1.0  # Live results trail the steps that they describe.
_REPEATED_FRAMES = 300  # More than a driver keeps.


def part_folder(trial: Trial, host: str) -> Path:
    return trial.folder / "parts" / plan.node_name(host)


def merge(
    trial: Trial, on_time: Callable[[float], None], folders: Mapping[str, Path] | None = None
) -> tuple[tuple[Part, ...], str]:
    """Write the trial's bag. Returns the parts as judged, and its checksum.

    `on_time` is told how far it has come, and may raise to give up. `folders` says where each host's files
    are, if they have not been collected.
    """
    merger = _Merger(trial, folders or {part.host: part_folder(trial, part.host) for part in trial.parts})
    with atomic_folder(trial.bag) as scratch:
        with BagWriter(scratch) as writer:
            for message in merger.messages():
                on_time(message[1] * 1e-9)
                writer.write(*message)
            parts = merger.judged()
            problems = tuple(problem for part in parts for problem in part.problems)
            findings = (*map(codes.RECORDING_INCOMPLETE.found, problems), *merger.clocks.findings)
            writer.note(Notes(problems, findings=findings).to_dict())
        written = Bag(scratch)
        if sum(1 for _ in written.messages()) != writer.counts.total() or written.findings.problems:
            raise OutputError(f"{trial.bag}: the merged bag does not read back")
        return parts, checksum(writer.path)


class _Merger:
    def __init__(self, trial: Trial, folders: Mapping[str, Path]) -> None:
        self._trial, self._folders, self.clocks = trial, folders, TrialClocks(trial)
        self._start_ns, self._length_s = round(trial.start_s * 1e9), (trial.stop_s or 0.0) - trial.start_s
        self._coverages = {part.host: Coverage(part, self._length_s) for part in trial.parts}
        self._damage: dict[str, list[str]] = {part.host: [] for part in trial.parts}
        self._newest_s: dict[Topic, float] = {}
        self._seen: set[tuple[Topic, bytes]] = set()

    def messages(self) -> Iterator[Message]:
        """The state that was in force at the start comes first, then the rest in order of arrival."""
        state: dict[object, Message] = {}
        for topic, time_ns, data in self._chosen():
            if topic.latched and time_ns < self._start_ns:
                state[data if topic.name == topics.TF_STATIC else topic] = topic, self._start_ns, data
                continue
            if time_ns >= self._start_ns:
                yield from state.values()
                state.clear()
            yield topic, max(time_ns, self._start_ns), data
        yield from state.values()

    def _chosen(self) -> Iterator[Message]:
        heard = heapq.merge(*map(self._read, self._trial.parts), key=lambda message: message[0])
        for time_ns, part, topic, data in heard:
            arrival_s = (time_ns - self._start_ns) * 1e-9
            if topic == plan.CLOCK_SET:
                self.clocks.hear_setting(part, arrival_s, data)
                continue
            if topic.kind == codec.SENSOR_MODEL:  # It is no frame, and has no stamp.
                if arrival_s < self._length_s:
                    yield topic, time_ns, data
                continue
            if (sensor := _sensor_of(topic)) in part.sensors and (
                offsets := self.clocks.hear_frame(sensor, arrival_s, data)
            ):
                yield OFFSETS, time_ns, offsets
            if self._belongs(part, topic, arrival_s, data):
                yield topic, time_ns, self.clocks.hear_offsets(data) if topic == OFFSETS else data

    def judged(self) -> tuple[Part, ...]:
        parts = []
        for part in (coverage.judged() for coverage in self._coverages.values()):
            if more := self._damage[part.host] + self.clocks.problems(part):
                part = replace(part, state="partial", problems=(*part.problems, *more))
            parts.append(part)
        return tuple(parts)

    def _read(self, part: Part) -> Iterator[tuple[int, Part, Topic, bytes]]:
        """A recorder that started again has written some frames a second time, from the drivers' backlogs."""
        recent: defaultdict[Topic, deque[float]] = defaultdict(lambda: deque(maxlen=_REPEATED_FRAMES))
        last_ns = 0
        for name in sorted(part.sha256):
            written = {(topic, stamp_s) for topic, stamps_s in recent.items() for stamp_s in stamps_s}
            for topic, time_ns, data in Bag(self._checked_file(part, name)).messages():
                if topic == plan.HEARTBEAT:
                    self._coverages[part.host].add_heartbeat(name, (time_ns - self._start_ns) * 1e-9)
                    continue
                if topic.kind == codec.SKELETONS:
                    if (topic, stamp_s := codec.stamp_s(data)) in written:
                        continue
                    recent[topic].append(stamp_s)
                if topic.kind in codec.store().types:
                    last_ns = max(last_ns, time_ns)
                    yield last_ns, part, topic, data

    def _checked_file(self, part: Part, name: str) -> Path:
        file, sha256 = self._folders[part.host] / name, part.sha256[name]
        if not (plan.is_segment(name) and file.is_file()):
            raise OutputError(f"{file}: was collected but is gone, so the bag cannot be merged again")
        if sha256 and checksum(file) != sha256:
            self._damage[part.host].append(f"the copy of {name} from {part.host} has been damaged")
        return file

    def _belongs(self, part: Part, topic: Topic, arrival_s: float, data: bytes) -> bool:
        """Times count from the trial's start."""
        if topic in plan.SHARED:
            return self._is_news(topic, arrival_s, data)
        if (sensor := _sensor_of(topic)) in part.sensors:
            time_s = self._taken_s(data, self.clocks.offset_s(part, sensor), arrival_s)
            if inside := 0 <= time_s < self._length_s:
                self._coverages[part.host].add_message(topic.name, time_s)
            return inside
        if topic.kind == codec.SKELETONS:
            return 0 <= self._taken_s(data, 0.0, arrival_s) < self._length_s
        return 0 <= arrival_s < self._length_s + _RESULTS_TAIL_S

    def _taken_s(self, data: bytes, offset_s: float, arrival_s: float) -> float:
        time_s = codec.stamp_s(data) + offset_s - self._trial.start_s
        return time_s if abs(time_s - arrival_s) < _MAX_LAG_S else arrival_s

    def _is_news(self, topic: Topic, arrival_s: float, data: bytes) -> bool:
        """Every host heard these, so the first to hear a message is the one that counts."""
        if arrival_s >= self._length_s or (topic, data) in self._seen or self._is_stale(topic, data):
            return False
        if topic.name == topics.CUE and arrival_s < 0 and not codec.stamp_s(data) >= self._trial.start_s:
            return False
        self._seen.add((topic, data))
        return True

    def _is_stale(self, topic: Topic, data: bytes) -> bool:
        """A host whose link was cut hears old state late, and must not undo the newer."""
        if topic.name not in (topics.CALIBRATION, topics.CLOCK_OFFSETS):
            return False
        stamp_s, newest_s = codec.stamp_s(data), self._newest_s.get(topic, 0.0)
        if newest_s <= stamp_s < self._trial.start_s + self._length_s + _MAX_LAG_S:
            self._newest_s[topic] = stamp_s
        return stamp_s < newest_s


def _sensor_of(topic: Topic) -> str:
    return topic.name.split("/")[1]
