"""One host's recorder. It is given the time, on the host's steady clock, and knows nothing of ROS."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from core_pkg.errors import WalkwayError
from core_pkg.schema import require
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.recorder.catch_up import CatchUp
from recording_pkg.recorder.memory import Memory
from recording_pkg.recorder.part import LEAD_S, ORDER_FILE, Assignment, PartWriter
from recording_pkg.recorder.plan import Order
from recording_pkg.recorder.spool import Spool
from recording_pkg.study import records

TICK_S = 0.2  # Also how much a crash can lose.
_MEMORY_S = LEAD_S + 2 * TICK_S
_SETTLE_S, _LINGER_S = 0.5, 3.0  # After the stop: the least and the longest wait for late frames.
_LAG_RISE_S = 0.001  # Per frame, so that the usual lag follows a drift but not a stall.


class Recorder:
    """Memory reaches back two seconds from the last contact with the control PC, whenever that was."""

    def __init__(self, spool: Spool, now_s: float, skeleton_topics: Sequence[Topic] = ()) -> None:
        self.parts: dict[str, PartWriter] = {}
        self._spool, self._memory, self._finished = spool, Memory(), set[str]()
        self._born_s = self._contact_s = now_s
        self._lags_s: dict[Topic, float] = {}
        self._reached_s: dict[Topic, float] = {}  # When each newest frame would have come, with no backlog.
        for file in spool.root.glob(f"*/{ORDER_FILE}"):
            with suppress(WalkwayError):
                assignment = records.load(Assignment, file)
                self.parts[assignment.order.trial_id] = PartWriter(spool, assignment)
        self._catch_up = CatchUp(skeleton_topics, now_s) if self.parts and skeleton_topics else None

    @property
    def catching_up(self) -> bool:
        """It has started again in mid-trial, and wants the frames that the drivers have kept."""
        return self._catch_up is not None

    @property
    def problem(self) -> str:
        return next((part.problem for part in self.parts.values() if part.problem), "")

    def hear(self, topic: Topic, data: bytes, now_s: float) -> None:
        if self._catch_up:
            self._catch_up.add(topic, data, now_s)
            return
        self._memory.add(now_s, topic, data)
        if topic.kind == codec.SKELETONS and math.isfinite(stamp_s := codec.stamp_s(data)):
            self._lags_s[topic] = min(now_s - stamp_s, self._lags_s.get(topic, math.inf) + _LAG_RISE_S)
            self._reached_s[topic] = stamp_s + self._lags_s[topic]

    def hear_kept(self, topic: Topic, data: bytes, now_s: float) -> None:
        """A frame from a driver's backlog."""
        if self._catch_up:
            self._catch_up.add(topic, data, now_s, kept=True)

    def obey(self, orders: Sequence[Order], offset_s: float, now_s: float) -> None:
        """All current orders. An open-ended one that is no longer among them is over."""
        for order in orders:
            self.accept(order, offset_s)
        listed = {order.trial_id for order in orders}
        for trial_id, part in list(self.parts.items()):
            if trial_id not in listed and part.assignment.order.stop_s is None:
                self._finish(trial_id)
        self._contact_s = now_s

    def accept(self, order: Order, offset_s: float) -> None:
        require(abs(offset_s) < 2**32, "a clock offset is impossible")
        if part := self.parts.get(order.trial_id):
            overtaken = order.stop_s is None and part.assignment.order.stop_s is not None
            part.assignment = Assignment(part.assignment.order if overtaken else order, offset_s)
        elif order.trial_id not in self._finished and order.end_s > self._born_s + offset_s:
            self.parts[order.trial_id] = PartWriter(self._spool, Assignment(order, offset_s))

    def tick(self, now_s: float) -> None:
        if self._catch_up and not self._catch_up.is_over(now_s):
            return
        self._end_catch_up()
        for trial_id, part in list(self.parts.items()):
            order, offset_s = part.assignment.order, part.assignment.offset_s
            if now_s + offset_s >= order.start_s:
                part.write(self._memory)
            if self._has_all(order.end_s - offset_s, now_s):
                self._finish(trial_id)
        if not self.problem:
            self._memory.forget_before(self._contact_s - _MEMORY_S)

    def close(self) -> None:
        self._end_catch_up()
        for part in self.parts.values():
            part.write(self._memory)
            part.suspend()

    def _end_catch_up(self) -> None:
        catch_up, self._catch_up = self._catch_up, None
        for arrival_s, topic, data in catch_up.in_order() if catch_up else ():
            self.hear(topic, data, arrival_s)

    def _has_all(self, stop_s: float, now_s: float) -> bool:
        reached_s = min([now_s, *self._reached_s.values()])
        return reached_s > stop_s + _SETTLE_S or now_s > stop_s + _LINGER_S

    def _finish(self, trial_id: str) -> None:
        self._end_catch_up()
        part = self.parts.pop(trial_id)
        part.write(self._memory)
        part.finish()
        self._finished.add(trial_id)
