"""The walk as it stands now: who is in view, their footprints and their figures."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable

import numpy as np

from core_pkg import messages, topics
from core_pkg.arrays import Floats
from core_pkg.ros import qos
from core_pkg.ros.frames import listen_to_frames
from core_pkg.ros.node import RigNode
from core_pkg.skeletons import Frame
from msgs_pkg.msg import Cue, GaitSummary, Step

_MAX_FOOTPRINTS = 60
_STALE_S = 1.0
_JUMP_S = 1.0


class Watch:
    """A new cue, or time that goes back, wipes the floor. Other threads may read it."""

    def __init__(self, node: RigNode, on_frame: Callable[[Frame], None] = lambda _: None) -> None:
        self.steps: deque[Step] = deque(maxlen=_MAX_FOOTPRINTS)
        self.summaries: dict[int, GaitSummary] = {}  # By person; the latest comes last.
        self._frame: Frame | None = None
        self._heard_s, self._on_frame = -math.inf, on_frame
        listen_to_frames(node, topics.FUSED_SKELETONS, self._on_skeletons)
        node.listen(Step, topics.STEPS, self._on_step, qos.RELIABLE)
        node.listen(GaitSummary, topics.SUMMARY, self._on_summary, qos.RELIABLE)
        node.listen(Cue, topics.CUE, lambda _: self.wipe(), qos.RELIABLE)

    @property
    def frame(self) -> Frame | None:
        return self._frame if time.monotonic() - self._heard_s < _STALE_S else None

    def people(self) -> dict[int, Floats]:
        frame = self.frame
        pairs = zip(frame.body_ids.tolist(), frame.positions_m, strict=True) if frame else ()
        return {person: joints_m for person, joints_m in pairs if np.isfinite(joints_m).all(axis=1).any()}

    def wipe(self) -> None:
        self.steps.clear()
        self.summaries = {}

    def _on_skeletons(self, frame: Frame, frame_id: str) -> None:
        if frame_id != topics.WORLD_FRAME:
            raise messages.MessageError(f"skeletons in the unknown frame `{frame_id}`")
        if self._frame and frame.stamp_s < self._frame.stamp_s - _JUMP_S:
            self.wipe()
        self._frame, self._heard_s = frame, time.monotonic()
        self._on_frame(frame)

    def _on_step(self, step: Step) -> None:
        if np.isfinite([*step.position_m, step.heading_rad]).all():
            self.steps.append(step)

    def _on_summary(self, summary: GaitSummary) -> None:
        if summary.used_steps:
            others = {person: old for person, old in self.summaries.items() if person != summary.person_id}
            self.summaries = dict(list(others.items())[-5:]) | {summary.person_id: summary}
