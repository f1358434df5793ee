"""Publish a bag with /clock. As a node, it takes the fields of `Playback` as parameters."""

from __future__ import annotations

import signal
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from rosgraph_msgs.msg import Clock

from core_pkg import schema, topics
from core_pkg.errors import InputError, WalkwayError
from core_pkg.ros import convert, qos
from core_pkg.ros.time_limit import limited_start
from recording_pkg.bags import codec
from recording_pkg.bags.mixing import replaces_calibration, why_it_would_mix
from recording_pkg.bags.model import Topic
from recording_pkg.bags.playlist import Playlist, is_latched
from recording_pkg.study import Trial

_CLOCK_PERIOD_S = 0.01
_SETTLE_S = 0.5  # For discovery to end, and for latched state to be taken in before the frames.
_LOOK_PERIOD_S = 1.0
_DEEP = QoSProfile(depth=200)


@dataclass(frozen=True)
class Playback:
    bag: Path
    rate: float = 1.0
    loop: bool = False
    passes: int = 0  # Of a loop; 0 is endless.
    start: float = 0.0  # Seconds into the bag.
    topics: str = ""  # Names between commas, or `all`.
    wait: bool = False  # For a subscriber to the bag's data.
    wait_for: str = ""  # Topics, between commas, that must have a subscriber. They need not be the bag's.

    def __post_init__(self) -> None:
        schema.require(0.001 <= self.rate <= 1000, "the rate must be from 0.001 to 1000")
        schema.require(
            0 <= self.start < 1e9 and self.passes >= 0, "the start and the passes cannot be negative"
        )


class Player:
    def __init__(self, node: Node, settings: Playback) -> None:
        self._node, self._settings = node, settings
        self._clock_s = self._clock_due_s = self._look_due_s = 0.0
        path = Trial.load(settings.bag).bag if Trial.is_at(settings.bag) else settings.bag
        self._playlist = Playlist(path, _names(settings.topics), settings.start)
        for problem in self._playlist.problems:
            _warn(problem)
        self._clock = node.create_publisher(Clock, topics.CLOCK, 1)
        made = {
            topic: self._publisher(topic) for topic in sorted(self._playlist.topics, key=lambda t: t.name)
        }
        self._publishers = {topic: publisher for topic, publisher in made.items() if publisher}
        if not self._publishers:
            raise InputError(path, "none of the bag's topics can be published")

    def play(self) -> None:
        self._wait_for_subscribers()
        self._refuse_to_mix()
        if replaces_calibration(self._publishers, self._others()):
            _warn("the bag's calibration replaces that of the running lab; start the lab anew before a trial")
        done, passes = 0, self._settings.passes or (sys.maxsize if self._settings.loop else 1)
        while done < passes:
            self._play_once()
            done += 1
        for publisher in self._publishers.values():
            publisher.wait_for_all_acked(Duration(seconds=1))

    def _others(self) -> dict[str, list[str]]:
        """The other nodes that publish each of our kinds of topic."""
        ours, found = {topic.name for topic in self._publishers}, {}
        for name, kinds in self._node.get_topic_names_and_types():
            if name.startswith("/walkway/") or codec.SKELETONS in kinds:
                nodes = Counter(each.node_name for each in self._node.get_publishers_info_by_topic(name))
                if name in ours:
                    nodes[self._node.get_name()] -= 1
                found[name] = list(+nodes)
        return found

    def _refuse_to_mix(self) -> None:
        if cause := why_it_would_mix(self._publishers, self._others()):
            raise InputError(self._settings.bag, f"cannot be played here: {cause}")
        self._look_due_s = time.monotonic() + _LOOK_PERIOD_S

    def _publisher(self, topic: Topic) -> Any:
        latched = qos.TF_LISTENER if topic.name == topics.TF_STATIC else qos.LATCHED
        try:
            kind = _message_class(topic.kind)
            return self._node.create_publisher(kind, topic.name, latched if is_latched(topic) else _DEEP)
        except Exception:  # rclpy has a dozen kinds, with no common base.
            _warn(f"{topic.name} is left out: its name is invalid, or its type {topic.kind} is not installed")
            return None

    def _wait_for_subscribers(self) -> None:
        data = [
            p for topic, p in self._publishers.items() if not is_latched(topic)
        ] or self._publishers.values()
        needed = ["/" + name.lstrip("/") for name in _names(self._settings.wait_for)]
        if self._settings.wait or needed:
            print("Waiting for subscribers", file=sys.stderr)
        while self._settings.wait and not any(publisher.get_subscription_count() for publisher in data):
            time.sleep(0.05)
        while not all(map(self._node.count_subscribers, needed)):
            time.sleep(0.05)
        known = None
        while known != (known := self._discovered()):
            time.sleep(_SETTLE_S)

    def _discovered(self) -> tuple[int, list[int]]:
        subscribers = [publisher.get_subscription_count() for publisher in self._publishers.values()]
        return len(self._node.get_node_names()), subscribers

    def _play_once(self) -> None:
        began_s = None
        self._publish_clock(0.0)
        for topic, time_ns, data in self._playlist.messages():
            time_s = (time_ns - self._playlist.start_ns) * 1e-9
            if began_s is None and (time_s > 0 or not is_latched(topic)):
                began_s = time.monotonic() + _SETTLE_S
            if began_s is not None:
                self._run_clock_to(time_s, began_s)
            if publisher := self._publishers.get(topic):
                publisher.publish(data)

    def _run_clock_to(self, time_s: float, began_s: float) -> None:
        while True:
            now_s = time.monotonic()
            played_s = (now_s - began_s) * self._settings.rate
            if now_s >= self._look_due_s:  # Nodes may be started later, or be discovered late.
                self._refuse_to_mix()
            if now_s >= self._clock_due_s:
                self._publish_clock(max(min(played_s, time_s), self._clock_s))
            if played_s >= time_s:
                return
            time.sleep(min((time_s - played_s) / self._settings.rate, _CLOCK_PERIOD_S))

    def _publish_clock(self, played_s: float) -> None:
        self._clock_s, self._clock_due_s = played_s, time.monotonic() + _CLOCK_PERIOD_S
        self._clock.publish(
            Clock(clock=convert.stamp(min(self._playlist.start_ns * 1e-9 + played_s, 2**31 - 1)))
        )


def play(settings: Callable[[Node], Playback], arguments: list[str] | None = None) -> None:
    """Until the bag ends, or Ctrl-C or SIGTERM."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        with limited_start():
            rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
            node = Node("player", start_parameter_services=False)
        Player(node, settings(node)).play()
    except KeyboardInterrupt:
        pass
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)  # `ros2 launch` and the terminal may each send one.
        rclpy.try_shutdown()


def _message_class(kind: str) -> Any:
    """The name comes from the bag, so nothing is imported that is not a package of messages."""
    package, _, name = kind.split("/")
    spec = find_spec(package) if package.isidentifier() else None
    folders = spec.submodule_search_locations if spec else None
    if not any((Path(folder) / "msg").is_dir() for folder in folders or ()):
        raise ImportError(kind)
    return getattr(import_module(f"{package}.msg"), name)


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


def _parameters(node: Node) -> Playback:
    any_type = ParameterDescriptor(dynamic_typing=True)
    values = {
        field.name: node.declare_parameter(field.name, None, any_type).value for field in fields(Playback)
    }
    return schema.build(Playback, {name: value for name, value in values.items() if value != ""})


def main() -> None:
    try:
        play(_parameters)
    except WalkwayError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
