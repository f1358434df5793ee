"""The recorder node: one per host, the control PC included."""

from __future__ import annotations

import math
import shutil
import time
from array import array
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.serialization import serialize_message

from core_pkg import topics
from core_pkg.errors import OutputError, WalkwayError
from core_pkg.ros import backlog, convert, qos
from core_pkg.ros.node import RigNode, named_by, run
from core_pkg.schema import require, suggest
from msgs_pkg.msg import ClockOffsets, RecorderState, RecordOrder, RecordOrders, Skeletons
from msgs_pkg.srv import ListPart, ReadPart, ReleasePart
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.recorder import plan
from recording_pkg.recorder.recorder import TICK_S, Recorder
from recording_pkg.recorder.spool import Spool
from recording_pkg.recorder.steady import Setting, SteadyClock

_SILENT_S = 1.5


class RecorderNode(RigNode):
    def __init__(self, host: str) -> None:
        super().__init__(plan.node_name(host))
        hosts = plan.hosts(self.rig)
        require(host in hosts, f"the rig has no host `{host}`; {suggest(host, hosts)}")
        self._host, self._spool = host, Spool(self.rig.resolve(self.rig.recorder.spool) / host)
        try:
            self._spool.root.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError(f"{self._spool.root}: cannot write: {error.strerror}") from error
        self._heard_s = dict.fromkeys(hosts[host], -math.inf)
        self._steady_clock = SteadyClock(self.now_s, self._on_clock_set)
        skeletons = {sensor: Topic(topics.skeletons(sensor), codec.SKELETONS) for sensor in hosts[host]}
        self._recorder = Recorder(self._spool, self._steady_clock.now_s(), list(skeletons.values()))
        self._backlogs = [
            self.listen(
                Skeletons, backlog.topic(sensor), partial(self._hear_kept, topic), backlog.QOS, raw=True
            )
            for sensor, topic in skeletons.items()
            if self._recorder.catching_up
        ]
        for topic in plan.recorded_topics(self.rig, host):
            self.listen(_type_of(topic), topic.name, partial(self._hear, topic), _profile(topic), raw=True)
        self.listen(RecordOrders, plan.ORDERS, self._on_orders, qos.SENSOR)
        self._heartbeats = self.create_publisher(RecorderState, plan.HEARTBEAT.name, qos.SENSOR)
        self._offer(ListPart, "list", self._list)
        self._offer(ReadPart, "read", self._read)
        self._offer(ReleasePart, "release", self._release)
        self.every(TICK_S, self._tick)
        codec.store()  # It takes a moment, which is better spent while DDS finds the others than in mid-walk.

    def statuses(self) -> list[DiagnosticStatus]:
        free_mib = self._free_bytes() >> 20
        level, text = convert.OK, "recording" if self._recorder.parts else "ready"
        if problem := self._problem():
            level, text = convert.ERROR if self._recorder.problem else convert.WARN, problem
        elif free_mib < plan.LOW_DISK_BYTES >> 20:
            level, text = convert.WARN, f"only {free_mib} MiB are free in {self._spool.root}"
        return [convert.status(self.get_name(), level, text, {"host": self._host, "free_mib": free_mib})]

    def close(self) -> None:
        self._recorder.close()
        self._spool.close()

    def _hear(self, topic: Topic, data: bytes) -> None:
        self._recorder.hear(topic, data, self._steady_clock.now_s())
        if (sensor := topic.name.split("/")[1]) in self._heard_s and not topic.latched:
            self._heard_s[sensor] = time.monotonic()

    def _hear_kept(self, topic: Topic, data: bytes) -> None:
        self._recorder.hear_kept(topic, data, self._steady_clock.now_s())

    def _on_clock_set(self, setting: Setting) -> None:
        # With an empty list of numbers, rclpy would add stray bytes that no reader accepts.
        message = ClockOffsets(sensors=["before", "after"], uncertainties_s=[0.0, 0.0])
        message.offsets_s = [-setting.lead_before_s, -setting.lead_after_s]
        self._recorder.hear(plan.CLOCK_SET, serialize_message(message), setting.time_s)

    def _problem(self) -> str:
        silent = [
            sensor for sensor, heard_s in self._heard_s.items() if time.monotonic() - heard_s > _SILENT_S
        ]
        return self._recorder.problem or f"it hears no frames from {', '.join(silent)}" * bool(silent)

    def _on_orders(self, message: RecordOrders) -> None:
        offsets_s = dict(zip(message.hosts, message.offsets_s, strict=True))
        if self._host in offsets_s:
            orders = [_order(order) for order in message.orders]
            self._recorder.obey(orders, offsets_s[self._host], self._steady_clock.now_s())

    def _tick(self) -> None:
        state = RecorderState(host=self._host, recording=list(self._recorder.parts))
        state.free_bytes, state.problem = self._free_bytes(), self._problem()
        state.header = convert.header(now_s := self._steady_clock.now_s(), "")
        self._heartbeats.publish(state)
        self._recorder.hear(plan.HEARTBEAT, serialize_message(state), now_s)
        self._recorder.tick(now_s)
        while self._backlogs and not self._recorder.catching_up:
            self.destroy_subscription(self._backlogs.pop())

    def _free_bytes(self) -> int:
        return shutil.disk_usage(self._spool.root).free if self._spool.root.is_dir() else 0

    def _offer(self, kind: type, verb: str, serve: Callable[[Any, Any], None]) -> None:
        def guarded(request: Any, response: Any) -> Any:
            try:
                serve(request, response)
            except (WalkwayError, OSError, ValueError) as error:
                response.error = str(error)
            return response

        self.create_service(kind, plan.service(self._host, verb), guarded)

    def _list(self, request: Any, response: Any) -> None:
        order = _order(request.order)
        require(order.stop_s is not None, "the trial has not been stopped")
        self._recorder.accept(order, request.offset_s)
        if order.trial_id not in self._recorder.parts:
            segments = self._spool.listing(order.trial_id)
            response.ready = segments is not None
            if segments:
                response.names, response.sizes, response.sha256 = map(list, zip(*segments, strict=True))

    def _read(self, request: Any, response: Any) -> None:
        response.data = array("B", self._spool.read(request.trial_id, request.name, request.offset))

    def _release(self, request: Any, _: Any) -> None:
        require(request.trial_id not in self._recorder.parts, "the part is still being recorded")
        self._spool.release(request.trial_id, dict(zip(request.names, request.sha256, strict=True)))


def _order(message: RecordOrder) -> plan.Order:
    return plan.Order(message.trial_id, message.start_s, message.stop_s or None)


def _type_of(topic: Topic) -> Any:
    package, _, name = topic.kind.split("/")
    return getattr(import_module(f"{package}.msg"), name)


def _profile(topic: Topic) -> Any:
    if topic.name == topics.TF_STATIC:
        return qos.TF_LISTENER
    return qos.LATCHED if topic.latched and topic.name != topics.CUE else qos.RELIABLE  # Any client may cue.


def main() -> None:
    run(lambda: named_by("host", lambda host: RecorderNode(host[:63] or plan.CONTROL_HOST)))


if __name__ == "__main__":
    main()
