"""The gait node: fused skeletons in; events, steps and a summary per pass out."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from diagnostic_msgs.msg import DiagnosticStatus

from core_pkg import messages, plugins, topics
from core_pkg.calibration import Calibration
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode, run
from gait_pkg.live import Finding, LiveGait, PassUpdate, Walker
from gait_pkg.live_test import LiveTest
from gait_pkg.posture import pass_posture
from gait_pkg.protocols import load_test
from gait_pkg.publishing import GaitPublisher
from msgs_pkg.msg import Calibration as CalibrationMessage
from msgs_pkg.msg import Cue, Patient, Skeletons

SILENCE_S = 3.0  # Without frames for this long, what is pending is given out.


class GaitNode(RigNode):
    def __init__(self) -> None:
        super().__init__("gait")
        self._gait = LiveGait(self.rig.gait.detector)
        self._publisher = GaitPublisher(self)
        self._patient_id = 0
        self._in_view: set[int] = set()
        self._forward_rad: WeakKeyDictionary[Walker, float] = WeakKeyDictionary()
        self._heard_s = -math.inf
        self.listen(Skeletons, topics.FUSED_SKELETONS, self._on_skeletons, qos.RELIABLE)
        self.listen(Patient, topics.PATIENT, self._on_patient, qos.LATCHED)
        self._test: LiveTest | None = None
        self._tested_id: int | None = None
        self._marked = False
        self.listen(Cue, topics.CUE, self._on_cue, qos.RELIABLE)
        self.listen(CalibrationMessage, topics.CALIBRATION, self._on_calibration, qos.LATCHED)
        self.every(0.2, self._look_at_test)
        self.every(0.5, self._finish_if_silent)

    def _on_skeletons(self, message: Skeletons) -> None:
        if message.header.frame_id != topics.WORLD_FRAME:
            raise messages.MessageError(f"skeletons in the unknown frame `{message.header.frame_id}`")
        self._heard_s = time.monotonic()
        self._publish(self._gait.push(messages.to_frame(message)))

    def _on_calibration(self, message: CalibrationMessage) -> None:
        self._marked = Calibration.from_yaml(message.yaml, topics.CALIBRATION).method.startswith("markers")

    def _on_cue(self, message: Cue) -> None:
        self._test = self._tested_id = None
        cue, usual = messages.to_cue(message), self.rig.gait
        name = (cue.protocol or usual.protocol).lower()
        if name in plugins.installed("protocols"):
            settings = {**(usual.protocol_settings if name == usual.protocol.lower() else {}), **cue.settings}
            self._test = LiveTest(load_test(name, settings), cue.stamp_s, self._marked, usual.detector)

    def _look_at_test(self) -> None:
        if self._patient_id in self._gait.walkers:
            self._tested_id = (
                self._patient_id
            )  # Kept when they leave, so that no bystander finishes for them.
        walkers = [walker for walker in self._gait.walkers.values() if self._tested_id in (None, walker.id)]
        if self._test and (found := self._test.finished(walkers)):
            person_id, result = found
            self._publisher.publish_test(person_id, self._test.cue_s + result["time_s"], result)
            self._test = None

    def _on_patient(self, message: Patient) -> None:
        self._patient_id = message.id

    def _publish(self, findings: Sequence[tuple[Walker, Finding]]) -> None:
        # The choice holds while that person is in view, up to their last findings.
        present = self._in_view | self._gait.walkers.keys()
        self._in_view = set(self._gait.walkers)
        for walker, finding in findings:
            if self._patient_id == walker.id or self._patient_id not in present:
                self._publisher.publish(walker.id, finding, self._details(walker, finding))

    def _details(self, walker: Walker, finding: Finding) -> dict[str, Any]:
        if not isinstance(finding, PassUpdate):
            return {}
        forward_rad = self._forward_rad.setdefault(walker, finding.so_far.heading_rad)
        if not finding.complete:
            return {}
        return {"posture": pass_posture(walker.track(), finding.so_far, finding.index, forward_rad)}

    def _is_silent(self) -> bool:
        return time.monotonic() - self._heard_s > SILENCE_S

    def _finish_if_silent(self) -> None:
        if self._is_silent():
            self._publish(self._gait.finish())

    def statuses(self) -> list[DiagnosticStatus]:
        if self._is_silent():
            return [convert.status("gait", convert.WARN, "no fused skeletons")]
        return [convert.status("gait", convert.OK, "analysing", {"people": len(self._gait.walkers)})]


def main() -> None:
    run(GaitNode)


if __name__ == "__main__":
    main()
