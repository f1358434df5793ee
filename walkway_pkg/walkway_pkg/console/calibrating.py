"""Asking for a calibration or for the correction of one, and each sensor's fit in plain words."""

from __future__ import annotations

from typing import Any

from calibration_pkg import codes
from core_pkg import messages, topics
from core_pkg.calibration import Calibration
from core_pkg.findings import Finding
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.schema import require
from msgs_pkg.msg import RigCheck
from msgs_pkg.srv import Calibrate

WALK_S = 30.0
# Residuals up to which a fit is good, and usable. Joints are far less exact than markers' corners.
_LIMITS_MM = {"markers": (15.0, 25.0), "walker": (45.0, 70.0)}
_METHODS = (*_LIMITS_MM, "adopt")


class Calibrating:
    def __init__(self, node: RigNode) -> None:
        self._client = node.create_client(Calibrate, topics.CALIBRATE)
        self._answer: Any = None
        self._misfits: list[Finding] = []
        self._correction_offered = False
        node.listen(RigCheck, topics.RIG_CHECK, self._on_rig_check, qos.LATCHED)

    def begin(self, method: str) -> None:
        require(method in _METHODS, f"there is no method `{method[:40]}`")
        require(self._client.wait_for_service(3.0), "the calibration node does not answer")
        request = Calibrate.Request(method=method, duration_s=WALK_S if method == "walker" else 0.0)
        self._answer = self._client.call_async(request)

    def describe(self, calibration: Calibration | None, status: Any) -> dict[str, Any]:
        """What is running comes from the node's diagnostics, as another client may have asked."""
        running = [m for m in _LIMITS_MM if status and status.message.startswith(f"calibrating ({m}")]
        answer = self._answer.result() if self._answer and self._answer.done() else None
        return {
            "running": running[0] if running else "",
            "failure": answer.message if answer and not answer.success else "",
            "method": calibration.method if calibration else None,
            "created": calibration.created if calibration else "",
            "notes": calibration.notes if calibration else (),
            "misfits": [finding.to_dict() for finding in self._misfits],
            "can_adopt": self._correction_offered,
        }

    def faults(self) -> list[str]:
        """The sensors that no longer fit, for the alarm on every page."""
        return [finding.message for finding in self._misfits]

    def _on_rig_check(self, message: RigCheck) -> None:
        self._misfits = [messages.to_finding(finding) for finding in message.findings]
        self._correction_offered = bool(message.corrected_yaml)


def verdict(calibration: Calibration | None, sensor: str) -> dict[str, str]:
    if calibration is None or (placed := calibration.find(sensor)) is None:
        return {"level": "bad", "text": "Not calibrated"}
    if placed.residual_mm is None:
        adopted = {each.sensor for each in calibration.findings if each.code == codes.CORRECTION_ADOPTED.code}
        if calibration.name_of(sensor) in adopted:
            return {"level": "good", "text": "Corrected from a walk"}
        return {"level": "warn", "text": "Placed, but the fit is unknown"}
    good_mm, usable_mm = _LIMITS_MM.get(calibration.method, _LIMITS_MM["markers"])
    off = f"{max(placed.residual_mm, 1):.0f} mm off"
    if placed.residual_mm > usable_mm:
        return {"level": "bad", "text": f"Poor fit, {off}: calibrate again"}
    good = placed.residual_mm <= good_mm
    return {"level": "good" if good else "warn", "text": f"{'Good' if good else 'Usable'} fit, {off}"}
