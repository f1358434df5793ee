"""Bags and trial folders as recordings."""

from __future__ import annotations

import atexit
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg import topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import DepthVideo, Intrinsics
from core_pkg.errors import InputError
from core_pkg.findings import Finding, Kind, with_plain_warnings
from core_pkg.recording import Cue, Recording
from core_pkg.sensor_model import KINECT_V2, SensorModel
from core_pkg.skeletons import Stream
from formats_pkg.reading import ReadOptions
from recording_pkg import codes
from recording_pkg.bags import depth
from recording_pkg.bags.bag import Bag, is_bag
from recording_pkg.bags.contents import Contents
from recording_pkg.bags.notes import Notes
from recording_pkg.study import Trial

FUSED = "fused"  # The sensor's name when a bag holds only fused skeletons.


class BagReader:
    """ROS 2 and ROS 1 bags, and the trials of a study."""

    def recognises(self, path: Path) -> bool:
        return Trial.is_at(path) or is_bag(path)

    def read(self, path: Path, options: ReadOptions) -> Recording:
        with np.errstate(over="ignore", invalid="ignore"):  # Damaged numbers are dropped, not warned of.
            return self._read(path, options)

    def _read(self, path: Path, options: ReadOptions) -> Recording:
        if not Trial.is_at(path):
            return _Reading(Bag(path), options).recording(path)
        trial = Trial.load(path)
        if trial.bag.is_dir():
            recording = _Reading(Bag(trial.bag), options).recording(path)
        else:
            recording = _read_unfinished(trial, options)
        findings = [codes.RECORDING_INCOMPLETE.found(problem) for problem in trial.problems]
        findings += [finding for finding in recording.findings if finding.message not in trial.problems]
        if trial.decision == "discarded":
            findings.insert(0, codes.DISCARDED.found("this trial was discarded"))
        return replace(recording, cue=recording.cue or trial.cue, findings=tuple(findings))


def _read_unfinished(trial: Trial, options: ReadOptions) -> Recording:
    from recording_pkg.recorder.unfinished import merge_elsewhere  # It loads the writer, which is slow.

    with ExitStack() as tidying:
        scratch = tidying.enter_context(tempfile.TemporaryDirectory(prefix="walkway-trial-"))
        merged = merge_elsewhere(trial, Path(scratch))
        recording = _Reading(Bag(merged.bag), options).recording(trial.folder)
        if recording.depth:  # Its images are read later, as they are needed.
            atexit.register(tidying.pop_all().close)
    text = f"the trial was never collected (it is {trial.state}), so the parts on this PC were read"
    return replace(recording, findings=(codes.NEVER_COLLECTED.found(text), *recording.findings))


