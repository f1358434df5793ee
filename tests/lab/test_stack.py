"""Drivers, calibration, fusion and gait together: on a real walk, and when things go wrong."""

import json
import sys
import time
from itertools import pairwise

import numpy as np
import pytest
import yaml

from core_pkg import messages, topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.rig import find_rig
from core_pkg.skeletons import Frame
from sim_pkg.lab import true_calibration
from walkway_pkg.nodes import rig_nodes

pytest.importorskip("rclpy")
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TransformStamped
from tf2_msgs.msg import TFMessage

from core_pkg.ros import convert, qos
from msgs_pkg import msg
from msgs_pkg.srv import Calibrate

HUMAN1 = {  # The rough alignment that comes with the data: metres and seconds to add.
    1: ((-0.09, -0.04, -0.02), 0.04),
    2: ((0.0, 0.0, 0.0), 0.0),
    3: ((-0.10, 1.80, -0.04), 0.27),
    4: ((-0.05, 1.83, -0.03), 0.10),
    5: ((-0.11, 4.49, -0.06), 0.10),
    6: ((-0.09, 4.54, -0.06), 0.10),
}
CENTRAL = ("calibration", "fusion", "gait")


class Stack:
    def __init__(self, graph, rig, calibration):
        (graph.folder / "rig.yaml").write_text(yaml.safe_dump(rig))
        calibration.save(graph.folder / "calibration.yaml")
        self.graph, self.running = graph, {}
        self.nodes = {node.name: node for node in rig_nodes(graph.folder / "rig.yaml")}
        self.fused = graph.collect(msg.Skeletons, topics.FUSED_SKELETONS)
        self.steps = graph.collect(msg.Step, topics.STEPS)
        self.summaries = graph.collect(msg.GaitSummary, topics.SUMMARY)
        self._diagnostics = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
        self._cues = graph.publisher(msg.Cue, topics.CUE, qos.LATCHED)

    def start(self, *names):
        for node in map(self.nodes.get, names):
            self.running[node.name] = self.graph.spawn(
                [sys.executable, "-m", node.module, *node.ros_arguments]
            )

    def kill(self, *names):
        for name in names:
            self.running[name].kill()
            self.running.pop(name).wait()

    def wait_until_fusing(self, *sensors):
        """Returns what the fusion node says of the others."""
        self._diagnostics.clear()

        def latest(name):
            found = [status for array in self._diagnostics for status in array.status if status.name == name]
            return found[-1] if found else DiagnosticStatus(level=convert.ERROR)

        def said():
            return {pair.key: pair.value for pair in latest("fusion").values}

        def is_fusing():
            fused = {name for name, text in said().items() if text == "ok"}
            return latest("gait").level == convert.OK and fused == {*sensors}

        self.graph.wait(is_fusing, f"fusion of {sensors}")
        return said()

    def cue(self):
        def everyone_listens():
            found = self.graph.node.get_subscriptions_info_by_topic(topics.CUE)
            drivers = {name for name in self.running if name.endswith("_driver")}
            heard = {f"{status.name}_driver" for array in self._diagnostics for status in array.status}
            return drivers <= heard & {listener.node_name for listener in found}

        self.graph.wait(everyone_listens, "the drivers to listen for the cue")
        for heard in (self.fused, self.steps, self.summaries):
            heard.clear()
        self._cue_s = time.time() + 0.7
        self._cues.publish(msg.Cue(header=convert.header(self._cue_s)))

    def finish_walk(self):
        """The pass's summary, after checking that it was one person's alternating steps."""
        ended = self.graph.wait(
            lambda: [s for s in self.summaries if s.complete and s.used_steps], "the pass"
        )
        self.graph.wait(lambda: sum(s.used for s in self.steps) >= ended[0].used_steps, "its last steps")
        sides = [step.side for step in self.steps if step.used]
        assert len({step.person_id for step in self.steps}) == 1
        # Before the cue, a simulated driver that has just started shows its walker at the start line.
        walking = [frame for frame in self.fused if messages.seconds(frame.header.stamp) > self._cue_s + 0.5]
        assert max(len(frame.people) for frame in walking) == 1
        assert len(sides) >= 5
        assert all(one != other for one, other in pairwise(sides))
        return ended[0]


