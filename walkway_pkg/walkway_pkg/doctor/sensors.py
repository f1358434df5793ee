"""Do the sensors stream, fast enough, and on agreeing clocks? A running driver is asked; else the device."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from calibration_pkg.host_clock.offset import WARN_OFFSET_S
from core_pkg.driver import Capture
from core_pkg.rig import Rig, Sensor
from kinect_driver_pkg import host_time
from kinect_driver_pkg.acquisition import Acquisition
from kinect_driver_pkg.health import STARTUP_S, Report
from kinect_driver_pkg.settings import driver_settings, make_backend
from walkway_pkg.doctor.install import backend_fault
from walkway_pkg.doctor.listening import Heard, listen
from walkway_pkg.doctor.remark import Level, Remark

_CLOCK_NODE = "host_clocks"
_NEEDS_ROS = "ros_topics"
_MEASURE_S = 2.0
_NETWORK = "check the cable and firewall, and that ROS_DOMAIN_ID is the same on every PC"


def check_sensors(rig: Rig, host: str, control: bool, listen_s: float, *, has_ros: bool) -> list[Remark]:
    """The control PC answers for every sensor, a sensor PC for its own."""
    sensors = [sensor for sensor in rig.sensors if control or sensor.host == host]
    heard = listen(lambda so_far: _patience_s(so_far, sensors, listen_s)) if has_ros else Heard()
    silent = [sensor for sensor in sensors if sensor.name not in heard.statuses]
    local = [s for s in silent if s.host == host and (has_ros or s.backend != _NEEDS_ROS)]
    ready = [sensor for sensor in local if not backend_fault(rig, sensor)]
    with _ros_started() if any(sensor.backend == _NEEDS_ROS for sensor in ready) else nullcontext():
        tried = _try_devices(rig, ready)
    findings = []
    for sensor in sensors:
        if status := heard.statuses.get(sensor.name):
            state, caution = status.get("state", ""), status.get("caution") == "true"
            findings.append(_judge(sensor.name, state, status["message"], status.get("rate_hz", ""), caution))
        elif report := tried.get(sensor.name):
            label = f"{sensor.name} (opened directly, as no driver runs)"
            findings.append(_judge(label, report.state, report.text, f"{report.rate_hz:.1f}", report.caution))
        elif has_ros and sensor not in local:
            text = f"{sensor.name}: no driver is heard from {sensor.host}"
            findings.append(Remark("fault", "device", text, f"start it there; if it runs, {_NETWORK}"))
        else:
            findings.append(Remark("skipped", "device", f"{sensor.name}: mend the install first"))
    return [*findings, *_check_clocks(sensors, heard)]


def _patience_s(heard: Heard, sensors: Sequence[Sensor], listen_s: float) -> float:
    states = [heard.statuses.get(sensor.name, {}).get("state") for sensor in sensors]
    if "starting" in states:
        return listen_s + STARTUP_S
    clocks = _CLOCK_NODE in heard.statuses and all(sensor.name in heard.offsets_s for sensor in sensors)
    return 0.0 if all(states) and clocks else listen_s


class _Nowhere:
    def wanted(self) -> set[str]:
        return set()

    def publish(self, capture: Capture) -> None:
        pass


@contextmanager
def _ros_started() -> Iterator[None]:
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    from core_pkg.ros.node import bare_node
    from core_pkg.ros.time_limit import limited_start

    with limited_start():
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        holder = bare_node("_doctor_cameras")  # DDS starts with the first node.
    try:
        yield
    finally:
        holder.destroy_node()
        rclpy.try_shutdown()


def _try_devices(rig: Rig, sensors: Sequence[Sensor]) -> dict[str, Report]:
    def is_open(name: str) -> bool:
        return name not in running or running[name].health.opened

    running: dict[str, Acquisition] = {
        sensor.name: Acquisition(
            make_backend(rig, sensor.name), _Nowhere(), driver_settings(sensor).min_rate_hz, is_open
        )
        for sensor in sensors
    }

    def reports() -> dict[str, Report]:
        return {name: each.health.report(host_time.steady_s()) for name, each in running.items()}

    for each in running.values():
        each.start()
    try:
        deadline_s = time.monotonic() + STARTUP_S + 1
        while time.monotonic() < deadline_s and any(r.state == "starting" for r in reports().values()):
            time.sleep(0.1)
        if any(report.rate_hz for report in reports().values()):
            time.sleep(_MEASURE_S)
        return reports()
    finally:
        for each in running.values():
            each.stop()


def _judge(label: str, state: str, message: str, rate_hz: str, caution: bool) -> Remark:
    if state == "streaming" and not caution:
        return Remark("ok", "rate", f"{label}: {rate_hz} Hz")
    text, _, fix = message.partition("; ")
    level: Level = "warning" if state in ("streaming", "slow") else "fault"
    return Remark(level, "rate" if state == "slow" else "device", f"{label}: {text}", fix)


def _check_clocks(sensors: Sequence[Sensor], heard: Heard) -> Iterator[Remark]:
    running = [sensor for sensor in sensors if sensor.name in heard.statuses]
    if not running:
        yield Remark("skipped", "clock", "clocks are measured while the drivers run")
    elif _CLOCK_NODE not in heard.statuses:
        level: Level = "skipped" if all(sensor.host == "control" for sensor in running) else "fault"
        yield Remark(level, "clock", "the clock node is not heard", "start the control PC's nodes")
    else:
        yield from (_check_clock(sensor, heard) for sensor in running)


def _check_clock(sensor: Sensor, heard: Heard) -> Remark:
    label = f"{sensor.name} on {sensor.host}"
    if sensor.name not in heard.offsets_s:
        return Remark("fault", "clock", f"{label} does not answer clock probes", _NETWORK)
    offset_s, uncertainty_s = heard.offsets_s[sensor.name]
    way = "behind" if offset_s > 0 else "ahead" if offset_s else "off"
    text = f"{label}: {1000 * abs(offset_s):.1f} ms {way}, known to {1000 * uncertainty_s:.1f} ms"
    if abs(offset_s) > WARN_OFFSET_S:
        return Remark("warning", "clock", text, "it is corrected for, but synchronise that PC by NTP or PTP")
    if uncertainty_s > WARN_OFFSET_S:
        return Remark("warning", "clock", text, "the link is slow or jammed; use a cable, not Wi-Fi")
    return Remark("ok", "clock", text)