class _Reading:
    def __init__(self, bag: Bag, options: ReadOptions) -> None:
        self._bag, self._options, self._contents = bag, options, Contents(bag)
        self._context, self._notes = self._contents.context, Notes.read(bag.findings.notes, bag.path)
        self._findings = list(with_plain_warnings(self._notes.findings, self._notes.warnings))
        self._findings += map(codes.RECORDING_INCOMPLETE.found, bag.findings.problems)
        self._frame_ids: dict[str, str] = {}

    def recording(self, source: Path) -> Recording:
        streams, videos = self._sensor_streams(), tuple(self._videos())
        calibration = self._calibration()
        if not streams and (fused := self._stream(topics.FUSED_SKELETONS, FUSED)):
            self._find(
                codes.FUSED_ONLY, "the bag holds no sensor's skeletons, so the fused ones are analysed"
            )
            streams = (replace(fused, optical=False, up=np.array([0.0, 0.0, 1.0])),)
            calibration = Calibration(
                {**(calibration.sensors if calibration else {}), FUSED: Placement((0, 0, 0))}
            )
        if not streams and not videos:
            cause = ["the bag holds no skeletons, body markers or depth images", self._bag.contents()]
            others = [f.message for f in self._all_findings() if f.message not in self._bag.findings.problems]
            raise InputError(source, "; ".join(cause + others))
        origin_s, patient = self._notes.origin_s, self._context.patient
        cue, events = self._cue(), self._context.events
        return Recording(
            str(source),
            streams,
            videos,
            calibration,
            cue and replace(cue, stamp_s=cue.stamp_s + origin_s),
            patient and replace(patient, stamp_s=patient.stamp_s + origin_s),
            tuple(replace(event, time_s=event.time_s + origin_s) for event in events),
            understood=self._understood(),
            findings=self._all_findings(),
        )

    def _sensor_streams(self) -> tuple[Stream, ...]:
        """Our driver's topic comes before the Azure driver's markers, from which it may have been made."""
        streams: dict[str, Stream] = {}
        for name in sorted(self._contents.skeletons, key=lambda name: ("body_tracking" in name, name)):
            sensor = name.rpartition("/")[0].strip("/").replace("/", "_") or "camera"
            if (
                name != topics.FUSED_SKELETONS
                and sensor not in streams
                and (found := self._stream(name, sensor))
            ):
                streams[sensor] = replace(found, model=self._model(name, found))
        return tuple(streams.values())

    def _model(self, name: str, stream: Stream) -> SensorModel | None:
        """Releases 0.1 and 0.2 recorded no model, and took every live sensor for a Kinect v2."""
        space = name.rpartition("/")[0].strip("/")
        from_our_driver = name == topics.skeletons(space) and stream.optical
        return self._contents.models.get(topics.sensor_model(space), KINECT_V2 if from_our_driver else None)

    def _stream(self, name: str, sensor: str) -> Stream | None:
        if (topic := self._contents.skeletons.pop(name, None)) is None:
            return None
        stream, self._contents.dropped[name] = topic.stream(sensor, self._context.clocks)
        if not len(stream.frame_stamps_s):
            return None
        notes = self._notes.sensor(sensor)
        self._frame_ids[notes.name] = topic.frame_id
        up = None if notes.up is None else np.array(notes.up)
        stream = stream.shifted(self._notes.origin_s)
        return replace(stream, sensor=notes.name, optical=notes.optical, sides_known=notes.sides_known, up=up)

    def _videos(self) -> Iterator[DepthVideo]:
        done = set()
        for name in sorted(self._contents.depth, key=depth.preference):
            topic, sensor = self._contents.depth[name], depth.camera_name(name)
            if sensor in done or not (lens := self._lens(topic)):
                continue
            done.add(sensor)
            notes = self._notes.sensor(sensor)
            self._frame_ids.setdefault(notes.name, topic.frame_id)
            video, self._contents.dropped[name] = topic.video(
                self._bag.path, sensor, lens, self._context.clocks, self._notes.origin_s
            )
            yield replace(video, sensor=notes.name, stamped=notes.stamped)

    def _lens(self, topic: depth.DepthTopic) -> Intrinsics | None:
        (height, width), lens = topic.shape, depth.find_lens(topic.name, self._contents.lenses)
        if not height:
            self._find(codes.DEPTH_UNUSABLE, f"{topic.name} holds no depth image that can be decoded")
            return None
        if self._options.intrinsics:
            fx, fy, cx, cy = self._options.intrinsics
            return Intrinsics(width, height, fx, fy, cx, cy)
        if lens and (lens.height, lens.width) == topic.shape:
            return lens
        self._find(
            codes.DEPTH_UNUSABLE, f"{topic.name} has no camera info of its size; give --intrinsics to use it"
        )
        return None

    def _calibration(self) -> Calibration | None:
        if len(self._context.calibrations) > 1:
            self._find(
                codes.CONTEXT_CHANGED,
                "the calibration changed during the recording; the last one is used for all",
            )
        return self._context.calibration(self._frame_ids)

    def _cue(self) -> Cue | None:
        if len(cues := self._context.cues) > 1:
            self._find(codes.CONTEXT_CHANGED, f"the bag holds {len(cues)} start cues; the last one is used")
        return cues[-1] if cues else None

    def _find(self, kind: Kind, message: str) -> None:
        self._findings.append(kind.found(message))

    def _all_findings(self) -> tuple[Finding, ...]:
        causes = "undecodable, in another frame, or with stamps far off or going back"
        dropped = [
            codes.RECORDING_INCOMPLETE.found(f"{name}: dropped {count} malformed messages ({causes})")
            for name, count in (+self._contents.dropped).items()
        ]
        return (*self._findings, *dropped)

    def _understood(self) -> dict[str, object]:
        counts: dict[str, int] = {}
        for topic, count in self._bag.findings.topics.items():
            counts[topic.name] = counts.get(topic.name, 0) + count
        return {
            "files": [file.name for file in self._bag.files],
            "messages": sum(counts.values()),
            "topics": dict(sorted(counts.items())),
            "dropped_messages": dict(+self._contents.dropped),
        }
