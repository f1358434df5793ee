"""Runs the lab through its services, as an operator would."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

import rclpy

from core_pkg import topics
from core_pkg.errors import WalkwayError
from core_pkg.ros import qos
from core_pkg.ros.node import bare_node, make_executor
from core_pkg.ros.time_limit import limited_start
from msgs_pkg.msg import Skeletons
from msgs_pkg.srv import Calibrate
from recording_pkg.recorder.client import StudyClient
from walkway_pkg.lab.supervisor import Supervisor

_PATIENCE_S = 180.0
_CUE_DELAY_S = 0.7


class Conductor:
    def __init__(self, lab: Supervisor) -> None:
        self._lab, self._context = lab, rclpy.Context()
        lab.check()  # The nodes start sooner before this process has threads of DDS.
        with limited_start():
            self._context.init(args=[])
            self._node = bare_node("demo", context=self._context)
        self._executor = make_executor(self._context)
        self._executor.add_node(self._node)
        self._study = StudyClient(self._node, self._spin, _PATIENCE_S)

    def close(self) -> None:
        self._executor.shutdown()
        self._node.destroy_node()
        self._context.shutdown()

    def wait_for_sensors(self) -> None:
        if faults := self._study.wait_for_recorders(_PATIENCE_S):
            raise WalkwayError("; ".join(faults))

    def calibrate(self) -> None:
        client = self._node.create_client(Calibrate, topics.CALIBRATE)
        self._wait(client.service_is_ready, "the calibration node")
        answer = client.call_async(Calibrate.Request(method="markers", duration_s=_PATIENCE_S / 2))
        self._wait(answer.done, "the calibration")
        if not answer.result().success:
            raise WalkwayError(answer.result().message)

    def record(self, duration_s: float) -> Path:
        """Returns the trial's folder."""
        fused: list[Skeletons] = []
        watch = self._node.create_subscription(Skeletons, topics.FUSED_SKELETONS, fused.append, qos.SENSOR)
        self._wait(lambda: fused, "the fusion node")
        self._node.destroy_subscription(watch)
        trial = self._study.start("demo", "simulated", cue_delay_s=_CUE_DELAY_S)
        self._study.stop(trial.id, trial.cue_s + duration_s)
        return Path(self._study.wait_until_collected(trial.id).folder)

    def _spin(self) -> None:
        self._lab.check()
        self._executor.spin_once(timeout_sec=0.05)

    def _wait(self, condition: Callable[[], object], what: str) -> None:
        deadline_s = time.monotonic() + _PATIENCE_S
        while not condition():
            if time.monotonic() > deadline_s:
                raise WalkwayError(f"no answer from {what} within {_PATIENCE_S:g} s")
            self._spin()
