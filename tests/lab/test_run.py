"""The node list, `walkway run`, and the RViz layout against the graph that it starts."""

import sys
from contextlib import suppress

import numpy as np
import pytest
import yaml

from core_pkg import messages, topics
from core_pkg.errors import ConfigError
from core_pkg.resources import share_dir
from core_pkg.rig import find_rig
from sim_pkg.lab import true_calibration
from walkway_pkg.nodes import rig_nodes

psutil = pytest.importorskip("psutil")
RUN = [sys.executable, "-m", "walkway_pkg", "run"]


def names(*arguments, **options):
    return [node.name for node in rig_nodes(*arguments, **options)]


def test_each_node_runs_on_exactly_one_host():
    assert names("lab", ["PC2"]) == ["near_right_driver", "recorder_pc2"]
    assert [n for host in ("control", "pc1", "pc2", "pc3", "pc4") for n in names("lab", [host])] == names(
        "lab"
    )
    assert names("lab", playback={"bag": "b"}, console={}) == [
        "fusion",
        "gait",
        "viewer",
        "rig_check",
        "player",
        "console",
    ]
    with pytest.raises(ConfigError, match="no host `pc9`"):
        rig_nodes("lab", ["pc9"])


def test_a_shipped_rig_keeps_its_files_in_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {node.parameters["folder"] for node in rig_nodes("single")} == {str(tmp_path)}


def test_a_configuration_error_stops_every_node_with_its_message(graph):
    rig = yaml.safe_load(find_rig("single").read_text())
    rig["sensors"][0] |= {"host": "pc1", "backend": "kinekt"}
    (folder := graph.folder / 'Müller\'s "lab": 1').mkdir()
    (folder / "rig.yaml").write_text(yaml.safe_dump(rig))
    run = graph.spawn([*RUN, folder / "rig.yaml", "--host", "pc1"])
    assert run.wait(90) == 1
    assert "error: kinect1_driver: no plugin `kinekt`" in graph.log(run)
    assert "Traceback" not in graph.log(run)
    commands = [" ".join(process.info["cmdline"] or []) for process in psutil.process_iter(["cmdline"])]
    assert not [command for command in commands if str(graph.folder) in command]


def test_a_run_feeds_the_rviz_layout_restarts_a_node_and_leaves_nothing_when_killed(graph):
    true_calibration("single").save(graph.folder / "calibration.yaml")
    run = psutil.Process(graph.spawn([*RUN, "single"]).pid)
    heard = subscribe_as_the_layout_does(graph)
    graph.wait(lambda: heard[topics.MARKERS], "markers")
    (fusion,) = (child for child in run.children() if "fusion_pkg.node" in child.cmdline())
    fusion.kill()
    graph.wait(lambda: any(is_fusion(child) for child in set(run.children()) - {fusion}), "a new fusion node")
    check_what_rviz_gets(graph, heard)

    children = run.children()
    assert len(children) == len(rig_nodes("single"))
    run.kill()
    graph.wait(lambda: not any(map(is_alive, children)), "the nodes to end")


def is_fusion(process):
    with suppress(psutil.NoSuchProcess):
        return "fusion_pkg.node" in process.cmdline()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def layout():
    return yaml.safe_load((share_dir("walkway_bringup") / "rviz" / "walkway.rviz").read_text())[
        "Visualization Manager"
    ]


def subscribe_as_the_layout_does(graph):
    from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
    from sensor_msgs.msg import PointCloud2
    from visualization_msgs.msg import MarkerArray

    kinds = {"rviz_default_plugins/PointCloud2": PointCloud2, "rviz_default_plugins/MarkerArray": MarkerArray}
    heard = {}
    for display in (display for display in layout()["Displays"] if "Topic" in display):
        topic = display["Topic"]
        profile = QoSProfile(
            depth=topic["Depth"],
            reliability=ReliabilityPolicy[topic["Reliability Policy"].upper().replace(" ", "_")],
            durability=DurabilityPolicy[topic["Durability Policy"].upper().replace(" ", "_")],
        )
        heard[topic["Value"]] = graph.collect(kinds[display["Class"]], topic["Value"], profile)
    return heard


def check_what_rviz_gets(graph, heard):
    from core_pkg.ros import convert, qos
    from msgs_pkg.msg import Cue, Skeletons

    fused = graph.collect(Skeletons, topics.FUSED_SKELETONS)
    graph.wait(lambda: fused, "fused skeletons")
    graph.publisher(Cue, topics.CUE, qos.LATCHED, listeners=4).publish(  # Driver, recorder, gait, viewer.
        Cue(header=convert.header(messages.seconds(fused[-1].header.stamp) + 1))
    )
    (listed,) = (set(display["Namespaces"]) for display in layout()["Displays"] if "Namespaces" in display)
    drawn = heard[topics.MARKERS]
    graph.wait(lambda: any(marker.ns == "figures" for marker in drawn[-1].markers), "live figures")
    assert {marker.ns for array in drawn for marker in array.markers} == listed
    cloud = graph.wait(lambda: [cloud for cloud in heard[topics.MERGED_POINTS] if cloud.width], "a cloud")[-1]
    frames = {cloud.header.frame_id, *(marker.header.frame_id for marker in drawn[-1].markers)}
    assert frames == {layout()["Global Options"]["Fixed Frame"]}
    assert np.percentile(messages.to_points(cloud)[:, 2], 10) == pytest.approx(0, abs=0.03)  # The floor.
