"""The real fusion and gait nodes, fed a simulated recording over DDS from this process."""

from __future__ import annotations

import gc
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import psutil
import yaml
from tf2_msgs.msg import TFMessage

from benchmarks.performance.release import Environment
from core_pkg import messages, topics
from core_pkg.ros import convert, qos
from msgs_pkg.msg import GaitEvent, Skeletons, Step
from sim_pkg.lab import Lab
from tests.support.graph import Graph, open_graph


class Feed:
    def __init__(self, graph: Graph, lab: Lab, environment: Environment) -> None:
        names = [stream.sensor for stream in lab.recording.streams]
        rig = graph.folder / "rig.yaml"
        rig.write_text(yaml.safe_dump({"sensors": [{"name": name, "backend": "sim"} for name in names]}))
        self.graph = graph
        self.nodes = [
            psutil.Process(graph.start(f"{name}_pkg.node", env=environment, rig=rig).pid)
            for name in ("fusion", "gait")
        ]
        self.fused: list[tuple[float, float, int]] = []  # When it arrived, its stamp, its number of people.
        self.strikes: list[tuple[float, float]] = []  # When it arrived, its stamp.
        graph.node.create_subscription(Skeletons, topics.FUSED_SKELETONS, self._on_fused, qos.RELIABLE)
        graph.node.create_subscription(GaitEvent, topics.EVENTS, self._on_event, qos.RELIABLE)
        self.footprints: list[tuple[float, float]] = []  # The same, of provisional and settled steps.
        for topic in (topics.PROVISIONAL_STEPS, topics.STEPS):
            graph.node.create_subscription(Step, topic, self._on_step, qos.RELIABLE)
        self._transforms = graph.publisher(TFMessage, topics.TF_STATIC, qos.LATCHED, listeners=1)
        self._transforms.publish(convert.static_transforms(lab.calibration, 0))
        self._publishers = {
            name: graph.publisher(Skeletons, topics.skeletons(name), listeners=1) for name in names
        }
        graph.wait(lambda: graph.node.count_publishers(topics.EVENTS))
        self.spin_until(time.monotonic() + 2)
        frames = [(stream.sensor, frame) for stream in lab.recording.streams for frame in stream.frames()]
        self.schedule = [
            (frame.stamp_s, name, convert.skeletons(replace(frame, floor=None), topics.optical_frame(name)))
            for name, frame in sorted(frames, key=lambda pair: pair[1].stamp_s)
        ]

    def publish(self, stamp_s: float, sensor: str, message: Any) -> None:
        message.header.stamp = convert.stamp(stamp_s)
        self._publishers[sensor].publish(message)

    def spin_until(self, monotonic_s: float) -> None:
        while (left_s := monotonic_s - time.monotonic()) > 0:
            self.graph.executor.spin_once(timeout_sec=left_s)

    def processor_s(self) -> float:
        return sum(sum(node.cpu_times()[:2]) for node in self.nodes)

    def _on_fused(self, message: Any) -> None:
        self.fused.append((time.monotonic(), messages.seconds(message.header.stamp), len(message.people)))

    def _on_step(self, message: Any) -> None:
        self.footprints.append((time.monotonic(), messages.seconds(message.header.stamp)))

    def _on_event(self, message: Any) -> None:
        if message.kind == "foot_strike":
            self.strikes.append((time.monotonic(), messages.seconds(message.header.stamp)))


@contextmanager
def feed(lab: Lab, environment: Environment | None = None) -> Iterator[Feed]:
    with tempfile.TemporaryDirectory() as folder, open_graph(Path(folder)) as graph:
        fed = Feed(graph, lab, environment or {})
        gc.freeze()  # Or collecting among the waiting messages would stop the sender for a tenth of a second.
        try:
            yield fed
        finally:
            gc.unfreeze()
