"""What the running nodes say of themselves."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from core_pkg import messages, topics
from core_pkg.findings import Finding


@dataclass
class Heard:
    statuses: dict[str, dict[str, str]] = field(default_factory=dict)  # The values, and `message`.
    offsets_s: dict[str, tuple[float, float]] = field(default_factory=dict)  # Value and uncertainty.
    rig_findings: list[Finding] | None = None  # None until the live check is heard.

    def on_rig_check(self, message: Any) -> None:
        self.rig_findings = [messages.to_finding(finding) for finding in message.findings]

    def on_diagnostics(self, message: Any) -> None:
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            self.statuses[status.name] = values | {"message": status.message}

    def on_offsets(self, message: Any) -> None:
        pairs = zip(message.offsets_s, message.uncertainties_s, strict=False)
        self.offsets_s = dict(zip(message.sensors, pairs, strict=False))


def listen(patience_s: Callable[[Heard], float]) -> Heard:
    """Until as much time has passed as `patience_s` allows for what has been heard so far."""
    import rclpy
    from diagnostic_msgs.msg import DiagnosticArray
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.node import Node

    from core_pkg.ros import qos
    from core_pkg.ros.time_limit import limited_start
    from msgs_pkg.msg import ClockOffsets, RigCheck

    heard, context = Heard(), rclpy.Context()
    with limited_start():
        context.init(args=[], initialize_logging=False)
        node = Node("doctor", context=context, enable_rosout=False, start_parameter_services=False)
    executor = SingleThreadedExecutor(context=context)
    try:
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, heard.on_diagnostics, qos.RELIABLE)
        node.create_subscription(ClockOffsets, topics.CLOCK_OFFSETS, heard.on_offsets, qos.LATCHED)
        node.create_subscription(RigCheck, topics.RIG_CHECK, heard.on_rig_check, qos.LATCHED)
        executor.add_node(node)
        started_s = time.monotonic()
        while time.monotonic() - started_s < patience_s(heard):
            executor.spin_once(timeout_sec=0.1)
    finally:
        executor.shutdown()
        node.destroy_node()
        context.try_shutdown()
    return heard
