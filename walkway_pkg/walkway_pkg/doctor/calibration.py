"""Is there a recent calibration of every sensor, and do the sensors still fit it?"""

from __future__ import annotations

import time
from datetime import datetime
from pathlib import Path

from core_pkg.calibration import Calibration
from core_pkg.errors import InputError
from core_pkg.rig import Rig
from walkway_pkg.doctor.listening import Heard, listen
from walkway_pkg.doctor.remark import Remark

_CALIBRATE = "calibrate from the markers, or from a walk with `walkway calibrate`"


def check_calibration(rig: Rig, max_age_days: float) -> tuple[Calibration | None, list[Remark]]:
    """The calibration too, if it places every sensor."""
    path = rig.resolve(rig.calibration)
    try:
        calibration = Calibration.load(path)
    except InputError as error:
        return None, [Remark("fault", "calibration", str(error), _CALIBRATE)]
    if missing := [sensor.name for sensor in rig.sensors if calibration.find(sensor.name) is None]:
        return None, [Remark("fault", "calibration", f"{path} lacks {', '.join(missing)}", _CALIBRATE)]
    return calibration, [_check_age((time.time() - _created_s(calibration, path)) / 86400, max_age_days)]


def check_fit(listen_s: float) -> list[Remark]:
    """Asks the running rig's own check, and gives somebody `listen_s` to walk if nobody has yet."""
    heard = listen(lambda so_far: 0.0 if so_far.rig_findings or _unchecked(so_far) == "" else listen_s)
    if heard.rig_findings:
        return [Remark("fault", "calibration", each.message, each.advice) for each in heard.rig_findings]
    if (unchecked := _unchecked(heard)) is None:
        return [
            Remark("skipped", "calibration", "whether the sensors still fit it is seen while the rig runs")
        ]
    if unchecked:
        text = f"{unchecked}: not yet compared with a neighbour"
        return [Remark("skipped", "calibration", text, "walk the whole walkway, and ask again")]
    return [Remark("ok", "calibration", "the sensors agree on where the walker is")]


def _unchecked(heard: Heard) -> str | None:
    """The names of the sensors that the live check could not judge, or None if it is not heard."""
    if heard.rig_findings is None or "rig_check" not in heard.statuses:
        return None
    return heard.statuses["rig_check"].get("unchecked", "")


def _created_s(calibration: Calibration, path: Path) -> float:
    try:
        return datetime.fromisoformat(calibration.created.replace("Z", "+00:00")).timestamp()
    except (ValueError, OverflowError, OSError):
        return path.stat().st_mtime


def _check_age(age_days: float, max_age_days: float) -> Remark:
    if age_days < -1:
        return Remark("warning", "calibration", "it is dated in the future", "check this PC's date")
    text = f"{age_days:.0f} days old" if age_days >= 2 else f"{max(24 * age_days, 0):.1f} hours old"
    if age_days > max_age_days:
        return Remark("warning", "calibration", text, f"tripods creep and get bumped: {_CALIBRATE}")
    return Remark("ok", "calibration", text)
