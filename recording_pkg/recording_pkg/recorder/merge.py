"""The hosts' parts as one standard bag, cut to the trial's interval."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from core_pkg import topics
from core_pkg.errors import OutputError
from core_pkg.messages import MessageError
from recording_pkg import codes
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.folders import atomic_folder
from recording_pkg.bags.model import Message, Topic
from recording_pkg.bags.notes import Notes
from recording_pkg.bags.stamps import HostClocks
from recording_pkg.bags.writer import BagWriter
from recording_pkg.recorder import plan
from recording_pkg.recorder.coverage import Coverage
from recording_pkg.recorder.spool import checksum
from recording_pkg.study import Part, Trial

_MAX_LAG_S = 10.0  # A stamp further than this from its arrival says nothing of when the frame was taken.
_RESULTS_TAIL_S = 1.0  # Live results trail the steps that they describe.
_UNKNOWN_CLOCK_S = 0.1


def part_folder(trial: Trial, host: str) -> Path:
    return trial.folder / "parts" / plan.node_name(host)


def merge(trial: Trial, on_time: Callable[[float], None]) -> tuple[tuple[Part, ...], str]:
    """Write the trial's bag. Returns the parts as judged, and its checksum.

    `on_time` is told how far it has come, and may raise to give up.
    """
    merger = _Merger(trial)
    with atomic_folder(trial.bag) as scratch:
        with BagWriter(scratch) as writer:
            for message in merger.messages():
                on_time(message[1] * 1e-9)
                writer.write(*message)
            parts = merger.judged()
            problems = tuple(problem for part in parts for problem in part.problems)
            findings = tuple(map(codes.RECORDING_INCOMPLETE.found, problems))
            writer.note(Notes(problems, findings=findings).to_dict())
        written = Bag(scratch)
        if sum(1 for _ in written.messages()) != writer.counts.total() or written.findings.problems:
            raise OutputError(f"{trial.bag}: the merged bag does not read back")
        return parts, checksum(writer.path)


class _Merger:
    def __init__(self, trial: Trial) -> None:
        self._trial, self._clocks = trial, HostClocks()
        self._start_ns, self._length_s = round(trial.start_s * 1e9), (trial.stop_s or 0.0) - trial.start_s
        self._coverages = {part.host: Coverage(part, self._length_s) for part in trial.parts}
        self._damage: dict[str, list[str]] = {part.host: [] for part in trial.parts}
        self._newest_s: dict[Topic, float] = {}
        self._seen: set[tuple[Topic, bytes]] = set()
        self._clocked: set[str] = set()

    def messages(self) -> Iterator[Message]:
        """The state that was in force at the start comes first, then the rest in order of arrival."""
        state: dict[object, Message] = {}
        for time_ns, part, topic, data in heapq.merge(
            *map(self._read, self._trial.parts), key=lambda m: m[0]
        ):
            if not self._belongs(part, topic, (time_ns - self._start_ns) * 1e-9, data):
                continue
            if topic.latched and time_ns < self._start_ns:
                state[data if topic.name == topics.TF_STATIC else topic] = topic, self._start_ns, data
                continue
            if time_ns >= self._start_ns:
                yield from state.values()
                state.clear()
            yield topic, max(time_ns, self._start_ns), data
        yield from state.values()

    def judged(self) -> tuple[Part, ...]:
        parts = []
        for part in (coverage.judged() for coverage in self._coverages.values()):
            if more := self._damage[part.host] + self._clock_problems(part):
                part = replace(part, state="partial", problems=(*part.problems, *more))
            parts.append(part)
        return tuple(parts)

    def _clock_problems(self, part: Part) -> list[str]:
        unmeasured = [
            sensor for sensor, count in part.frames.items() if count and sensor not in self._clocked
        ]
        if part.host == plan.CONTROL_HOST or not unmeasured or abs(part.offset_s) < _UNKNOWN_CLOCK_S:
            return []
        return [f"the clock of {part.host} is {abs(part.offset_s):.1f} s off, and no correction was recorded"]

    def _read(self, part: Part) -> Iterator[tuple[int, Part, Topic, bytes]]:
        for name, sha256 in sorted(part.sha256.items()):
            file = part_folder(self._trial, part.host) / name
            if not (plan.is_segment(name) and file.is_file()):
                raise OutputError(f"{file}: was collected but is gone, so the bag cannot be merged again")
            if checksum(file) != sha256:
                self._damage[part.host].append(f"the copy of {name} from {part.host} has been damaged")
            for topic, time_ns, data in Bag(file).messages():
                if topic == plan.HEARTBEAT:
                    self._coverages[part.host].add_heartbeat(name, (time_ns - self._start_ns) * 1e-9)
                elif topic.kind in codec.store().types:
                    yield time_ns, part, topic, data

    def _belongs(self, part: Part, topic: Topic, arrival_s: float, data: bytes) -> bool:
        """Times count from the trial's start."""
        if topic in plan.SHARED:
            return self._is_news(topic, arrival_s, data)
        if (sensor := topic.name.split("/")[1]) in part.sensors:
            time_s = self._taken_s(data, self._clocks.latest_s(sensor, self._rough_offset_s(part)), arrival_s)
            if inside := 0 <= time_s < self._length_s:
                self._coverages[part.host].add_message(topic.name, time_s)
            return inside
        if topic.kind == codec.SKELETONS:
            return 0 <= self._taken_s(data, 0.0, arrival_s) < self._length_s
        return 0 <= arrival_s < self._length_s + _RESULTS_TAIL_S

    def _rough_offset_s(self, part: Part) -> float:
        return (
            part.offset_s if part.host != plan.CONTROL_HOST and abs(part.offset_s) > _UNKNOWN_CLOCK_S else 0.0
        )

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
        if topic.name == topics.CLOCK_OFFSETS:
            with suppress(MessageError):
                message = codec.decode(topic, data)
                self._clocks.add(arrival_s, message)
                self._clocked.update(message.sensors)
        return True

    def _is_stale(self, topic: Topic, data: bytes) -> bool:
        """A host whose link was cut hears old state late, and must not undo the newer."""
        if topic.name not in (topics.CALIBRATION, topics.CLOCK_OFFSETS):
            return False
        stamp_s, newest_s = codec.stamp_s(data), self._newest_s.get(topic, 0.0)
        if newest_s <= stamp_s < self._trial.start_s + self._length_s + _MAX_LAG_S:
            self._newest_s[topic] = stamp_s
        return stamp_s < newest_s
