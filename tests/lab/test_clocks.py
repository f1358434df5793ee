"""Sensor PCs whose clocks differ."""

import math
import time

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from calibration_pkg.host_clock.offset import Offset
from core_pkg import messages, topics
from core_pkg.rig import load_rig
from tests.support.hosts import with_hosts
from tests.support.wrong_clock import WrongClock

DELAYS = st.lists(st.tuples(st.floats(0, 2), st.floats(0, 2)), min_size=1)


@given(DELAYS)
def test_a_shared_clock_is_never_corrected(delays_s):
    offset = Offset()
    for index, (out_s, back_s) in enumerate(delays_s):
        offset = offset.updated(-out_s, back_s, index / 4)
        assert offset.value_s == 0


@given(DELAYS, st.floats(-1e4, 1e4))
def test_the_uncertainty_always_covers_the_truth(delays_s, true_s):
    offset = Offset()
    for index, (out_s, back_s) in enumerate(delays_s):
        offset = offset.updated(true_s - out_s, true_s + back_s, index / 4)
        assert abs(offset.value_s - true_s) <= offset.uncertainty_s + 1e-9


def test_it_follows_drift_and_steps_on_a_link_that_is_jammed_one_way():
    rng, times_s = np.random.default_rng(0), np.arange(2400) / 4
    true_s = 0.5 + 100e-6 * times_s - 5 * (times_s >= 300)
    outs_s, backs_s = 1e-4 + rng.exponential(2e-4, (2, 2400))
    backs_s += rng.exponential(0.05, 2400) * (rng.random(2400) < 0.7)
    offset, values_s = Offset(), []
    for bounds in zip(true_s - outs_s, true_s + backs_s, times_s, strict=True):
        values_s.append((offset := offset.updated(*bounds)).value_s)
    errors_s = abs(values_s - true_s)
    assert errors_s[times_s % 300 > 3].max() < 0.002 and errors_s.max() < 0.1


def offsets_s(heard):
    return dict(zip(heard[-1].sensors, heard[-1].offsets_s, strict=True)) if heard else {}


def wait_for_offsets(graph, heard, errors_s):
    def measured():
        return all(abs(offsets_s(heard).get(name, math.inf) + s) < 0.002 for name, s in errors_s.items())

    graph.wait(measured, f"offsets that undo {errors_s}")


def test_the_node_warns_and_follows_a_clock_that_is_set(graph, tmp_path):
    from diagnostic_msgs.msg import DiagnosticArray

    from core_pkg.ros import convert, qos
    from msgs_pkg.msg import ClockOffsets
    from tests.driver.scripted import Bench

    def wait_for_status(level, text):
        def find():
            return [s for m in statuses for s in m.status if s.name == "host_clocks" and text in s.message]

        statuses.clear()
        assert graph.wait(find, text)[0].level == level

    bench, clock = Bench(graph, near="empty", far="empty"), WrongClock(tmp_path / "clock", 0.01)
    heard = graph.collect(ClockOffsets, topics.CLOCK_OFFSETS, qos.LATCHED)
    statuses = graph.collect(DiagnosticArray, topics.DIAGNOSTICS)
    far = bench.start("far", env=clock.env)
    bench.start("near")
    node = graph.start("calibration_pkg.host_clock.node", rig=bench.rig)
    wait_for_offsets(graph, heard, {"near": 0, "far": 0.01})
    wait_for_status(convert.WARN, "ms ahead")
    clock.set(0)
    wait_for_status(convert.OK, "clocks agree")
    clock.set(3)
    wait_for_offsets(graph, heard, {"far": 3})
    graph.interrupt(far)
    wait_for_status(convert.WARN, "far on control does not answer")
    assert offsets_s(heard)["far"] == pytest.approx(-3, abs=0.002)
    assert all(offsets_s([message]).get("near", 0) == 0 for message in heard)
    graph.interrupt(node)


