"""Tell the terminal of sensors that lack a calibration, or no longer fit it."""

from __future__ import annotations

import sys

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from core_pkg import topics
from core_pkg.ros import qos
from msgs_pkg.msg import RigCheck

_UNCALIBRATED = "not calibrated"  # The calibration node's own words.


def warn_of_rig_faults(node: Node) -> None:
    """For as long as `node` spins, each fault that the calibration node reports is printed once."""
    told: set[tuple[str, ...]] = set()

    def tell(text: str, *key: str) -> None:
        if key not in told:
            told.add(key)
            print(f"warning: {text}", file=sys.stderr, flush=True)

    def on_check(message: RigCheck) -> None:
        for finding in message.findings:
            tell(f"{finding.message}. {finding.advice}", finding.code, finding.sensor)

    def on_diagnostics(message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name == "calibration" and status.message.startswith(_UNCALIBRATED):
                tell(f"the lab is {status.message}. Calibrate it, and record again", _UNCALIBRATED)

    node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, on_diagnostics, qos.RELIABLE)
    node.create_subscription(RigCheck, topics.RIG_CHECK, on_check, qos.LATCHED)
