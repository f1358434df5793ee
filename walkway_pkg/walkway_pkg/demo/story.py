"""The demo's steps, and what it prints."""

from __future__ import annotations

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.calibration import Calibration
from core_pkg.errors import WalkwayError
from core_pkg.files import write_text
from core_pkg.resources import share_dir
from core_pkg.rig import Rig, load_rig
from core_pkg.ros.domain import private_domain
from sim_pkg.lab import true_calibration
from sim_pkg.scene import Scene
from walkway_pkg.demo import output
from walkway_pkg.demo.conductor import Conductor
from walkway_pkg.lab.supervisor import Supervisor
from walkway_pkg.nodes import rig_nodes
from walkway_pkg.outputs import write_result
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

_FIGURES = {
    "speed_m_s": ("Speed (m/s)", 3),
    "cadence_steps_min": ("Cadence (steps/min)", 1),
    "step_length_m": ("Step length (m)", 3),
    "stride_length_m": ("Stride length (m)", 3),
    "step_width_m": ("Step width (m)", 3),
    "step_time_s": ("Step time (s)", 3),
    "stride_time_s": ("Stride time (s)", 3),
}


def run_demo(out: Path) -> None:
    output.claim(out)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="walkway-demo-") as scratch:
        rig_file, made = share_dir("walkway_bringup") / "rigs" / "mueller.yaml", Path(scratch) / "out"
        rig = load_rig(rig_file, Path(scratch))
        walk = Scene.of(rig).motions(rig)[0]
        _record(rig_file, rig, walk.end_s, made)
        print("Analysing the bag", flush=True)
        result = analyze(made / "bag", Settings(subject={"code": "simulated"}))
        content = write_result(replace(result, source=str(out / "bag")), made)
        output.deliver(made, out)
    _print_figures(content, walk.summary())
    print(f"\nBag:    {out / 'bag'}\nResult: {out / 'result.json'}\nReport: {out / 'report.html'}")


def _record(rig_file: Path, rig: Rig, duration_s: float, made: Path) -> None:
    nodes, log = rig_nodes(rig_file, folder=rig.folder), list[str]()
    print(f"Starting {len(rig.sensors)} simulated sensors and {len(nodes) - len(rig.sensors)} other nodes")
    with private_domain() as domain:
        os.environ.update(domain, ROS_LOG_DIR=str(rig.folder / "log"))
        try:
            with Supervisor(nodes, log.append) as lab, closing(Conductor(lab)) as conductor:
                trial = _conduct(conductor, rig, duration_s)
        except WalkwayError:
            print(*log[-30:], sep="\n", file=sys.stderr)
            raise
    shutil.copytree(trial / "bag", made / "bag")
    shutil.copy(rig.resolve(rig.calibration), made / "calibration.yaml")
    write_text(made / "nodes.log", "".join(line + "\n" for line in log))


def _conduct(conductor: Conductor, rig: Rig, duration_s: float) -> Path:
    conductor.wait_for_sensors()
    print("Calibrating from the markers", flush=True)
    conductor.calibrate()
    found, true = Calibration.load(rig.resolve(rig.calibration)), true_calibration(rig)
    errors = [true.sensors[name].pose.inverse() @ placed.pose for name, placed in found.sensors.items()]
    worst_mm = 1000 * max(np.linalg.norm(error.translation_m) for error in errors)
    worst_deg = max(error.angle_deg for error in errors)
    print(f"  every sensor is within {worst_mm:.1f} mm and {worst_deg:.2f} degrees of its true pose")
    print(f"Recording a walk of {duration_s:.0f} s", flush=True)
    return conductor.record(duration_s)


def _print_figures(content: Mapping[str, Any], truth: Mapping[str, float]) -> None:
    summary = content["people"][0]["summary"] if content["people"] else {}
    if any(summary.get(key) is None for key in _FIGURES):
        raise WalkwayError("; ".join(["the walk was not measured", *content["warnings"]]))
    print(f"\n{'Simulated walk':<22}{'measured':>10}{'true':>10}{'error':>10}")
    for key, (label, digits) in _FIGURES.items():
        measured, true = summary[key], truth[key]
        print(f"{label:<22}{measured:>10.{digits}f}{true:>10.{digits}f}{measured - true:>+10.{digits}f}")
    print(f"{'Steps used':<22}{summary['used_steps']:>10}")
    for warning in content["warnings"]:
        print(f"warning: {warning}")