def write_rig(path, errors_s):
    """Random noise is off, because it would differ between the two walks. The systematic faults stay."""
    places = [([4.0, 0.75, 0.75], -160), ([4.6, -0.75, 0.75], 160), ([6.3, 0.75, 0.75], -160)]
    sensors = [
        {"name": name, "backend": "sim", "position_m": position_m, "rpy_deg": [0, 4, yaw_deg]}
        | {"settings": {"host_clock_error_s": error_s}}
        for (name, error_s), (position_m, yaw_deg) in zip(errors_s.items(), places, strict=True)
    ]
    quiet = dict.fromkeys(("noise_m", "jitter_m", "inferred_noise_m", "interference_m", "frame_jitter_s"), 0)
    simulation = {"kinect": quiet, "walker": {"distance_m": 7.0, "stand_s": 0.3}}
    patient = {"deadline_s": 2}  # So that a loaded machine fuses the same sensors both times.
    path.write_text(yaml.safe_dump({"sensors": sensors, "simulation": simulation, "fusion": patient}))


def walk(graph, errors_s, launch):
    """The steps of one cued walk: time from the cue, duration, length and width."""
    from tf2_msgs.msg import TFMessage

    from core_pkg.ros import convert, qos
    from msgs_pkg.msg import ClockOffsets, Cue, GaitSummary, Skeletons, Step
    from sim_pkg.lab import true_calibration

    write_rig(rig := graph.folder / "rig.yaml", errors_s)
    poses = convert.static_transforms(true_calibration(load_rig(rig)), 0.0)
    graph.publisher(TFMessage, topics.TF_STATIC, qos.LATCHED).publish(poses)
    offsets = graph.collect(ClockOffsets, topics.CLOCK_OFFSETS, qos.LATCHED)
    steps, summaries = graph.collect(Step, topics.STEPS), graph.collect(GaitSummary, topics.SUMMARY)
    fused = graph.collect(Skeletons, topics.FUSED_SKELETONS)
    nodes = [
        graph.start(f"{name}.node", rig=rig)
        for name in ("calibration_pkg.host_clock", "fusion_pkg", "gait_pkg")
    ]
    nodes += [
        graph.start("kinect_driver_pkg.node", rig=rig, sensor=name, **launch(name)) for name in errors_s
    ]
    cues = graph.publisher(Cue, topics.CUE, listeners=len(errors_s) + 1)  # With the gait node.
    wait_for_offsets(graph, offsets, errors_s)
    graph.wait(lambda: graph.node.count_publishers(topics.STEPS), "the gait node")
    fused.clear()
    graph.wait(lambda: len(fused) > 30, "fusion")
    cues.publish(Cue(header=convert.header(cue_s := math.ceil(time.time() + 0.5))))
    ended = graph.wait(lambda: [summary for summary in summaries if summary.complete], "the end of the walk")
    graph.wait(lambda: sum(step.used for step in steps) >= ended[0].used_steps, "its last steps")
    graph.interrupt(*nodes)
    graph.node.destroy_publisher(cues)
    rows = [(messages.seconds(s.header.stamp) - cue_s, s.duration_s, s.length_m, s.width_m) for s in steps]
    return [(step.side, step.used) for step in steps], np.array(rows)[[step.used for step in steps]]


@with_hosts
def test_three_hosts_with_wrong_clocks_give_the_steps_of_one(hosts, tmp_path):
    errors_s = {"kinect1": 0.0, "kinect2": 0.5, "kinect3": -5.0}
    clocks = {name: WrongClock(tmp_path / name, error_s).env for name, error_s in errors_s.items()}
    sides, one = walk(hosts.graph, dict.fromkeys(errors_s, 0.0), lambda _: {})
    same_sides, three = walk(
        hosts.graph, errors_s, lambda name: {"prefix": hosts.add().prefix, "env": clocks[name]}
    )
    assert len(one) >= 4 and sides == same_sides
    print("largest differences in time, duration, length and width:", abs(one - three).max(axis=0))
    assert (abs(one - three) < [0.010, 0.010, 0.005, 0.005]).all()
