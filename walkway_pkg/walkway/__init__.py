"""Gait analysis from Python. It needs no ROS.

import walkway

result = walkway.analyze("walk.csv")
print(result.verdict, result.people[0].summary["speed_m_s"])
"""

from core_pkg import __version__
from core_pkg.calibration import Calibration
from core_pkg.errors import WalkwayError
from core_pkg.findings import Finding, Severity, Verdict
from core_pkg.recording import Recording
from formats_pkg.reading import ReadOptions
from report_pkg.norms.file import Norms
from walkway._functions import analyze, calibrate, read
from walkway._result import Result
from walkway_pkg.settings import Settings

__all__ = [
    "Calibration",
    "Finding",
    "Norms",
    "ReadOptions",
    "Recording",
    "Result",
    "Settings",
    "Severity",
    "Verdict",
    "WalkwayError",
    "__version__",
    "analyze",
    "calibrate",
    "read",
]
