"""Is everything installed that this PC needs?"""

from __future__ import annotations

import os
import shutil
from importlib import import_module
from importlib.util import find_spec

from core_pkg import plugins
from core_pkg.driver import why_unavailable
from core_pkg.errors import WalkwayError
from core_pkg.rig import Rig, Sensor
from core_pkg.ros.release import WAY_FORWARD, too_old
from kinect_driver_pkg.settings import driver_settings, make_backend
from walkway_pkg.doctor.remark import Remark

_MIN_FREE_GB = 2.0


def check_ros() -> Remark:
    try:
        if fault := too_old():
            return Remark("fault", "install", fault, WAY_FORWARD)
    except ImportError as error:
        fix = "source ROS 2 Jazzy or later, or install the `ros` extra; `walkway analyze` needs neither"
        return Remark("fault", "install", f"nodes cannot run: {error}", fix)
    try:
        import_module("core_pkg.ros.geometry")
    except ImportError as error:
        fix = "build the messages: `colcon build` in a ROS workspace, else `walkway setup`"
        return Remark("fault", "install", f"nodes cannot run: {error}", fix)
    return Remark("ok", "install", f"ROS 2 and the messages, on domain {os.environ.get('ROS_DOMAIN_ID', 0)}")


def check_backends(rig: Rig, host: str) -> list[Remark]:
    local = [sensor for sensor in rig.sensors if sensor.host == host]
    faults = [fault for sensor in local if (fault := backend_fault(rig, sensor))]
    names = ", ".join(dict.fromkeys(sensor.backend for sensor in local))
    return faults or [Remark("ok", "install", f"back ends on this PC: {names or 'none'}")]


def backend_fault(rig: Rig, sensor: Sensor) -> Remark | None:
    try:
        driver_settings(sensor)
        backend = make_backend(rig, sensor.name)
    except WalkwayError as error:
        return Remark("fault", "install", f"{sensor.name}: {error}", "correct the rig file")
    if lacking := why_unavailable(backend):
        return Remark("fault", "install", f"{sensor.name}: {sensor.backend} cannot run on this PC", lacking)
    return None


def check_control(rig: Rig) -> list[Remark]:
    chosen = {
        "marker_detectors": rig.markers.detector,
        "pose_refiners": rig.markers.refiner,
        "fusion_methods": rig.fusion.method,
        "event_detectors": rig.gait.detector,
        "protocols": rig.gait.protocol,
    }
    findings = [fault for kind, name in chosen.items() if name and (fault := _plugin_fault(kind, name))]
    needed = ("cv2", "open3d") if rig.markers.refiner.lower() == "mueller2017" else ("cv2",)
    if lacking := [name for name in needed if find_spec(name) is None]:
        text = f"calibration from markers needs {' and '.join(lacking)}"
        findings.append(Remark("warning", "install", text, "install the `markers` extra"))
    return [*findings, _check_study(rig)]


def _plugin_fault(kind: str, name: str) -> Remark | None:
    try:
        plugins.load(kind, name)
    except WalkwayError as error:
        return Remark("fault", "install", str(error), "correct the rig file; `walkway plugins` lists them")
    return None


def _check_study(rig: Rig) -> Remark:
    study = rig.resolve(rig.study).absolute()
    existing = next(
        folder for folder in (study, *study.parents) if folder.exists() or folder == folder.parent
    )
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        return Remark("fault", "disk", f"cannot write to {study}", "set `study` to a folder of yours")
    free_gb = shutil.disk_usage(existing).free / 1e9
    text = f"{free_gb:.1f} GB free for {study}"
    return (
        Remark("ok", "disk", text)
        if free_gb >= _MIN_FREE_GB
        else Remark("warning", "disk", text, "make room")
    )
