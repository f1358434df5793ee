"""The choice of the patient among the people in view."""

from __future__ import annotations

import math
import time

import numpy as np

from core_pkg import body, topics
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode
from core_pkg.schema import require
from core_pkg.skeletons import Frame
from msgs_pkg.msg import Patient

_REPEAT_S = 0.5  # A bag must hold a time and place from within its trial.
_GONE_S = 3.0
_SAME_PLACE_M = 0.3


class PatientChoice:
    def __init__(self, node: RigNode) -> None:
        self.id, self.recording = 0, False
        self._place_m, self._seen_s, self._told_s = np.zeros(3), -math.inf, -math.inf
        self._others: set[int] = set()
        self._publisher = node.create_publisher(Patient, topics.PATIENT, qos.LATCHED)

    def choose(self, person: int, frame: Frame | None) -> None:
        require(frame and person in frame.body_ids.tolist(), "that person is no longer in view")
        self.id, self._told_s, self._seen_s = person, -math.inf, time.monotonic()

    def follow(self, frame: Frame) -> None:
        if not self.id:
            return
        places_m = dict(zip(frame.body_ids.tolist(), body.pelvis(frame.positions_m), strict=True))
        now_s = time.monotonic()
        if self.id not in places_m and now_s - self._seen_s < _GONE_S:  # Tracking may resume under a new id.
            near = (p for p, at_m in places_m.items() if math.dist(at_m, self._place_m) < _SAME_PLACE_M)
            self.id = next((person for person in near if person not in self._others), self.id)
        if self.id in places_m and np.isfinite(places_m[self.id]).all():
            self._place_m, self._seen_s, self._others = places_m[self.id], now_s, set(places_m) - {self.id}
            if now_s - self._told_s > _REPEAT_S:
                self._tell(frame.stamp_s)
        elif now_s - self._seen_s > _GONE_S and not self.recording:
            self.id = 0
            self._tell(frame.stamp_s)

    def _tell(self, stamp_s: float) -> None:
        self._told_s, place_m = time.monotonic(), self._place_m.astype(float)
        self._publisher.publish(Patient(header=convert.header(stamp_s), id=self.id, position_m=place_m))
