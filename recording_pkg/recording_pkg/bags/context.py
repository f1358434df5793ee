"""The small topics that give the sensors' data their meaning: poses, clocks, cue and patient."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from core_pkg import topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import ConfigError
from core_pkg.messages import FrameTree, MessageError, seconds, to_cue
from core_pkg.recording import Cue, Event, Patient
from recording_pkg.bags import codec
from recording_pkg.bags.stamps import HostClocks

KINDS = {
    topics.TF_STATIC: codec.TRANSFORMS,
    topics.CALIBRATION: codec.CALIBRATION,
    topics.CLOCK_OFFSETS: codec.CLOCK_OFFSETS,
    topics.CUE: codec.CUE,
    topics.PATIENT: codec.PATIENT,
    topics.EVENTS: codec.EVENT,
}


class Context:
    def __init__(self) -> None:
        self.clocks, self.tree = HostClocks(), FrameTree()
        self.calibrations: list[Calibration] = []  # Each differs from the one before.
        self.cues: list[Cue] = []
        self.patient: Patient | None = None
        self.events: list[Event] = []

    def add(self, name: str, arrival_s: float, message: Any) -> None:
        """Raises WalkwayError for a malformed message."""
        if name == topics.TF_STATIC:
            self.tree.add(message.transforms)
        elif name == topics.CLOCK_OFFSETS:
            self.clocks.add(arrival_s, message)
        elif name == topics.CALIBRATION:
            self._add_calibration(Calibration.from_yaml(message.yaml, name))
        elif name == topics.CUE:
            self.cues += [cue for cue in [to_cue(message)] if cue not in self.cues[-1:]]
        elif name == topics.PATIENT:
            self.patient = _patient(message)
        else:
            self.events.append(Event(seconds(message.header.stamp), message.side, message.kind))

    def calibration(self, frame_ids: Mapping[str, str]) -> Calibration | None:
        """The last one, or else the poses that TF gives for the sensors' frames."""
        if self.calibrations:
            return self.calibrations[-1]
        poses = {sensor: self.tree.pose(frame_id) for sensor, frame_id in frame_ids.items()}
        try:
            return Calibration({s: Placement.of(p) for s, p in poses.items() if p}, method=topics.TF_STATIC)
        except ConfigError:
            return None

    def _add_calibration(self, calibration: Calibration) -> None:
        if self.calibrations and self.calibrations[-1].sensors == calibration.sensors:
            self.calibrations.pop()
        self.calibrations.append(calibration)


def _patient(message: Any) -> Patient | None:
    position_m = np.array(message.position_m, float)
    if message.id and not np.isfinite(position_m).all():
        raise MessageError("the patient has no position")
    return Patient(seconds(message.header.stamp), position_m) if message.id else None
