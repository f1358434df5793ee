"""The study node's services and state, for any program that runs trials."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import rclpy
from rclpy.node import Node

from core_pkg.errors import WalkwayError
from core_pkg.ros import qos
from core_pkg.ros.node import bare_node, make_executor
from msgs_pkg.msg import StudyState, TrialState
from msgs_pkg.srv import CollectTrial, DecideTrial, StartTrial, StopTrial
from recording_pkg.recorder import plan
from recording_pkg.study.names import clean

_SERVICES = {
    StartTrial: plan.START,
    StopTrial: plan.STOP,
    DecideTrial: plan.DECIDE,
    CollectTrial: plan.COLLECT,
}
_FAREWELL_S = 2.0  # A study node that has left the graph was ended, and did not crash.


class LabSilentError(WalkwayError):
    """The study node does not answer."""


class StudyClient:
    """Calls block, and raise WalkwayError when refused. An empty trial id means the latest trial.

    Another thread must spin `node`, or else `spin` must do so once each time it is called. With
    `silence_s`, a study node that was heard and then falls silent is waited for no longer than that.
    """

    def __init__(
        self,
        node: Node,
        spin: Callable[[], object] | None = None,
        timeout_s: float = 30.0,
        silence_s: float | None = None,
    ) -> None:
        self.node, self._silence_s, self._heard_s = node, silence_s, 0.0
        self.state: StudyState | None = None
        self._spin, self._timeout_s = spin or (lambda: time.sleep(0.02)), timeout_s
        self._clients = {kind: node.create_client(kind, name) for kind, name in _SERVICES.items()}
        node.create_subscription(StudyState, plan.STUDY, self._on_state, qos.LATCHED)

    def trial(self, trial_id: str = "") -> TrialState | None:
        """As last heard."""
        trials = self.state.trials if self.state else []
        return next((trial for trial in reversed(trials) if trial_id in ("", trial.id)), None)

    def start(
        self,
        project: str,
        subject: str,
        visit: str = "",
        *,
        protocol: str = "",
        settings: Mapping[str, Any] | None = None,
        start_s: float = 0.0,
        cue_delay_s: float | None = None,
    ) -> TrialState:
        """With a protocol or a `cue_delay_s`, the study node publishes the start cue."""
        return self._call(
            StartTrial,
            project=clean(project, "project"),
            subject=clean(subject, "subject"),
            visit=visit.strip() and clean(visit, "visit"),
            protocol=protocol.strip() and clean(protocol, "protocol"),
            settings_json=json.dumps(dict(settings or {})),
            start_s=float(start_s),
            cue=cue_delay_s is not None,
            cue_delay_s=float(cue_delay_s or 0),
        )

    def stop(self, trial_id: str = "", stop_s: float = 0.0) -> TrialState:
        return self._call(StopTrial, trial_id=trial_id, stop_s=float(stop_s))

    def decide(self, trial_id: str = "", *, keep: bool) -> TrialState:
        return self._call(DecideTrial, trial_id=trial_id, keep=keep)

    def collect(self, trial_id: str = "") -> TrialState:
        return self._call(CollectTrial, trial_id=trial_id)

    def faults(self) -> list[str]:
        """Why a trial that started now would not be complete."""
        if self.state is None:
            return ["the study node is silent"]
        silent = [f"the recorder on {host} is silent" for host in self.state.silent_hosts]
        return silent + [f"the recorder on {r.host}: {r.problem}" for r in self.state.recorders if r.problem]

    def low_disks(self) -> list[str]:
        """A trial can start on these, but a long one may not fit."""
        recorders = self.state.recorders if self.state else []
        return [
            f"the disk of {recorder.host} is nearly full: {recorder.free_bytes / 1e6:.0f} MB are free"
            for recorder in recorders
            if recorder.free_bytes < plan.LOW_DISK_BYTES
        ]

    def require_lab(self) -> None:
        """Raises LabSilentError once the study node has been silent for `silence_s`."""
        if self.state is None or self._silence_s is None:
            return
        silent_s = time.monotonic() - self._heard_s
        if silent_s > self._silence_s or (
            silent_s > _FAREWELL_S and not self.node.count_publishers(plan.STUDY)
        ):
            raise LabSilentError("the study node has stopped answering")

    def wait_for_recorders(self, timeout_s: float = 30.0) -> list[str]:
        """Until every recorder hears its sensors. Returns the faults that are left."""
        self._wait(lambda: self.state)
        deadline_s = time.monotonic() + timeout_s
        while self.faults() and time.monotonic() < deadline_s:
            self._spin()
        return self.faults()

    def wait_until_collected(
        self, trial_id: str = "", on_progress: Callable[[TrialState], None] = lambda _: None
    ) -> TrialState:
        """Until the trial is complete or partial. It waits as long as the study node is heard."""
        self._wait(partial(self._is_newer_than, self.state))  # An answer may have overtaken this one.
        while True:
            self._wait(partial(self._is_newer_than, self.state))
            if (trial := self.trial(trial_id)) is None:
                raise WalkwayError("the study node no longer has that trial in hand")
            on_progress(trial)
            if trial.state in ("complete", "partial"):
                return trial

    def _on_state(self, state: StudyState) -> None:
        self._heard_s = time.monotonic()
        self.state = state

    def _is_newer_than(self, state: StudyState | None) -> bool:
        return self.state is not state

    def _call(self, kind: Any, **fields: object) -> TrialState:
        self._wait(self._clients[kind].service_is_ready)
        future = self._clients[kind].call_async(kind.Request(**fields))
        self._wait(future.done)
        if not future.result().success:
            raise WalkwayError(future.result().message)
        return future.result().trial

    def _wait(self, condition: Callable[[], object]) -> None:
        deadline_s = time.monotonic() + self._timeout_s
        while not condition():
            if time.monotonic() > deadline_s:
                raise LabSilentError(
                    "the study node does not answer. Is the lab running, in this ROS domain?"
                )
            self.require_lab()
            self._spin()


@contextmanager
def connect(timeout_s: float = 30.0, silence_s: float | None = None) -> Iterator[StudyClient]:
    """A client with a node and thread of its own, in the ROS domain of the environment."""
    context, done = rclpy.Context(), threading.Event()
    context.init(args=[])
    node = bare_node("study_client", context=context)
    client, executor = StudyClient(node, timeout_s=timeout_s, silence_s=silence_s), make_executor(context)
    executor.add_node(node)

    def spin() -> None:
        while not done.is_set():
            executor.spin_once(timeout_sec=0.1)

    thread = threading.Thread(target=spin, daemon=True)
    thread.start()
    try:
        yield client
    finally:
        done.set()
        thread.join()
        executor.shutdown()
        node.destroy_node()
        context.shutdown()
