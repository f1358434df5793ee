"""A sensor's model on its way through real nodes and bags."""

import time
from dataclasses import replace

import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from diagnostic_msgs.msg import DiagnosticArray
from visualization_msgs.msg import MarkerArray

from core_pkg import joints, messages, topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.recording import Recording
from core_pkg.ros import convert, qos
from core_pkg.sensor_model import KINECT_V2, SensorModel
from core_pkg.skeletons import Stream
from formats_pkg.reading import read_recording
from fusion_pkg.fuser import fuse_streams
from msgs_pkg.msg import SensorModel as SensorModelMessage
from msgs_pkg.msg import Skeletons
from recording_pkg.bags.exporter import BagExporter
from recording_pkg.recorder.client import StudyClient
from sim_pkg.walker import Walk, walk
from tests.driver.scripted import Bench

# Twice as precise as a Kinect v2, so it has four times the weight. A plugin may give whole numbers.
HEELED = SensorModel(
    "With heels", (1, 0.58), (1, 6), 0.004, 3.5, (*joints.NAMES, "HeelLeft", "HeelRight"), 15
)
MODELS = {"old": KINECT_V2, "new": HEELED}
BODY_M = walk(Walk()).positions(0)[0]
CAMERA = Pose.from_rpy_deg([3, 0, 0.9], [0, 0, 180]) @ LINK_FROM_OPTICAL
APART_M = 0.01


def write_bag(path):
    """Two cameras in one place see someone stand, but the new one sees them APART_M higher."""
    streams = []
    for (name, model), lift_m in zip(MODELS.items(), (0, APART_M), strict=True):
        stamps_s = np.arange(0, 60, 1 / model.rate_hz)
        seen_m = np.tile(CAMERA.inverse().apply(BODY_M + np.array([0, 0, lift_m])), (len(stamps_s), 1, 1))
        streams.append(replace(Stream.of_one_body(name, stamps_s, seen_m), optical=True, model=model))
    calibration = Calibration(dict.fromkeys(MODELS, Placement.of(CAMERA)))
    BagExporter().write(Recording("made", tuple(streams), calibration=calibration), path)
    calibration.save(path.parent / "calibration.yaml")


def is_weighted_by_the_models(positions_m):
    share = (positions_m[-1, joints.SPINE_BASE, 2] - BODY_M[joints.SPINE_BASE, 2]) / APART_M
    return share == pytest.approx(4 / 5, abs=0.02)


def wait_for_weighted_fusion(graph):
    fused = graph.collect(Skeletons, topics.FUSED_SKELETONS)

    def steadily_weighted():
        latest = [messages.to_frame(message) for message in fused[-15:] if message.people]
        return len(latest) == 15 and all(is_weighted_by_the_models(frame.positions_m) for frame in latest)

    graph.wait(steadily_weighted, "fused skeletons that lie nearer to the more precise sensor's")


def wait_for_state(graph, sensor, state):
    heard = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)

    def states():
        own = [status for message in heard for status in message.status if status.name == sensor]
        return [pair.value for status in own for pair in status.values if pair.key == "state"]

    graph.wait(lambda: states()[-1:] == [state], f"{sensor} to be {state}")


def test_a_model_goes_from_the_driver_to_fusion_and_the_bag_and_back_again(graph, tmp_path):
    write_bag(tmp_path / "source")
    sensors = [{"name": name, "backend": "replay", "settings": {"path": "source"}} for name in MODELS]
    (rig := tmp_path / "rig.yaml").write_text(
        yaml.safe_dump({"sensors": sensors, "fusion": {"deadline_s": 1}})
    )
    lab = [graph.start("kinect_driver_pkg.node", rig=rig, sensor=name) for name in MODELS]
    wait_for_state(graph, "new", "streaming")  # A Kinect would be slow at 15 Hz.

    # All these listeners come late.
    heard = graph.collect(SensorModelMessage, topics.sensor_model("new"), qos.LATCHED)
    modules = ("calibration_pkg", "fusion_pkg", "recording_pkg.recorder")
    lab += [graph.start(f"{module}.node", rig=rig) for module in modules]
    lab += [graph.start("recording_pkg.recorder.study_node", rig=rig)]
    wait_for_weighted_fusion(graph)
    assert [messages.to_sensor_model(message) for message in heard] == [HEELED]

    client = StudyClient(graph.node, graph.spin, timeout_s=90)
    assert client.wait_for_recorders(90) == []
    started = client.start("p", "s")
    client.stop(started.id, time.time() + 6)  # Longer than the pause between the replay's loops.
    trial = client.wait_until_collected(started.id)
    graph.interrupt(*lab)

    recording = read_recording(trial.folder)
    assert {stream.sensor: stream.model for stream in recording.streams} == MODELS
    assert not recording.warnings
    tracks = fuse_streams(recording.streams, dict.fromkeys(MODELS, CAMERA)).tracks
    longest = max(tracks, key=lambda track: len(track.times_s))
    assert is_weighted_by_the_models(longest.positions_m[: len(longest.times_s) // 2])

    graph.start("fusion_pkg.node", rig=rig)
    graph.start("recording_pkg.player", bag=trial.folder, loop=True)
    wait_for_weighted_fusion(graph)


def test_the_viewer_draws_the_field_of_view_that_it_hears_of(graph, tmp_path):
    write_bag(tmp_path / "source")
    rig = Bench(graph, new="silent").rig  # Its back end is an outside one, which knows no model.
    graph.start("calibration_pkg.node", rig=rig)
    graph.start("walkway_pkg.viewer.node", rig=rig)
    drawn = graph.collect(MarkerArray, topics.MARKERS)

    def is_drawn_as(model):
        cones = [
            m.points for message in drawn[-1:] for m in message.markers if m.ns == "sensors" and m.points
        ]
        tangents = [abs(corner.y / (corner.x - tip.x)) for tip, corner, *_ in cones]
        return tangents == [pytest.approx(model.half_view_tangents[0], abs=0.001)]

    graph.wait(lambda: is_drawn_as(KINECT_V2), "a Kinect's view")
    publisher = graph.publisher(SensorModelMessage, topics.sensor_model("new"), qos.LATCHED)
    publisher.publish(convert.sensor_model(HEELED))
    assert graph.wait(lambda: is_drawn_as(HEELED), "the wider view")
