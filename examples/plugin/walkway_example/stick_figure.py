"""A driver back end. A real one would read its device where this one makes up a pose."""

import time
from collections.abc import Set
from dataclasses import dataclass

import numpy as np

from core_pkg import joints, schema
from core_pkg.driver import Capture
from core_pkg.rig import Rig, Sensor
from core_pkg.skeletons import Frame

PERIOD_S = 1 / 30
# x and y in optical axes: right and down.
FIGURE_M = {
    joints.HEAD: (0, -0.7),
    joints.SPINE_BASE: (0, 0),
    joints.ANKLE_LEFT: (0.1, 0.85),
    joints.ANKLE_RIGHT: (-0.1, 0.85),
}


@dataclass(frozen=True)
class Settings:
    distance_m: float = 2.5


class StickFigure:
    """Somebody who stands still in front of the sensor."""

    latency_s = 0.0

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self._settings = schema.build(Settings, sensor.settings, f"{sensor.name}.settings")
        self._due_s = 0.0

    def open(self) -> None:
        self._due_s = time.monotonic()

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        time.sleep(min(max(self._due_s - time.monotonic(), 0), timeout_s))
        if time.monotonic() < self._due_s:
            return None
        stamp_s, self._due_s = self._due_s, self._due_s + PERIOD_S
        positions_m = np.full((1, joints.COUNT, 3), np.nan)
        for joint, (x, y) in FIGURE_M.items():
            positions_m[0, joint] = x, y, self._settings.distance_m
        states = (np.isfinite(positions_m[..., 0]) * joints.TRACKED).astype(np.uint8)
        return Capture(stamp_s, Frame(stamp_s, np.array([1]), positions_m, states))

    def close(self) -> None:
        pass
