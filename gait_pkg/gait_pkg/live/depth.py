"""Depth-only gait as images arrive."""

from __future__ import annotations

from collections import deque

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics
from core_pkg.pose import Pose
from gait_pkg.depth.analysis import NoFloorError, has_walked, person_of
from gait_pkg.depth.following import Follower, Trace
from gait_pkg.depth.scene import Scene, learn_scene, thin
from gait_pkg.depth.silhouettes import find_silhouettes
from gait_pkg.live.passes import PassCounter, Update
from gait_pkg.summary import summarise

SAMPLE_EVERY_S, SAMPLES = 0.5, 24
SETTLE_S = 2.0
_KEPT_FRAMES = 450
_JUMP_S = 3.0


class LiveDepthGait:
    def __init__(self, method: str = "") -> None:
        self._method = method
        self._follower = Follower(_KEPT_FRAMES)
        self._samples_m: deque[Floats] = deque(maxlen=SAMPLES)
        self._scene: Scene | None = None
        self._counters: dict[int, PassCounter] = {}
        self._stamp_s = self._sampled_s = -np.inf

    def push(
        self, stamp_s: float, depth_mm: Ints, camera: Intrinsics, pose: Pose | None
    ) -> list[tuple[int, Update]]:
        """`pose` is the camera's in the world, if it is calibrated."""
        if -_JUMP_S < stamp_s - self._stamp_s <= 0:
            return []
        found = self.finish() if abs(stamp_s - self._stamp_s) >= _JUMP_S else []
        self._stamp_s, depth_m = stamp_s, thin(depth_mm)
        if self._scene is None or abs(stamp_s - self._sampled_s) >= SAMPLE_EVERY_S:
            self._sampled_s = stamp_s
            self._samples_m.append(depth_m)
            self._scene = learn_scene(
                self._samples_m, camera, pose or (self._scene.pose if self._scene else None)
            )
            found += [update for trace in self._follower.traces for update in self._look(trace, final=False)]
        if self._scene.pose is None:
            raise NoFloorError("no floor is in view; tilt the camera down, or calibrate")
        ended = self._follower.add(stamp_s, find_silhouettes(depth_m, self._scene, self._scene.pose))
        return found + [update for trace in ended for update in self._look(trace, final=True)]

    def finish(self) -> list[tuple[int, Update]]:
        traces, self._follower.traces = self._follower.traces, []
        return [update for trace in traces for update in self._look(trace, final=True)]

    def _look(self, trace: Trace, *, final: bool) -> list[tuple[int, Update]]:
        counter, until_s = self._counters.setdefault(trace.id, PassCounter()), trace.stamps_s[-1] - SETTLE_S
        steps = person_of(trace, self._method).gait.steps if has_walked(trace) else ()
        settled = [step for step in steps if final or step.time_s < until_s]
        if final:
            del self._counters[trace.id]
        return [
            (trace.id, update) for update in counter.count(settled, summarise, np.inf if final else until_s)
        ]
