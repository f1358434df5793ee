import json

import numpy as np
import pytest

from core_pkg import messages, topics
from core_pkg.skeletons import Frame
from sim_pkg.walker import Walk, walk

convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
qos, msg = pytest.importorskip("core_pkg.ros.qos"), pytest.importorskip("msgs_pkg.msg")


def start(graph, gait="{}", simulation="{}"):
    rig = graph.folder / "rig.yaml"
    sensor = "{name: k, backend: sim, position_m: [3.5, -4, 1.1], rpy_deg: [0, 5, 90]}"
    rig.write_text(f"sensors: [{sensor}]\ngait: {gait}\nsimulation: {simulation}")
    return rig, graph.start("gait_pkg.node", rig=rig)


def test_the_node_times_the_chosen_patient_and_gives_their_posture(graph):
    _, node = start(graph)
    results, summaries = (
        graph.collect(msg.ProtocolResult, topics.PROTOCOL),
        graph.collect(msg.GaitSummary, topics.SUMMARY),
    )
    angles = graph.collect(msg.JointAngles, topics.ANGLES)
    patient = graph.publisher(msg.Patient, topics.PATIENT, qos.LATCHED, listeners=1)
    cues = graph.publisher(msg.Cue, topics.CUE, listeners=1)
    frames = graph.publisher(msg.Skeletons, topics.FUSED_SKELETONS, qos.QoSProfile(depth=500), listeners=1)
    graph.wait(lambda: graph.node.count_publishers(topics.PROTOCOL))
    patient.publish(msg.Patient(id=2))
    cues.publish(msg.Cue(header=convert.header(100.5), protocol="10mwt", settings_json='{"distance_m": 4}'))
    people = [walk(Walk(1.5, 120, start_m=(0, 1), distance_m=6)), walk(Walk(distance_m=6))]
    for time_s in people[1].times():
        positions_m = np.concatenate([person.positions(time_s) for person in people])
        frame = Frame(
            100 + time_s, np.array([1, 2]), positions_m, np.full((2, 25), 2), quality=np.ones((2, 25))
        )
        frames.publish(convert.skeletons(frame, topics.WORLD_FRAME))
        graph.executor.spin_once(timeout_sec=0.02)

    (result,) = graph.wait(lambda: results)
    finish_m = people[1].positions(messages.seconds(result.header.stamp) - 100)[0, [14, 18], 0].max()
    assert (result.person_id, finish_m) == (2, pytest.approx(4.18, abs=0.05))
    ended = graph.wait(lambda: [summary for summary in summaries if summary.complete])
    assert json.loads(ended[0].details_json)["posture"]["hip"]["sd_deg"] > 0
    knees_deg = [m.angles_deg[m.names.index("knee_flexion_left_deg")] for m in angles if m.person_id == 2]
    assert 45 < max(knees_deg) < 80
    graph.interrupt(node)
    assert {summary.person_id for summary in summaries} == {2}


def test_the_node_measures_from_a_depth_sensor(graph):
    rig, _ = start(graph, "{depth_sensor: k}", "{walker: {distance_m: 7}}")
    graph.start("kinect_driver_pkg.node", rig=rig, sensor="k")
    summaries, statuses = graph.collect(msg.GaitSummary, topics.SUMMARY), []
    diagnostics = pytest.importorskip("diagnostic_msgs.msg")
    graph.node.create_subscription(
        diagnostics.DiagnosticArray, topics.DIAGNOSTICS, lambda m: statuses.extend(m.status), 50
    )
    graph.wait(lambda: any(status.message == "analysing" for status in statuses))
    cues = graph.publisher(msg.Cue, topics.CUE, listeners=1)
    cues.publish(msg.Cue(header=convert.header(graph.node.get_clock().now().nanoseconds * 1e-9)))
    ended = graph.wait(lambda: [summary for summary in summaries if summary.complete])
    assert ended[0].speed_m_s == pytest.approx(1.2, abs=0.08)
