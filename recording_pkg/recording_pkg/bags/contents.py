"""One pass over a bag, gathering all that can be analysed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from core_pkg.camera import Intrinsics
from core_pkg.errors import WalkwayError
from core_pkg.messages import to_sensor_model
from core_pkg.sensor_model import SensorModel
from recording_pkg.bags import codec, context, depth
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.model import Topic
from recording_pkg.bags.skeletons import SkeletonTopic

Handler = Callable[[Topic, float, bytes], None]


class Contents:
    def __init__(self, bag: Bag) -> None:
        self.skeletons: dict[str, SkeletonTopic] = {}  # All by topic name.
        self.depth: dict[str, depth.DepthTopic] = {}
        self.lenses: dict[str, Intrinsics] = {}
        self.models: dict[str, SensorModel] = {}
        self.dropped = Counter[str]()
        self.context = context.Context()
        handlers: dict[Topic, Handler] = {}
        for topic, time_ns, data in bag.messages():
            handler = handlers.get(topic) or handlers.setdefault(topic, self._handler(topic) or _ignore)
            handler(topic, time_ns * 1e-9, data)

    def _handler(self, topic: Topic) -> Handler | None:
        markers = topic.kind == codec.MARKERS and "body_tracking" in topic.name
        if topic.encoding not in ("cdr", "ros1"):
            return None
        if topic.kind == codec.SKELETONS or markers:
            return self.skeletons.setdefault(topic.name, SkeletonTopic()).add
        if depth.may_be_depth(topic):
            return self.depth.setdefault(topic.name, depth.DepthTopic(topic.name)).add
        if topic.kind == codec.CAMERA_INFO:
            return partial(self._counting, self._add_lens)
        if topic.kind == codec.SENSOR_MODEL:
            return partial(self._counting, self._add_model)
        known = context.KINDS.get(topic.name) == topic.kind
        return partial(self._counting, self._add_context) if known else None

    def _counting(self, handler: Handler, topic: Topic, arrival_s: float, data: bytes) -> None:
        try:
            handler(topic, arrival_s, data)
        except WalkwayError:
            self.dropped[topic.name] += 1

    def _add_lens(self, topic: Topic, _: float, data: bytes) -> None:
        if topic.name not in self.lenses:
            self.lenses[topic.name] = depth.read_lens(topic, data)

    def _add_model(self, topic: Topic, _: float, data: bytes) -> None:
        self.models[topic.name] = to_sensor_model(codec.decode(topic, data))

    def _add_context(self, topic: Topic, arrival_s: float, data: bytes) -> None:
        self.context.add(topic.name, arrival_s, codec.decode(topic, data))


def _ignore(*_: object) -> None:
    """For a topic that analysis has no use for."""
