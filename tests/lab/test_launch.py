"""The launch files under the real `ros2 launch`, in a sourced colcon workspace."""

import signal

import pytest
import yaml

from core_pkg import messages, topics
from core_pkg.rig import find_rig
from sim_pkg.lab import true_calibration
from tests.support.browser import console_url

pytest.importorskip("launch_ros", reason="needs a ROS 2 install with launch_ros")
psutil = pytest.importorskip("psutil")


def launch(graph, name, **arguments):
    words = [f"{key}:={value}" for key, value in arguments.items()]
    return graph.spawn(["ros2", "launch", "walkway_bringup", f"{name}.launch.py", *words])


def stop(graph, process):
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 0
    assert "Traceback" not in graph.log(process)
    assert not any(child.is_running() for child in children)


def write_rig(graph, **sensor):
    rig = yaml.safe_load(find_rig("single").read_text())
    rig["sensors"][0] |= sensor
    (graph.folder / "rig.yaml").write_text(yaml.safe_dump(rig))
    return graph.folder / "rig.yaml"


def test_the_simulated_lab_calibrates_and_broadcasts_its_poses(graph):
    from tf2_msgs.msg import TFMessage

    from core_pkg.ros import qos
    from msgs_pkg.srv import Calibrate

    lab = launch(graph, "sim", rig="single", console="true", console_port=0)
    assert graph.call(Calibrate, topics.CALIBRATE, duration_s=60.0).success
    heard, tree = graph.collect(TFMessage, topics.TF_STATIC, qos.TF_LISTENER), messages.FrameTree()
    tree.add(graph.wait(lambda: heard, topics.TF_STATIC)[-1].transforms)
    true_m = true_calibration("single").sensors["kinect1"].translation_m
    assert tree.pose(topics.optical_frame("kinect1")).translation_m == pytest.approx(true_m, abs=0.02)
    assert (graph.folder / "calibration.yaml").is_file()
    graph.wait(lambda: console_url(graph.log(lab)), "the console")
    stop(graph, lab)


def test_a_control_pc_and_a_sensor_pc_record_a_walk_that_replays(graph):
    from msgs_pkg.msg import Step
    from recording_pkg.recorder.client import StudyClient

    rig = write_rig(graph, host="pc1")
    true_calibration("single").save(graph.folder / "calibration.yaml")
    hosts = launch(graph, "control", rig=rig), launch(graph, "sensor", rig=rig, host="pc1")
    client = StudyClient(graph.node, lambda: graph.executor.spin_once(timeout_sec=0.02), 90)
    assert not client.wait_for_recorders(90)
    trial = client.start("launch", "s1", cue_delay_s=1)
    client.stop(trial.id, trial.cue_s + 9)
    assert client.wait_until_collected(trial.id).state == "complete"
    for host in hosts:
        stop(graph, host)

    steps = graph.collect(Step, topics.STEPS)
    replay = launch(graph, "replay", rig=rig, bag=trial.folder, rate=2)
    graph.wait(lambda: replay.poll() is not None, "the end of the bag")
    assert replay.returncode == 0
    assert sum(step.used for step in steps) >= 2, graph.log(replay)


def test_a_configuration_error_ends_the_launch(graph):
    sensor = launch(graph, "sensor", rig=write_rig(graph, host="pc1", backend="kinekt"), host="pc1")
    sensor.wait(90)
    assert "no plugin `kinekt`" in graph.log(sensor)
