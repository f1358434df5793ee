"""A trial from Start to its result. The study node holds the state, so no page has to stay open."""

from __future__ import annotations

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from core_pkg import body, messages, plugins, topics
from core_pkg.errors import WalkwayError
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.schema import require
from core_pkg.skeletons import Frame
from msgs_pkg.msg import ProtocolResult
from recording_pkg.recorder.client import StudyClient
from recording_pkg.recorder.plan import CUE_DELAY_S
from recording_pkg.study import Trial
from walkway_pkg.console.headline import Headline, headline
from walkway_pkg.console.results import Results

ONE_PASS, FREE_WALK = "", "free walk"
_RUN_OUT_S = 1.5  # Recorded past the finish line, for the last step to land.
_NEAR_END_M = 1.0
_LOST_S = 1.0
_SILENT_S = 4.0


@dataclass(frozen=True)
class Start:
    project: str
    subject: str
    visit: str = ""
    test: str = ONE_PASS
    birth_year: str = ""
    sex: str = ""


class Trials:
    def __init__(self, node: RigNode, results: Results) -> None:
        self.client = StudyClient(node, timeout_s=15)
        self.tests = [*plugins.installed("protocols"), ONE_PASS, FREE_WALK]
        self._node, self._results = node, results
        self._starting, self._stopper, self._analyst = (
            threading.Lock(),
            ThreadPoolExecutor(1),
            ThreadPoolExecutor(1),
        )
        self._one_pass_id = self._finished_id = ""
        self._walkers: dict[int, tuple[float, float, float]] = {}  # First x, last x, last stamp.
        self._analysis: tuple[tuple[str, str], Future[Headline | None]] | None = None
        node.listen(ProtocolResult, topics.PROTOCOL, self._on_protocol_result, qos.RELIABLE)
        node.every(0.2, self._analyse_latest)

    @property
    def recording(self) -> Any:
        trial = self.client.trial()
        return trial if trial and trial.state == "recording" else None

    def start(self, asked: Start) -> Any:
        require(asked.test in self.tests, f"there is no test `{asked.test[:40]}`")
        gait, protocol = self._node.rig.gait, "" if asked.test == FREE_WALK else asked.test
        with self._starting:
            self._results.study.add_subject(asked.project, asked.subject, asked.birth_year, asked.sex)
            trial = self.client.start(
                asked.project,
                asked.subject,
                asked.visit,
                protocol=protocol,
                settings=gait.protocol_settings if protocol and protocol == gait.protocol.lower() else None,
                cue_delay_s=CUE_DELAY_S,
            )
            self._one_pass_id, self._walkers = trial.id if asked.test == ONE_PASS else "", {}
        return trial

    def follow(self, frame: Frame, patient_id: int) -> None:
        """A single pass ends at the far line, or where the sensors lose the walker just before it."""
        trial, length_m = self.recording, self._node.rig.walkway.length_m
        if not trial or trial.id != self._one_pass_id or frame.stamp_s < trial.cue_s + _LOST_S:
            return
        for person, x_m in zip(frame.body_ids.tolist(), body.pelvis(frame.positions_m)[:, 0], strict=True):
            if abs(x_m) < 1e3:
                self._walkers[person] = self._walkers.get(person, [x_m])[0], x_m, frame.stamp_s
        for person, (first_m, last_m, last_s) in self._walkers.items():
            reach_m = _NEAR_END_M if frame.stamp_s - last_s > _LOST_S else 0.0
            arrived = last_m > length_m - reach_m and last_m - first_m > _NEAR_END_M
            if arrived and (person == patient_id or patient_id not in self._walkers):
                self._finish(trial)

    def faults(self) -> list[str]:
        state = self.client.state
        if state and self._node.now_s() - messages.seconds(state.header.stamp) > _SILENT_S:
            return ["the study node is silent"]
        return [*self.client.faults(), *self.client.low_disks()]

    def describe(self) -> dict[str, Any] | None:
        if (trial := self.client.trial()) is None:
            return None
        same = (
            "id",
            "project",
            "subject",
            "visit",
            "number",
            "protocol",
            "state",
            "decision",
            "cue_s",
            "stop_s",
        )
        found = {name: getattr(trial, name) for name in same} | {
            "problems": list(trial.problems),
            "result": None,
        }
        if (analysis := self._analysis) and analysis[0] == (trial.id, trial.state) and analysis[1].done():
            result = analysis[1].result()
            found["result"] = result and asdict(result)
        return found

    def _on_protocol_result(self, result: ProtocolResult) -> None:
        trial = self.recording
        if (
            trial
            and trial.protocol.lower() == result.protocol.lower()
            and messages.seconds(result.header.stamp) > trial.cue_s
        ):
            self._finish(trial)

    def _finish(self, trial: Any) -> None:
        if trial.id != self._finished_id and not trial.stop_s:
            self._finished_id = trial.id
            self._stopper.submit(self._stop, trial.id)  # The call blocks, and this thread must answer it.

    def _stop(self, trial_id: str) -> None:
        try:
            self.client.stop(trial_id, self._node.now_s() + _RUN_OUT_S)
        except WalkwayError as error:
            self._node.get_logger().error(f"the finish line could not stop the trial: {error}")

    def _analyse_latest(self) -> None:
        trial = self.client.trial()
        if trial is None or trial.state not in ("complete", "partial"):
            self._analysis = None
        elif self._analysis is None or self._analysis[0] != (trial.id, trial.state):
            self._analysis = (trial.id, trial.state), self._analyst.submit(self._analyse, Path(trial.folder))

    def _analyse(self, folder: Path) -> Headline | None:
        try:
            self._results.ensure(trial := Trial.load(folder))
        except (WalkwayError, OSError) as error:
            return Headline.failed(f"the trial could not be analysed: {error}")
        return headline(trial)
