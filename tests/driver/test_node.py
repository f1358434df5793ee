import numpy as np
import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import CameraInfo, Image, PointCloud2

from core_pkg import messages, topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import KINECT_V2_DEPTH
from core_pkg.ros import convert, qos
from msgs_pkg.msg import Cue, Skeletons
from tests.driver.scripted import Bench


def wait_for_state(graph, heard, state, level):
    heard.clear()

    def find():
        return [s for m in heard for s in m.status if {v.key: v.value for v in s.values}["state"] == state]

    status = graph.wait(find, state)[0]
    assert (status.name, status.level) == ("left", level)
    return status


def stamps_s(received):
    return np.array([messages.seconds(message.header.stamp) for message in received])


def test_a_sensor_is_plugged_slowed_unplugged_and_replugged(graph):
    """Scenarios 7, 8 and 9."""
    bench = Bench(graph, left="silent")
    heard = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
    frames = graph.collect(Skeletons, topics.skeletons("left"))
    driver = bench.start("left")
    wait_for_state(graph, heard, "starting", convert.WARN)
    assert not frames
    for mode, state, level in [
        ("person", "streaming", convert.OK),
        ("slow", "slow", convert.WARN),
        ("silent", "stopped", convert.ERROR),
        ("no_bodies", "no_bodies", convert.ERROR),
        ("broken", "failed", convert.ERROR),
        ("empty", "streaming", convert.OK),
    ]:
        bench.set("left", mode)
        wait_for_state(graph, heard, state, level)
    graph.wait(lambda: frames and not frames[-1].people, "an empty frame")
    assert frames[0].people[0].id == 7
    assert (np.diff(stamps_s(frames)) > 0.01).all()
    ticks = stamps_s(frames) * 30
    assert np.median(abs(ticks - ticks.round())) / 30 < 0.005
    assert "close" in bench.calls("left")
    graph.interrupt(driver)


@pytest.mark.parametrize(("mode", "state"), [("silent", "starting"), ("broken", "failed")])
def test_ctrl_c_is_clean_without_a_device(graph, mode, state):
    heard = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
    driver = Bench(graph, left=mode).start("left")
    status = wait_for_state(graph, heard, state, convert.WARN if mode == "silent" else convert.ERROR)
    assert mode == "silent" or status.message == "the cable is out"
    graph.interrupt(driver)


def test_two_drivers_make_images_on_demand_each_in_its_own_frame(graph):
    """Scenario 11."""
    bench = Bench(graph, left="person", right="person")
    names = ("left", "right")
    heard = {(name, "skeletons"): graph.collect(Skeletons, topics.skeletons(name)) for name in names}
    drivers = [bench.start(name) for name in names]
    graph.wait(lambda: all(heard.values()), "skeletons")
    assert bench.calls("left") == []
    graph.wait(
        lambda: {"left_driver", "right_driver"} <= set(graph.node.get_node_names()), "the nodes' names"
    )
    for name in names:
        heard[name, "points"] = graph.collect(PointCloud2, topics.points(name), qos.IMAGES)
        for kind in ("depth", "color", "body_index"):
            heard[name, kind] = graph.collect(Image, topics.image(name, kind), qos.IMAGES)
            heard[name, f"{kind} info"] = graph.collect(
                CameraInfo, topics.camera_info(name, kind), qos.IMAGES
            )
    graph.wait(lambda: all(len(received) > 3 for received in heard.values()), "every topic")

    places = {"left": Placement((0, 1, 1)), "right": Placement((0, -1, 1))}
    tree = messages.FrameTree()
    tree.add(convert.static_transforms(Calibration(places), 0.0).transforms)
    for (name, _), received in heard.items():
        assert np.allclose(tree.pose(received[0].header.frame_id).translation_m, places[name].translation_m)
    assert messages.to_intrinsics(heard["left", "depth info"][0]).fx == KINECT_V2_DEPTH.fx
    assert messages.to_image(heard["left", "color"][0])[0, 0].tolist() == [1, 2, 3]
    points_m = messages.to_points(heard["left", "points"][0])
    assert len(points_m) == 128 * 106 and np.allclose(points_m[:, 2], 2)
    assert np.diff(stamps_s(heard["left", "points"])).mean() > 0.1

    graph.publisher(Cue, topics.CUE, qos.LATCHED, listeners=2).publish(Cue(header=convert.header(12.5)))
    graph.wait(lambda: "cue 12.5" in bench.calls("left"), "the cue")
    for driver in drivers:
        graph.interrupt(driver)


@pytest.mark.parametrize(
    ("sensors", "complaint"),
    [
        ("[{name: left, backend: pykinect2}, {name: Left, backend: pykinect2}]", "two sensors are named"),
        ("[{name: lift, backend: pykinect2}]", "did you mean `lift`"),
        ("[{name: left, backend: pykinect}]", "did you mean `pykinect2`"),
    ],
)
def test_a_wrong_rig_is_refused_in_plain_words(graph, sensors, complaint):
    (graph.folder / "rig.yaml").write_text(f"sensors: {sensors}")
    driver = graph.start("kinect_driver_pkg.node", rig="rig.yaml", sensor="left")
    assert driver.wait(60) == 1
    assert complaint in graph.log(driver) and "Traceback" not in graph.log(driver)


def test_a_driver_waits_until_the_one_that_must_start_first_says_that_it_is_open(graph):
    bench = Bench(graph, left="person", first="broken")
    bench.rig.write_text(bench.rig.read_text().replace("scripted}", "scripted, settings: {after: first}}", 1))
    heard = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
    frames = graph.collect(Skeletons, topics.skeletons("left"))
    bench.start("left")
    bench.start("first")

    def said(words):
        return any(words in status.message for message in heard for status in message.status)

    graph.wait(lambda: said("waiting for first") and said("the cable is out"), "both drivers")
    assert not frames
    bench.set("first", "person")
    graph.wait(lambda: frames, "skeletons")
    assert any(
        pair.value == "true" for m in heard for s in m.status if s.name == "first" for pair in s.values
    )
