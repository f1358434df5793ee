"""The clock node, on the control PC: it measures and publishes every sensor PC's clock offset."""

from __future__ import annotations

import threading
import time

from diagnostic_msgs.msg import DiagnosticStatus

from calibration_pkg.host_clock.offset import WARN_OFFSET_S, Offset
from core_pkg import topics
from core_pkg.ros import clock_probe, convert, qos
from core_pkg.ros.node import RigNode, run
from msgs_pkg.msg import ClockOffsets, ClockProbe

_PROBE_PERIOD_S = 0.25
_SILENT_S = 3.0
_NEWS_S = 0.001  # A larger change is published at once.


class ClockNode(RigNode):
    def __init__(self) -> None:
        super().__init__("host_clocks")
        self._hosts = {sensor.name: sensor.host for sensor in self.rig.sensors}
        # A silent sensor keeps its last offset, for what it records meanwhile.
        self._offsets: dict[str, Offset] = {}
        self._publishing = threading.Lock()
        self._publisher = self.create_publisher(ClockOffsets, topics.CLOCK_OFFSETS, qos.LATCHED)
        self._questions = self.create_publisher(ClockProbe, clock_probe.QUESTIONS, clock_probe.QOS)
        self._answers = clock_probe.ProbeListener(self, clock_probe.ANSWERS, self._on_answer)
        self.every(_PROBE_PERIOD_S, self._ask)
        self.every(1.0, self._publish)

    def statuses(self) -> list[DiagnosticStatus]:
        faults = [
            f"{name} on {host} {fault}" for name, host in self._hosts.items() if (fault := self._fault(name))
        ]
        values = {f"{name}_offset_ms": round(1000 * o.value_s, 2) for name, o in self._offsets.items()}
        level = convert.WARN if faults else convert.OK
        return [convert.status(self.get_name(), level, "; ".join(faults) or "clocks agree", values)]

    def close(self) -> None:
        self._answers.close()

    def _fault(self, sensor: str) -> str:
        offset = self._offsets.get(sensor)
        if offset is None or time.monotonic() - offset.measured_s > _SILENT_S:
            return "does not answer"
        if abs(offset.value_s) > WARN_OFFSET_S:
            way = "behind" if offset.value_s > 0 else "ahead"
            return f"is {1000 * abs(offset.value_s):.1f} ms {way} (corrected)"
        if offset.uncertainty_s > WARN_OFFSET_S:
            return f"is known only to {1000 * offset.uncertainty_s:.1f} ms"
        return ""

    def _ask(self) -> None:
        self._questions.publish(ClockProbe(asked_ns=self.get_clock().now().nanoseconds))

    def _on_answer(self, probe: ClockProbe, sent_ns: int, returned_ns: int) -> None:
        if probe.sensor not in self._hosts or not 0 <= returned_ns - probe.asked_ns < _SILENT_S * 1e9:
            return
        answered_ns = sent_ns or probe.answered_ns
        bounds_s = (probe.asked_ns - probe.heard_ns) * 1e-9, (returned_ns - answered_ns) * 1e-9
        before = self._offsets.get(probe.sensor, Offset())
        after = before.updated(*bounds_s, time.monotonic())
        if after is not before:
            news = probe.sensor not in self._offsets or abs(after.value_s - before.value_s) > _NEWS_S
            self._offsets = self._offsets | {probe.sensor: after}  # A copy, as the other thread reads it.
            if news:
                self._publish()

    def _publish(self) -> None:
        with self._publishing:  # Or an older set could be the last to leave.
            offsets = self._offsets
            message = ClockOffsets(header=convert.header(self.now_s(), ""), sensors=list(offsets))
            message.offsets_s = [offset.value_s for offset in offsets.values()]
            message.uncertainties_s = [offset.uncertainty_s for offset in offsets.values()]
            self._publisher.publish(message)


def main() -> None:
    run(ClockNode)


if __name__ == "__main__":
    main()
