import numpy as np
import pytest

from core_pkg import topics
from core_pkg.calibration import Calibration
from core_pkg.messages import FrameTree
from sim_pkg.walker import Walk, walk
from tests.support.walks import OPPOSED, record

convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
qos, srv = pytest.importorskip("core_pkg.ros.qos"), pytest.importorskip("msgs_pkg.srv")


def calibrate(graph, publishers, method, recording):
    client = graph.node.create_client(srv.Calibrate, topics.CALIBRATE)
    graph.wait(client.service_is_ready)
    graph.wait(lambda: all(p.get_subscription_count() == 1 for p in publishers.values()))  # The live check.
    answer = client.call_async(srv.Calibrate.Request(method=method, duration_s=4.0))
    graph.wait(lambda: all(p.get_subscription_count() == 2 for p in publishers.values()))
    for stream in recording.streams:
        for frame in stream.frames():
            publishers[stream.sensor].publish(convert.skeletons(frame, topics.optical_frame(stream.sensor)))
            graph.executor.spin_once(timeout_sec=0.003)
    graph.wait(answer.done)
    return answer.result()


def test_the_node_calibrates_from_a_walker_and_then_only_the_clocks(graph):
    rig = graph.folder / "rig.yaml"
    rig.write_text("sensors: [{name: front, backend: sim}, {name: rear, backend: sim}]")
    graph.start("calibration_pkg.node", rig=rig)
    transforms = graph.collect(convert.TFMessage, topics.TF_STATIC, qos.LATCHED)
    deep = qos.QoSProfile(depth=1000)
    publishers = {name: graph.publisher(convert.Skeletons, topics.skeletons(name), deep) for name in OPPOSED}
    assert "no poses to keep" in graph.call(srv.Calibrate, topics.CALIBRATE, method="clocks").message

    saved = []
    for method, clock_s in (("walker", 0.22), ("clocks", 1.5)):
        recording, _ = record(walk(Walk(distance_m=5)), OPPOSED, clocks_s={"rear": clock_s})
        answer = calibrate(graph, publishers, method, recording)
        assert answer.success, answer.message
        saved.append(Calibration.load(graph.folder / "calibration.yaml").sensors["rear"])
        assert saved[-1].clock_offset_s == pytest.approx(-clock_s, abs=0.015)
    assert saved[0].translation_m == saved[1].translation_m

    tree = FrameTree()
    tree.add(graph.wait(lambda: transforms)[-1].transforms)
    apart_m = tree.pose(topics.optical_frame("rear"), topics.optical_frame("front")).translation_m
    assert np.linalg.norm(apart_m) == pytest.approx(np.hypot(7.1, 1.0), abs=0.07)
