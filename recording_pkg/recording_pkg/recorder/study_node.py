"""The study node, on the control PC: it starts and stops trials, and collects them into the study folder."""

from __future__ import annotations

import json
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.qos import QoSProfile, ReliabilityPolicy

from core_pkg import topics
from core_pkg.errors import WalkwayError
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode, run
from msgs_pkg.msg import Cue, PartState, RecorderState, RecordOrders, StudyState, TrialState
from msgs_pkg.srv import CollectTrial, DecideTrial, StartTrial, StopTrial
from recording_pkg.recorder import plan
from recording_pkg.recorder.desk import Desk
from recording_pkg.recorder.remote import SILENT_S, RemoteRecorder, order_message
from recording_pkg.recorder.steady import SteadyClock
from recording_pkg.study import Study, Trial

_TICK_S = 0.2
_HEARTBEATS = QoSProfile(depth=64, reliability=ReliabilityPolicy.BEST_EFFORT)


class StudyNode(RigNode):
    def __init__(self) -> None:
        super().__init__("study")
        hosts, study = plan.hosts(self.rig), Study(self.rig.resolve(self.rig.study))
        self._desk = desk = Desk(study, hosts, self.rig.resolve(self.rig.recorder.spool))
        self._study_root, self._steady_clock = study.root, SteadyClock(self.now_s)
        for problem in study.unreadable.values():
            self.get_logger().warning(problem)
        self._remotes = {host: RemoteRecorder(self, host) for host in hosts}
        self._born_s, self._told_s = time.monotonic(), 0.0
        self._told: object = None
        self._orders = self.create_publisher(RecordOrders, plan.ORDERS, qos.SENSOR)
        self._states = self.create_publisher(StudyState, plan.STUDY, qos.LATCHED)
        self._cues = self.create_publisher(Cue, topics.CUE, qos.LATCHED)
        self.listen(RecorderState, plan.HEARTBEAT.name, self._on_heartbeat, _HEARTBEATS)
        self._offer(StartTrial, plan.START, self._start)
        self._offer(
            StopTrial, plan.STOP, lambda asked: desk.stop(asked.trial_id, asked.stop_s, self._time_s())
        )
        self._offer(DecideTrial, plan.DECIDE, lambda asked: desk.decide(asked.trial_id, asked.keep))
        self._offer(CollectTrial, plan.COLLECT, lambda asked: desk.collect_again(asked.trial_id))
        self.every(_TICK_S, self._announce)
        self.every(_TICK_S, self._tick)

    def statuses(self) -> list[DiagnosticStatus]:
        faults = self._faults()
        return [
            convert.status("study", convert.WARN if faults else convert.OK, faults or "all recorders answer")
        ]

    def close(self) -> None:
        for remote in self._remotes.values():
            remote.closed = True
        self._desk.stop_all(self._time_s())
        self._announce()
        self._desk.close()

    def _time_s(self) -> float:
        """The PC's time, except that setting the clock moves no trial that is under way."""
        if not self._desk.busy:
            moved_s = self._steady_clock.catch_up()
            for remote in self._remotes.values():
                remote.follow_our_clock(moved_s)
        return self._steady_clock.now_s()

    def _faults(self) -> str:
        faults = {
            h: r.state.problem if r.heard else "its recorder is silent" for h, r in self._remotes.items()
        }
        return "; ".join(f"{host}: {fault}" for host, fault in faults.items() if fault)

    def _offer(self, kind: type, name: str, serve: Callable[[Any], Trial]) -> None:
        def guarded(request: Any, response: Any) -> Any:
            try:
                response.trial = self._describe(serve(request))
                self._announce()
                response.success, response.message = True, self._faults()
            except (WalkwayError, OSError, ValueError) as error:
                response.message = str(error)
            return response

        self.create_service(kind, name, guarded)

    def _start(self, request: Any) -> Trial:
        trial = self._desk.start(request, self._time_s())
        if cue := trial.cue:
            settings = json.dumps(cue.settings)
            self._cues.publish(
                Cue(header=convert.header(cue.stamp_s), protocol=cue.protocol, settings_json=settings)
            )
        return trial

    def _on_heartbeat(self, state: RecorderState) -> None:
        if state.host == plan.CONTROL_HOST:  # Its trials need room in the study folder too.
            state.free_bytes = min(state.free_bytes, _free_bytes(self._study_root))
        if state.host in self._remotes:
            self._remotes[state.host].hear(state, self._time_s())

    def _tick(self) -> None:
        heard = {host: remote for host, remote in self._remotes.items() if remote.heard}
        if len(heard) == len(self._remotes) or time.monotonic() - self._born_s > 2 * SILENT_S:
            self._desk.tick(self._time_s(), heard)

    def _announce(self) -> None:
        offsets_s = {host: r.offset_s for host, r in self._remotes.items() if r.offset_s is not None}
        orders = RecordOrders(orders=list(map(order_message, self._desk.orders())), hosts=list(offsets_s))
        orders.offsets_s = list(offsets_s.values())
        self._orders.publish(orders)
        state = StudyState(trials=list(map(self._describe, self._desk.shown())))
        state.silent_hosts = [host for host, remote in self._remotes.items() if not remote.heard]
        state.recorders = [remote.state for remote in self._remotes.values() if remote.heard]
        if (gist := (state.trials, self._faults())) != self._told or time.monotonic() - self._told_s > 1:
            state.header = convert.header(self.now_s(), "")
            self._states.publish(state)
            self._told, self._told_s = gist, time.monotonic()

    def _describe(self, trial: Trial) -> TrialState:
        same = ("id", "project", "subject", "visit", "number", "protocol", "start_s", "state", "decision")
        state = TrialState(folder=str(trial.folder), **{name: getattr(trial, name) for name in same})
        state.stop_s, state.cue_s, state.problems = (
            trial.stop_s or 0.0,
            trial.cue_s or 0.0,
            list(trial.problems),
        )
        state.parts = [PartState(host=part.host, state=part.state) for part in trial.parts]
        state.progress = float(trial.state in ("complete", "partial"))
        if (collection := self._desk.collection) and collection.trial.id == trial.id:
            state.state, state.progress = "collecting", collection.progress
            for part in state.parts:
                part.copied_bytes, part.total_bytes = collection.bytes[part.host]
        return state


def _free_bytes(folder: Path) -> int:
    """The folder need not exist yet."""
    for existing in (folder, *folder.parents):
        with suppress(OSError):
            return shutil.disk_usage(existing).free
    return 0


def main() -> None:
    run(StudyNode)


if __name__ == "__main__":
    main()
