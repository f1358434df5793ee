"""The round trips that measure a sensor PC's clock: what the drivers and the clock node share."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from msgs_pkg.msg import ClockProbe

QUESTIONS = "/walkway/clock_probe/question"
ANSWERS = "/walkway/clock_probe/answer"
# A probe that had to be sent again is worthless. The depth holds one answer from every sensor.
QOS = QoSProfile(depth=128, reliability=ReliabilityPolicy.BEST_EFFORT)


class ProbeListener:
    """Calls `on_probe(probe, sent_ns, received_ns)` from a thread of its own.

    The times are those of DDS, which leave out the wait for Python; `sent_ns` is 0 if it gives none. The
    events executor does not pass them on, so a hidden node with a plain executor listens.
    """

    def __init__(self, owner: Node, topic: str, on_probe: Callable[[ClockProbe, int, int], None]) -> None:
        def on_message(probe: ClockProbe, info: Mapping[str, int]) -> None:
            received_ns = info.get("received_timestamp") or self._node.get_clock().now().nanoseconds
            on_probe(probe, info.get("source_timestamp") or 0, received_ns)

        quiet = dict.fromkeys(("use_global_arguments", "enable_rosout", "start_parameter_services"), False)
        self._node = Node(f"_{owner.get_name()}_probes", context=owner.context, **quiet)
        self._node.create_subscription(ClockProbe, topic, on_message, QOS)
        self._executor = SingleThreadedExecutor(context=owner.context)
        self._executor.add_node(self._node)
        self._closing = False
        self._thread = threading.Thread(target=self._spin, name="clock probes", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._executor.wake()
        self._thread.join()
        self._executor.shutdown()
        self._node.destroy_node()

    def _spin(self) -> None:
        while not self._closing:
            self._executor.spin_once(timeout_sec=1.0)