def test_a_real_walk_through_six_drivers_is_one_person_with_alternating_steps(graph, data):
    (walk,) = (data / "six-kinect").rglob("human1_normal1")
    settings = {"path": str(walk), "start": "cue"}
    sensors = [{"name": f"kinect{n}", "backend": "replay", "settings": settings} for n in HUMAN1]
    placed = {f"kinect{n}": Placement(by_m, clock_offset_s=by_s) for n, (by_m, by_s) in HUMAN1.items()}
    stack = Stack(graph, {"format": 1, "sensors": sensors}, Calibration(placed))
    stack.start(*(f"{name}_driver" for name in placed), *CENTRAL)
    stack.wait_until_fusing(*placed)
    stack.cue()
    summary = stack.finish_walk()
    assert len({person.id for frame in stack.fused for person in frame.people}) == 1
    assert 0.4 < summary.step_length_m < 0.9
    assert 80 < summary.cadence_steps_min < 135


def test_stamps_that_come_in_bursts_are_mended_and_named_live_too(graph, data):
    settings = {"path": str(data / "odd" / "burst_stamps.csv"), "start": "cue"}
    rig = {"format": 1, "sensors": [{"name": "kinect", "backend": "replay", "settings": settings}]}
    stack = Stack(graph, rig, Calibration({"kinect": Placement((0.0, 0.0, 0.0))}))
    verdicts = graph.collect(msg.Verdict, topics.VERDICT)
    stack.start("kinect_driver", *CENTRAL)
    stack.wait_until_fusing("kinect")
    stack.cue()
    summary = json.loads(stack.finish_walk().details_json)["summary"]
    assert summary["double_support_percent"] == pytest.approx(20, abs=2.5)
    assert "uneven_stamps" in [finding.code for finding in graph.wait(lambda: verdicts)[0].findings]


def test_the_stack_outlives_dead_sensors_dead_nodes_and_malformed_messages(graph):
    """Scenario 6: kinect4 is not started, and kinect1 stops in mid-walk."""
    rig = yaml.safe_load(find_rig("mueller").read_text())
    rig["sensors"], rig["simulation"]["walker"]["distance_m"] = rig["sensors"][:4], 6.2
    stack = Stack(graph, rig, true_calibration("mueller"))
    stack.start("kinect1_driver", "kinect2_driver", "kinect3_driver", *CENTRAL)
    stack.wait_until_fusing("kinect1", "kinect2", "kinect3")
    stack.cue()
    graph.wait(lambda: any(p.positions[0] > 1.5 for f in stack.fused[-1:] for p in f.people), "mid-walk")
    stack.kill("kinect1_driver")
    assert stack.finish_walk().speed_m_s == pytest.approx(1.2, abs=0.06)
    assert np.diff([messages.seconds(frame.header.stamp) for frame in stack.fused]).max() < 0.2
    assert {"kinect1", "kinect4"} <= set(stack.wait_until_fusing("kinect2", "kinect3"))

    everyone = [sensor["name"] for sensor in rig["sensors"]]
    stack.kill(*CENTRAL)
    stack.start("kinect1_driver", "kinect4_driver", *CENTRAL)
    stack.wait_until_fusing(*everyone)
    send_malformed(graph)
    stack.wait_until_fusing(*everyone)
    stack.cue()
    summary = stack.finish_walk()
    assert (summary.speed_m_s, summary.step_length_m) == pytest.approx((1.2, 0.655), abs=0.05)
    graph.interrupt(*stack.running.values())


def send_malformed(graph):
    def skeletons(stamp_s, frame_id, value_m):
        positions_m, states = np.full((1, 25, 3), value_m, np.float32), np.full((1, 25), 2, np.uint8)
        return convert.skeletons(Frame(stamp_s, np.array([99]), positions_m, states), frame_id)

    inputs = {topics.skeletons("kinect2"): topics.optical_frame("kinect2"), topics.FUSED_SKELETONS: "walkway"}
    for topic, frame_id in inputs.items():
        publisher, now_s = graph.publisher(msg.Skeletons, topic, listeners=1), time.time()
        for case in (
            (now_s, frame_id, np.nan),
            (now_s, frame_id, np.inf),
            (now_s, "nowhere", 1.0),
            (now_s + 1e6, frame_id, 1.0),
            (now_s - 1e6, frame_id, 1.0),
            (0.0, frame_id, 1e30),
        ):
            publisher.publish(skeletons(*case))
    broken = TransformStamped(header=convert.header(0.0), child_frame_id="kinect2_link")
    broken.transform.translation.x = float("nan")
    graph.publisher(TFMessage, topics.TF_STATIC, qos.LATCHED, 1).publish(TFMessage(transforms=[broken]))
    graph.publisher(msg.Calibration, topics.CALIBRATION, qos.LATCHED, 1).publish(msg.Calibration(yaml="{"))
    assert not graph.call(Calibrate, topics.CALIBRATE, method="?", duration_s=float("nan")).success
