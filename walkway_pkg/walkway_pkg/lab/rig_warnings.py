"""Tell the terminal of sensors that no longer fit the calibration."""

from __future__ import annotations

import sys

from rclpy.node import Node

from core_pkg import topics
from core_pkg.ros import qos
from msgs_pkg.msg import RigCheck


def warn_of_rig_faults(node: Node) -> None:
    """For as long as `node` spins, each fault that the live check finds is printed once."""
    told: set[tuple[str, str]] = set()

    def on_check(message: RigCheck) -> None:
        for finding in message.findings:
            if (finding.code, finding.sensor) not in told:
                told.add((finding.code, finding.sensor))
                print(f"warning: {finding.message}. {finding.advice}", file=sys.stderr, flush=True)

    node.create_subscription(RigCheck, topics.RIG_CHECK, on_check, qos.LATCHED)
