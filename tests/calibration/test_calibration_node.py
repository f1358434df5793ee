import time

import numpy as np
import pytest
import yaml

from core_pkg import topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.messages import FrameTree
from core_pkg.rig import find_rig, load_rig
from sim_pkg.lab import true_calibration

for module in ("rclpy", "cv2", "open3d"):
    pytest.importorskip(module)
from diagnostic_msgs.msg import DiagnosticArray  # noqa: E402
from tf2_msgs.msg import TFMessage  # noqa: E402

from core_pkg.ros import convert, qos  # noqa: E402
from msgs_pkg.msg import Calibration as CalibrationMessage  # noqa: E402
from msgs_pkg.msg import Cue, Skeletons  # noqa: E402
from msgs_pkg.srv import Calibrate  # noqa: E402

SENSORS = ["kinect3", "kinect4"]
OLD = Calibration({name: Placement((1.0, 2.0, 3.0), clock_offset_s=0.25) for name in SENSORS})


@pytest.fixture
def rig(tmp_path):
    content = yaml.safe_load(find_rig("mueller").read_text(encoding="utf-8"))
    content["sensors"] = [sensor for sensor in content["sensors"] if sensor["name"] in SENSORS]
    content["sensors"][0]["settings"] = {"move": {"by_m": [0, 0, 0.15]}}
    content["simulation"]["walker"]["stand_s"] = 600
    (tmp_path / "rig.yaml").write_text(yaml.safe_dump(content))
    return tmp_path / "rig.yaml"


def position(messages, sensor):
    tree = FrameTree()
    tree.add(messages[-1].transforms)
    return tree.pose(topics.optical_frame(sensor)).translation_m


def said(diagnostics, text):
    return any(
        text in s.message for message in diagnostics for s in message.status if s.name == "calibration"
    )


def test_scenario_16_a_moved_sensor_reaches_early_and_late_listeners(graph, rig):
    OLD.save(rig.parent / "calibration.yaml")
    node = graph.start("calibration_pkg.node", rig=rig)
    for name in SENSORS:
        graph.start("kinect_driver_pkg.node", rig=rig, sensor=name)
    truth = {name: p.pose.translation_m for name, p in true_calibration(load_rig(rig)).sensors.items()}
    early = graph.collect(TFMessage, topics.TF_STATIC, qos.TF_LISTENER)
    frames = [graph.collect(Skeletons, topics.skeletons(name)) for name in SENSORS]
    graph.wait(lambda: early and all(frames), "the saved calibration and the drivers")
    assert position(early, "kinect3") == pytest.approx([1, 2, 3])
    assert graph.node.count_subscribers(topics.image("kinect3", "color")) == 0

    answer = graph.call(Calibrate, topics.CALIBRATE, duration_s=90.0)
    assert answer.success, answer.message
    assert answer.sensors == SENSORS
    assert 0 < max(answer.residuals_mm) < 25
    graph.wait(lambda: len(early) == 2, "the first calibration")
    assert np.linalg.norm(position(early, "kinect3") - truth["kinect3"]) < 0.01

    graph.publisher(Cue, topics.CUE, listeners=2).publish(Cue(header=convert.header(time.time())))
    graph.wait(lambda: frames[0][-1].floor[3] > frames[0][0].floor[3] + 0.1, "the tripod to move")
    assert graph.call(Calibrate, topics.CALIBRATE, method="Markers", duration_s=90.0).success
    late = graph.collect(TFMessage, topics.TF_STATIC, qos.TF_LISTENER)
    texts = graph.collect(CalibrationMessage, topics.CALIBRATION, qos.LATCHED)
    graph.wait(lambda: len(early) == 3 and late and texts, "the second calibration")
    for heard in (early, late):
        assert np.linalg.norm(position(heard, "kinect3") - truth["kinect3"] - [0, 0, 0.15]) < 0.01
        assert np.linalg.norm(position(heard, "kinect4") - truth["kinect4"]) < 0.01
    saved = Calibration.load(rig.parent / "calibration.yaml")
    assert saved == Calibration.from_yaml(texts[-1].yaml, "topic")
    assert saved.sensors["kinect3"].clock_offset_s == 0.25
    graph.wait(lambda: graph.node.count_subscribers(topics.image("kinect3", "color")) == 0, "unsubscribing")
    graph.interrupt(node)


def test_scenario_2_a_cut_off_sensor_is_named_and_the_old_file_stays(graph, rig):
    content = yaml.safe_load(rig.read_text())
    content["sensors"][1]["settings"] = {"true_rpy_deg": [0, 6, -60]}
    rig.write_text(yaml.safe_dump(content))
    OLD.save(rig.parent / "calibration.yaml")
    graph.start("calibration_pkg.node", rig=rig)
    for name in SENSORS:
        graph.start("kinect_driver_pkg.node", rig=rig, sensor=name)
    answer = graph.call(Calibrate, topics.CALIBRATE, duration_s=90.0)
    assert not answer.success
    assert "cut off from marker 1: kinect4 (seeing no marker)" in answer.message
    assert Calibration.load(rig.parent / "calibration.yaml") == OLD


def test_silent_sensors_and_a_broken_file_stop_nothing(graph, rig):
    (rig.parent / "calibration.yaml").write_text("sensors: 3")
    diagnostics = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
    node = graph.start("calibration_pkg.node", rig=rig)
    graph.wait(lambda: said(diagnostics, "calibration.yaml: sensors"), "word of the broken file")
    assert "did you mean `markers`" in graph.call(Calibrate, topics.CALIBRATE, method="marker").message
    answer = graph.call(Calibrate, topics.CALIBRATE, duration_s=0.3)
    assert not answer.success
    assert "kinect3 (color and depth), kinect4" in answer.message
    assert (rig.parent / "calibration.yaml").read_text() == "sensors: 3"

    client = graph.node.create_client(Calibrate, topics.CALIBRATE)
    graph.wait(client.service_is_ready)
    client.call_async(Calibrate.Request(duration_s=300.0))
    graph.wait(lambda: graph.node.count_subscribers(topics.image("kinect3", "color")), "the wait for images")
    graph.wait(lambda: "already running" in graph.call(Calibrate, topics.CALIBRATE, method="none").message)
    graph.interrupt(node)
