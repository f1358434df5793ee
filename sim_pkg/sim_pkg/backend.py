"""The simulator as a driver back end. Every process computes the same scene from the clock and the cues."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Set
from dataclasses import replace

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.driver import Capture
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import KINECT_V2
from core_pkg.skeletons import Frame
from sim_pkg.kinect import Tracker, generator, positions
from sim_pkg.render import Renderer
from sim_pkg.scene import Scene, Tripod

_AHEAD_S = 0.5  # Frames are computed in blocks, which costs little more than a single one.
_BEHIND_S = 5.0  # A reader that falls farther behind loses frames.
_IMAGES_BEHIND_S = 0.15  # One that falls this far gets skeletons alone until it has caught up.


class SimBackend:
    """A virtual Kinect that watches the walker of the rig's `simulation`."""

    sensor_model = KINECT_V2

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        self._scene, self._markers = Scene.of(rig), rig.markers
        self._tripod = tripod = Tripod.of(sensor, self._scene)
        # The walker's time goes on evenly when this PC's clock is set.
        self._epoch_s = max(time.time() - time.monotonic() for _ in range(3))
        self._people = self._scene.motions(rig)
        self._duration_s = max(person.end_s for person in self._people)
        self._tracker = Tracker(tripod.model, sensor.name, self._scene.seed, self._scene.furniture)
        self._renderer = Renderer(self._scene, rig.markers, tripod)
        self._rng = generator(self._scene.seed, sensor.name, "device")
        self._booted_s = self._now_s() - self._rng.uniform(10, 1000)
        self._cue_s = math.inf
        self._first_cue_s = self._now_s() if self._scene.loop else math.inf
        self._queue: deque[tuple[float, Frame, Floats, Pose]] = deque()
        self._planned_s = self._read_s = -math.inf
        self._exposures = 0
        self.latency_s = tripod.model.latency_s

    def open(self) -> None:
        self._planned_s = self._read_s = self._now_s()

    def close(self) -> None:
        self._queue.clear()

    def cue(self, stamp_s: float) -> None:
        """Put the walker back at the start, to set off at this true time."""
        if self._scene.loop or stamp_s == self._cue_s:
            return
        if self._cue_s < self._read_s:
            self._tracker.lose_everyone(self._read_s)
        self._cue_s, self._first_cue_s = stamp_s, min(stamp_s, self._first_cue_s)
        self._queue.clear()
        self._planned_s = self._read_s

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        now_s = self._now_s()
        if self._planned_s < now_s - _BEHIND_S:
            self.close()
            self.open()
        while not self._queue and self._planned_s < now_s + timeout_s:
            self._plan()
        wait_s = self._queue[0][0] + self.latency_s - self._now_s() if self._queue else math.inf
        time.sleep(max(min(wait_s, timeout_s), 0))
        if wait_s > timeout_s:
            return None
        return self._capture(*self._queue.popleft(), images if wait_s > -_IMAGES_BEHIND_S else set())

    def _now_s(self) -> float:
        return self._epoch_s + time.monotonic() - self._tripod.settings.host_clock_error_s

    def _plan(self) -> None:
        times_s = self._tracker.frame_times(self._planned_s, self._planned_s + _AHEAD_S)
        self._planned_s += _AHEAD_S
        ticks, self._exposures = self._exposures + np.arange(len(times_s)), self._exposures + len(times_s)
        times_s = times_s[self._tripod.delivers(ticks, times_s - self._first_cue_s)]
        if len(times_s):
            pose = self._tripod.pose_at(times_s[0] - self._first_cue_s)
            people_m = positions(self._people, self._walk_times(times_s))
            frames = self._tracker.track(times_s, people_m, pose).frames()
            self._queue.extend((t, frames[i], people_m[:, i], pose) for i, t in enumerate(times_s.tolist()))

    def _walk_times(self, times_s: Floats) -> Floats:
        return times_s % self._duration_s if self._scene.loop else times_s - self._cue_s

    def _capture(
        self, time_s: float, frame: Frame, people_m: Floats, pose: Pose, images: Set[str]
    ) -> Capture:
        self._read_s, settings = time_s + 1e-4, self._tripod.settings
        running_s = (time_s - self._booted_s) * (1 + 1e-6 * settings.device_drift_ppm)
        capture = Capture(stamp_s := float(self._tripod.model.stamps(np.array(running_s))))
        if images:
            if not np.array_equal(pose.matrix, self._renderer.pose.matrix):
                self._renderer = Renderer(self._scene, self._markers, self._tripod, pose)
            bias_m = float(self._tracker.interference_m(np.array(time_s)))
            capture = self._renderer.capture(stamp_s, people_m, images, bias_m)
        delay_s = self.latency_s * (1 + self._rng.exponential(0.02))
        waited_s = max(self._now_s() - time_s - delay_s, 0.0)
        arrived_s = time.time() - waited_s
        return replace(capture, skeletons=replace(frame, stamp_s=stamp_s), arrived_s=arrived_s)
