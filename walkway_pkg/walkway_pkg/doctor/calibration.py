"""Is there a recent calibration of every sensor?"""

from __future__ import annotations

import time
from datetime import datetime
from pathlib import Path

from core_pkg.calibration import Calibration
from core_pkg.errors import InputError
from core_pkg.rig import Rig
from walkway_pkg.doctor.finding import Finding

_CALIBRATE = "calibrate from the markers, or from a walk with `walkway calibrate`"


def check_calibration(rig: Rig, max_age_days: float) -> tuple[Calibration | None, list[Finding]]:
    """The calibration too, if it places every sensor."""
    path = rig.resolve(rig.calibration)
    try:
        calibration = Calibration.load(path)
    except InputError as error:
        return None, [Finding("fault", "calibration", str(error), _CALIBRATE)]
    if missing := [sensor.name for sensor in rig.sensors if calibration.find(sensor.name) is None]:
        return None, [Finding("fault", "calibration", f"{path} lacks {', '.join(missing)}", _CALIBRATE)]
    return calibration, [_check_age((time.time() - _created_s(calibration, path)) / 86400, max_age_days)]


def _created_s(calibration: Calibration, path: Path) -> float:
    try:
        return datetime.fromisoformat(calibration.created.replace("Z", "+00:00")).timestamp()
    except (ValueError, OverflowError, OSError):
        return path.stat().st_mtime


def _check_age(age_days: float, max_age_days: float) -> Finding:
    if age_days < -1:
        return Finding("warning", "calibration", "it is dated in the future", "check this PC's date")
    text = f"{age_days:.0f} days old" if age_days >= 2 else f"{max(24 * age_days, 0):.1f} hours old"
    if age_days > max_age_days:
        return Finding("warning", "calibration", text, f"tripods creep and get bumped: {_CALIBRATE}")
    return Finding("ok", "calibration", text)
