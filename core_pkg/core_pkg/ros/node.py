"""What all our nodes share: the rig parameter, guarded callbacks, diagnostics and a clean exit."""

from __future__ import annotations

import gc
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions

from core_pkg import topics
from core_pkg.errors import WalkwayError
from core_pkg.rig import load_rig
from core_pkg.ros import convert, qos
from core_pkg.ros.discovery import enlarge_receive_buffers
from core_pkg.ros.time_limit import limit_exit, limited_start
from core_pkg.schema import require


class RigNode(Node):  # type: ignore[misc]
    """A node with the parameters `rig` (file or shipped name) and `folder` (base of its relative paths)."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, start_parameter_services=False, **options)
        folder = self.text_parameter("folder")
        require(
            rig := self.text_parameter("rig"), "the parameter `rig` is missing: add `--ros-args -p rig:=FILE`"
        )
        self.rig = load_rig(rig, Path(folder) if folder else None)
        self._diagnostics = self.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, qos.RELIABLE)
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.every(1.0, self.publish_statuses)

    def text_parameter(self, name: str, default: str = "") -> str:
        return str(self.declare_parameter(name, default).value)

    def now_s(self) -> float:
        return float(self.get_clock().now().nanoseconds * 1e-9)

    def listen(
        self, kind: type, topic: str, callback: Callable[[Any], None], profile: QoSProfile, **options: Any
    ) -> Any:
        """Subscribe, such that a bad message is logged and stops nothing."""
        return self.create_subscription(kind, topic, self._guarded(callback, topic), profile, **options)

    def every(self, period_s: float, callback: Callable[[], None]) -> Any:
        """A timer that keeps running when simulated time stands still or jumps."""
        guarded = self._guarded(lambda _: callback(), "timer")
        return self.create_timer(period_s, lambda: guarded(None), clock=self._steady)

    def statuses(self) -> list[DiagnosticStatus]:
        """Override to report on /diagnostics once a second."""
        return []

    def publish_statuses(self) -> None:
        if statuses := self.statuses():
            self._diagnostics.publish(
                DiagnosticArray(header=convert.header(self.now_s(), ""), status=statuses)
            )

    def close(self) -> None:
        """Override to finish work before the node is destroyed."""

    def _guarded(self, callback: Callable[[Any], None], source: str) -> Callable[[Any], None]:
        def guarded(message: Any) -> None:
            try:
                callback(message)
            except Exception as error:
                cause = error if isinstance(error, WalkwayError) else repr(error)
                self.get_logger().error(f"{source}: {cause}", throttle_duration_sec=5.0)

        return guarded


def make_executor(context: Any = None) -> Any:
    """The events executor needs a third of the processor time, where the release has it."""
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor(context=context)
    return EventsExecutor(context=context)


def bare_node(name: str, **options: Any) -> Node:
    """A node without the standard services, each of which every other process would have to discover.

    It is the first node of our processes, so it is also where DDS starts.
    """
    no_descriptions = Parameter("start_type_description_service", value=False)
    node = Node(
        name,
        enable_rosout=False,
        start_parameter_services=False,
        parameter_overrides=[no_descriptions],
        **options,
    )
    enlarge_receive_buffers()
    return node


def named_by(parameter: str, make_node: Callable[[str], RigNode]) -> RigNode:
    """Make a node whose name depends on a parameter, which only another node can read."""
    reader = bare_node("_reading")
    any_type = ParameterDescriptor(dynamic_typing=True)
    name = str(reader.declare_parameter(parameter, "", any_type).value).lower()  # It may be a number.
    reader.destroy_node()
    return make_node(name)


def run(make_node: Callable[[], RigNode]) -> None:
    """Spin a node until Ctrl-C or SIGTERM. An error that the user can fix exits with its message alone."""
    stops: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: stops.append(received))
    try:
        _spin(_start(make_node), stops)
    except WalkwayError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        limit_exit()
        sys.exit(1)
    finally:
        rclpy.try_shutdown()


def _start(make_node: Callable[[], RigNode]) -> RigNode:
    """DDS starts with the first node and ends with the last, so a bare one holds it while ours is made."""
    with limited_start(prefix=""):  # It is no configuration error, so the node will be started again.
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        holder = bare_node("_starting", use_global_arguments=False)
    node = make_node()
    holder.destroy_node()
    return node


def _spin(node: RigNode, stops: list[int]) -> None:
    executor = make_executor()
    executor.add_node(node)
    gc.freeze()  # Or a full collection would go through all that was imported, and hold up a frame.
    try:
        while not stops:
            executor.spin_once(timeout_sec=0.2)
    finally:
        node.close()
        limit_exit()
        executor.shutdown()
        node.destroy_node()
