"""Marker calibration of the six-sensor rig."""

import time

from benchmarks.performance import Row
from calibration_pkg.markers.calibrate import calibrate
from core_pkg.rig import load_rig
from sim_pkg.lab import photograph


def measure() -> list[Row]:
    rig = load_rig("mueller")
    captures = photograph(rig)
    start_s = time.perf_counter()
    calibrate(captures, rig.markers)
    spent_s = time.perf_counter() - start_s
    method = "From simulated images to poses, with ICP, the first import of OpenCV included."
    return [Row("Marker calibration, six sensors", "under 10 s", f"{spent_s:.1f} s", spent_s < 10, method)]
