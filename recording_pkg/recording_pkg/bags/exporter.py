"""A recording as a standard rosbag2 folder, with the topics of the live system."""

from __future__ import annotations

import heapq
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg import skeleton_bytes, topics
from core_pkg.camera import DepthVideo
from core_pkg.errors import OutputError
from core_pkg.recording import Event, Recording
from core_pkg.skeletons import Stream
from recording_pkg.bags import codec, encoding
from recording_pkg.bags.bag import METADATA
from recording_pkg.bags.folders import atomic_folder
from recording_pkg.bags.model import Topic
from recording_pkg.bags.notes import Notes, SensorNotes
from recording_pkg.bags.writer import BagWriter

Timed = tuple[float, Topic, bytes]
_FILE = "bag_0.mcap"
_LAST_STAMP_S = 2**31 - 10**6


class BagExporter:
    """A ROS 2 bag (MCAP) with the sensors' skeletons and depth, the calibration and the events."""

    suffix = ""

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        if path.exists() and not (path.is_dir() and {f.name for f in path.iterdir()} <= {METADATA, _FILE}):
            raise OutputError(f"{path}: exists, and is not a bag of ours that could be replaced")
        if Path(recording.source).resolve().is_relative_to(path.resolve()):
            raise OutputError(f"{path}: is the input")
        export = _Export(recording)
        with atomic_folder(path) as scratch, BagWriter(scratch) as writer:
            writer.note(export.notes().to_dict())
            for time_s, topic, data in export.messages(events):
                writer.write(topic, max(round(time_s * 1e9), 0), data)


class _Export:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._spaces = _namespaces(
            [s.sensor for s in recording.streams] + [v.sensor for v in recording.depth]
        )
        firsts_s = [
            float(stream.frame_stamps_s[0]) for stream in recording.streams if len(stream.frame_stamps_s)
        ]
        firsts_s += [first[0] for video in recording.depth if (first := next(video.frames(), None))]
        first_s = min(firsts_s, default=0.0)
        self._origin_s = 0.0 if 0 <= first_s < _LAST_STAMP_S else float(np.floor(first_s))
        self._start_s = first_s - self._origin_s

    def notes(self) -> Notes:
        sensors = {name: SensorNotes(name) for name in self._spaces}
        for s in self._recording.streams:
            up = None if s.up is None else tuple(s.up.tolist())
            sensors[s.sensor] = SensorNotes(s.sensor, bool(s.optical), bool(s.sides_known), up)
        for video in self._recording.depth:
            sensors[video.sensor] = replace(sensors[video.sensor], stamped=video.stamped)
        by_space = {self._spaces[name]: notes for name, notes in sensors.items()}
        return Notes(self._recording.warnings, by_space, self._origin_s, findings=self._recording.findings)

    def messages(self, events: Sequence[Event]) -> Iterator[Timed]:
        sources = [self._calibration(), self._models(), self._cue_and_patient(), self._events(events)]
        sources += [*map(self._skeletons, self._recording.streams), *map(self._depth, self._recording.depth)]
        return iter(heapq.merge(*sources, key=lambda timed: timed[0]))

    def _skeletons(self, stream: Stream) -> Iterator[Timed]:
        space = self._spaces[stream.sensor]
        topic, frame_id = Topic(topics.skeletons(space), codec.SKELETONS), topics.optical_frame(space)
        stamps_s = np.union1d(stream.frame_stamps_s, stream.stamps_s)
        for frame in replace(stream, frame_stamps_s=stamps_s).shifted(-self._origin_s).frames():
            yield frame.stamp_s, topic, skeleton_bytes.encode(frame, frame_id)

    def _models(self) -> Iterator[Timed]:
        for stream in self._recording.streams:
            if stream.model:
                name = topics.sensor_model(self._spaces[stream.sensor])
                topic = Topic(name, codec.SENSOR_MODEL, latched=True)
                yield self._start_s, topic, encoding.sensor_model(stream.model)

    def _depth(self, video: DepthVideo) -> Iterator[Timed]:
        space = self._spaces[video.sensor]
        images = Topic(topics.image(space, "depth"), codec.IMAGE)
        infos = Topic(topics.camera_info(space, "depth"), codec.CAMERA_INFO)
        for stamp_s, depth_mm in video.frames():
            header = codec.header(time_s := stamp_s - self._origin_s, topics.optical_frame(space))
            yield time_s, infos, encoding.camera_info(video.intrinsics, header)
            yield time_s, images, encoding.depth_image(depth_mm, header)

    def _calibration(self) -> Iterator[Timed]:
        if calibration := self._recording.calibration:
            poses = {
                space: found.pose for name, space in self._spaces.items() if (found := calibration.find(name))
            }
            frames = encoding.transforms(poses, self._start_s)
            yield self._start_s, Topic(topics.TF_STATIC, codec.TRANSFORMS, latched=True), frames
            topic = Topic(topics.CALIBRATION, codec.CALIBRATION, latched=True)
            yield (
                self._start_s,
                topic,
                self._stamped(topic, self._start_s + self._origin_s, yaml=calibration.to_yaml()),
            )

    def _cue_and_patient(self) -> Iterator[Timed]:
        if cue := self._recording.cue:
            topic, settings = Topic(topics.CUE, codec.CUE, latched=True), json.dumps(dict(cue.settings))
            yield (
                self._start_s,
                topic,
                self._stamped(topic, cue.stamp_s, protocol=cue.protocol, settings_json=settings),
            )
        if patient := self._recording.patient:
            topic, place_m = (
                Topic(topics.PATIENT, codec.PATIENT, latched=True),
                patient.position_m.astype(float),
            )
            yield self._start_s, topic, self._stamped(topic, patient.stamp_s, id=1, position_m=place_m)

    def _events(self, events: Sequence[Event]) -> Iterator[Timed]:
        topic = Topic(topics.EVENTS, codec.EVENT)
        for event in sorted(events, key=lambda event: event.time_s):
            data = self._stamped(topic, event.time_s, person_id=1, side=event.side, kind=event.kind)
            yield event.time_s - self._origin_s, topic, data

    def _stamped(self, topic: Topic, stamp_s: float, **fields: object) -> bytes:
        header = codec.header(stamp_s - self._origin_s, topics.WORLD_FRAME)
        return codec.encode(topic.kind, header=header, **fields)


def _namespaces(sensors: Sequence[str]) -> dict[str, str]:
    """A distinct namespace for each sensor. Files give sensors such names as `1` and `Left side`."""
    spaces: dict[str, str] = {}
    for sensor in dict.fromkeys(sensors):
        space = re.sub(r"[^a-z0-9]+", "_", sensor.lower())[:30].strip("_")
        if not re.match(r"(?!walkway$)[a-z]", space):
            space = f"sensor_{space}".rstrip("_")
        while space in spaces.values():
            space += "_2"
        spaces[sensor] = space
    return spaces
