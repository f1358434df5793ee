"""The checks of `walkway doctor`."""

from __future__ import annotations

from core_pkg.rig import Rig
from walkway_pkg.doctor import calibration, install, layout, sensors
from walkway_pkg.doctor.remark import Remark

CONTROL = "control"


def examine(rig: Rig, host: str, listen_s: float, max_age_days: float) -> list[Remark]:
    """Everything that can be seen from `host`."""
    control, ros = host == CONTROL, install.check_ros()
    findings, placed = [ros, *install.check_backends(rig, host)], None
    if control:
        findings += install.check_control(rig)
    findings += sensors.check_sensors(rig, host, control, listen_s, has_ros=ros.level == "ok")
    if control:
        placed, found = calibration.check_calibration(rig, max_age_days)
        findings += found
    if placed and len(rig.sensors) > 1 and ros.level == "ok":
        findings += calibration.check_fit(listen_s)
    return findings + layout.check_layout(rig, placed)
