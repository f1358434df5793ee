"""The gait node: fused skeletons in; events, steps and a summary per pass out."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from diagnostic_msgs.msg import DiagnosticStatus

from core_pkg import messages, topics
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode, run
from gait_pkg.live import Finding, LiveGait, PassUpdate, Walker
from gait_pkg.posture import pass_posture
from gait_pkg.publishing import GaitPublisher
from msgs_pkg.msg import Patient, Skeletons

SILENCE_S = 3.0  # Without frames for this long, what is pending is given out.


class GaitNode(RigNode):
    def __init__(self) -> None:
        super().__init__("gait")
        self._gait = LiveGait(self.rig.gait.detector)
        self._publisher = GaitPublisher(self)
        self._patient_id = 0
        self._forward_rad: WeakKeyDictionary[Walker, float] = WeakKeyDictionary()
        self._heard_s = -math.inf
        self.listen(Skeletons, topics.FUSED_SKELETONS, self._on_skeletons, qos.RELIABLE)
        self.listen(Patient, topics.PATIENT, self._on_patient, qos.LATCHED)
        self.every(0.5, self._finish_if_silent)

    def _on_skeletons(self, message: Skeletons) -> None:
        if message.header.frame_id != topics.WORLD_FRAME:
            raise messages.MessageError(f"skeletons in the unknown frame `{message.header.frame_id}`")
        self._heard_s = time.monotonic()
        self._publish(self._gait.push(messages.to_frame(message)))

    def _on_patient(self, message: Patient) -> None:
        self._patient_id = message.id

    def _publish(self, findings: Iterable[tuple[Walker, Finding]]) -> None:
        for walker, finding in findings:
            # The choice holds while that person is in view. Afterwards the id means nobody.
            if self._patient_id == walker.id or self._patient_id not in self._gait.walkers:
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
