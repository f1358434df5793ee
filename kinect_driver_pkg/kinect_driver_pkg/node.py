"""The driver node: one per sensor, on the PC that the sensor is plugged into."""

from __future__ import annotations

import math

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from core_pkg import topics
from core_pkg.driver import Cued, StartsLast, model_of
from core_pkg.messages import seconds
from core_pkg.rig import Sensor
from core_pkg.ros import clock_probe, convert, qos
from core_pkg.ros.node import RigNode, named_by, run
from core_pkg.schema import require
from kinect_driver_pkg import host_time
from kinect_driver_pkg.acquisition import Acquisition
from kinect_driver_pkg.health import Report
from kinect_driver_pkg.outputs import Outputs
from kinect_driver_pkg.settings import driver_settings, make_backend
from msgs_pkg.msg import ClockProbe, Cue

_LEVELS = {"streaming": convert.OK, "starting": convert.WARN, "slow": convert.WARN}


class DriverNode(RigNode):
    def __init__(self, sensor: str) -> None:
        super().__init__(f"{sensor}_driver")
        self._sensor = self.rig.sensor(sensor)
        self._announced, self._was_open = ("", False), False
        self._open_sensors: set[str] = set()
        settings, backend = driver_settings(self._sensor), make_backend(self.rig, sensor)
        outputs = Outputs(self, sensor, settings)
        self._acquisition = Acquisition(
            backend, outputs, settings.min_rate_hz, self._open_sensors.__contains__
        )
        if isinstance(backend, StartsLast) and backend.starts_after:
            self.listen(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, qos.RELIABLE)
        if isinstance(backend, Cued):
            self.listen(Cue, topics.CUE, self._on_cue, qos.RELIABLE)
        self._answers = self.create_publisher(ClockProbe, clock_probe.ANSWERS, clock_probe.QOS)
        self._probes = clock_probe.ProbeListener(self, clock_probe.QUESTIONS, self._answer)
        self.every(0.2, self._announce_change)
        self.every(0.2, lambda: outputs.publish_model(model_of(backend)))  # It may be known only once open.
        outputs.publish_model(model_of(backend))
        self._acquisition.start()

    def statuses(self) -> list[DiagnosticStatus]:
        report = self._report()
        values = {
            "state": report.state,
            "rate_hz": round(report.rate_hz, 1),
            "people": report.people,
            "frame_age_s": round(report.frame_age_s, 3) if math.isfinite(report.frame_age_s) else "",
            "open": str(report.opened).lower(),
            "caution": str(report.caution).lower(),
            "backend": self._sensor.backend,
            "host": self._sensor.host,
        }
        level = convert.WARN if report.caution else _LEVELS.get(report.state, convert.ERROR)
        return [convert.status(self._sensor.name, level, report.text, values)]

    def close(self) -> None:
        self._probes.close()
        self._acquisition.stop()

    def _report(self) -> Report:
        return self._acquisition.health.report(host_time.steady_s())

    def _announce_change(self) -> None:
        report = self._report()
        changed = (report.state, report.caution) != self._announced
        if changed or report.opened != self._was_open:
            self.publish_statuses()
        if changed and (report.caution or report.state not in ("starting", "streaming")):
            self.get_logger().warning(report.text)
        self._announced, self._was_open = (report.state, report.caution), report.opened

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if any((pair.key, pair.value) == ("open", "true") for pair in status.values):
                self._open_sensors.add(status.name)
            else:
                self._open_sensors.discard(status.name)

    def _on_cue(self, cue: Cue) -> None:
        self._acquisition.cue(seconds(cue.header.stamp))

    def _answer(self, probe: ClockProbe, sent_ns: int, received_ns: int) -> None:
        probe.asked_ns, probe.heard_ns = sent_ns or probe.asked_ns, received_ns
        probe.sensor, probe.answered_ns = self._sensor.name, round(host_time.now_s() * 1e9)
        self._answers.publish(probe)


def _driver_of(sensor: str) -> DriverNode:
    require(sensor, "name one of the rig's sensors, with `--ros-args -p sensor:=NAME`")
    return DriverNode(Sensor(sensor, "").name)


def main() -> None:
    run(lambda: named_by("sensor", _driver_of))


if __name__ == "__main__":
    main()
