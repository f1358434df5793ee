import json
import os
import sys
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import KINECT_V2_DEPTH, pixel_rays
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor, Walkway, load_rig
from core_pkg.sensor_model import KINECT_V2
from tests.support import walkway
from tests.support.wrong_clock import WrongClock
from walkway_pkg import coverage
from walkway_pkg.doctor import install
from walkway_pkg.doctor.calibration import check_calibration
from walkway_pkg.doctor.layout import check_layout


def facing_back(*places_m, length_m=8.0, backend="sim"):
    """Level sensors on the centre line, 0.8 m high."""
    sensors = (Sensor(f"k{i}", backend, "control", (x, 0, 0.8), (0, 0, 180)) for i, x in enumerate(places_m))
    return Rig(tuple(sensors), walkway=Walkway(length_m))


def told(findings, level):
    return " | ".join(f"{f.text} -> {f.fix}" for f in findings if f.level == level)


def examined(*arguments, **options):
    done = walkway("doctor", *arguments, "--json", **options)
    findings = json.loads(done.stdout)["findings"]
    assert done.returncode == any(finding["level"] == "fault" for finding in findings)
    return [f"{f['level']} {f['check']} {f['text']} -> {f['fix']}" for f in findings]


def has(lines, start, *words):
    return any(line.startswith(start) and all(word in line for word in words) for line in lines)


@given(st.lists(st.floats(-180, 180), min_size=6, max_size=6), st.floats(0.51, 4.49))
def test_a_view_holds_what_the_depth_image_holds(numbers, depth_m):
    pose = Pose.from_rpy_deg(numbers[:3], numbers[3:])
    view, corners = coverage.View("k", pose, KINECT_V2), pixel_rays(KINECT_V2_DEPTH)[::423, ::511] * depth_m
    assert view.sees(pose.apply(corners * [0.99, 0.99, 1])).all()
    for stretch in ([1.01, 0, 1], [0, 1.01, 1], [0, 0, -1], [0, 0, 9]):
        assert not view.sees(pose.apply(corners * stretch)).any()


def test_blind_spots_match_trigonometry():
    rig = facing_back(4.0, 9.5)
    feet_lost_m = (0.8 - 0.08) * 365.5 / 211.5
    expected_m = [(4.0 - feet_lost_m, 9.5 - 4.5)]
    assert np.allclose(coverage.blind_spots(coverage.views_of(rig), rig.walkway), expected_m, atol=0.03)
    assert "no sensor sees the legs from 2.75 to 5.00 m" in told(check_layout(rig), "fault")
    assert "between k0 and k1" in told(check_layout(rig), "warning")


@pytest.mark.parametrize("backend", ["pykinect-azure", "ros_topics"])
def test_an_azure_kinect_has_its_own_range(backend):
    rig = facing_back(4.5, length_m=3, backend=backend)
    assert "from 0.00 to 0.65 m" in told(check_layout(rig), "warning")
    assert not told(check_layout(facing_back(4.5, length_m=3)), "warning")
    binned = replace(rig.sensors[0], settings={"Depth_Mode": "NFOV_2X2BINNED"})
    assert not told(check_layout(replace(rig, sensors=(binned,))), "warning")


def test_a_sensor_that_looks_away_and_kinects_that_share_a_pc_are_named():
    findings = check_layout(facing_back(-1, 4, length_m=2.5, backend="pykinect2"))
    assert "k0 sees the legs nowhere" in told(findings, "warning")
    assert "k0 and k1 share the host control" in told(findings, "fault")
    assert "from 0.00 to 8.00 m" in told(check_layout(facing_back(-1)), "fault")


def test_blind_spots_follow_the_calibration_where_markers_tie_it_to_the_walkway():
    rig, moved = facing_back(4.0, 6.5, length_m=5), facing_back(4.0, 8.5)
    places = {sensor.name: Placement.of(sensor.planned_pose) for sensor in moved.sensors}
    assert not told(check_layout(rig, Calibration(places)), "fault")
    assert "as calibrated" in told(check_layout(rig, Calibration(places, {1: Placement((0, 0, 0))})), "fault")


@pytest.mark.parametrize("name", ["lab", "mueller", "geerse", "single"])
def test_the_shipped_rigs_are_sound(name):
    rig = load_rig(name)
    assert {finding.level for finding in check_layout(rig)} == {"ok"}
    faults = filter(None, (install.backend_fault(rig, sensor) for sensor in rig.sensors))
    assert all("cannot run on this PC" in fault.text for fault in faults)


def test_calibration_missing_partial_old_and_fresh(tmp_path):
    rig, place = Rig(facing_back(4, 6).sensors, folder=tmp_path), Placement((0, 0, 0))
    assert "no such file" in told(check_calibration(rig, 7)[1], "fault")
    for names, days, level, text in [
        (["k0"], 0, "fault", "lacks k1"),
        (["k0", "K1"], 30, "warning", "30 days old"),
        (["k0", "k1"], 0.5, "ok", "12.0 hours old"),
    ]:
        created = (datetime.now(timezone.utc) - timedelta(days)).isoformat()
        Calibration(dict.fromkeys(names, place), created=created).save(tmp_path / "calibration.yaml")
        assert text in told(check_calibration(rig, 7)[1], level)


def test_the_plan_is_drawn(tmp_path):
    from PIL import Image

    rig = tmp_path / "rig.yaml"
    sensors = [
        {"name": f"k{x}", "backend": "sim", "position_m": [x, 0, 0.8], "rpy_deg": [0, 0, 180]}
        for x in (4, 10)
    ]
    rig.write_text(yaml.safe_dump({"name": "$x^{$", "sensors": sensors}))
    done = walkway("doctor", rig, "--plan", "--draw", tmp_path / "plan.PNG")
    assert done.returncode == 1 and "FAULT    coverage" in done.stdout
    pixels = np.asarray(Image.open(tmp_path / "plan.PNG").convert("RGB"))
    assert (pixels == (0xD1, 0x35, 0x2B)).all(axis=-1).sum() > 1000  # The blind stretches.
    assert ".png, .svg or .pdf" in walkway("doctor", rig, "--plan", "--draw", tmp_path / "plan.doc").stderr
    assert "did you mean `control`" in walkway("doctor", rig, "--host", "contrl").stderr


def test_without_ros_it_still_tries_the_devices(tmp_path):
    (tmp_path / "rclpy.py").write_text("raise ModuleNotFoundError('no rclpy', name='rclpy')")
    sensors = [
        {"name": "good", "backend": "sim", "position_m": [4, 0, 1]},
        {"name": "slow", "backend": "sim", "position_m": [4, 0, 1], "settings": {"kinect": {"rate_hz": 15}}},
        {"name": "typo", "backend": "pykinect2", "settings": {"latency": 1}},
        {"name": "remote", "backend": "pykinect2", "host": "pc2"},
    ]
    (rig := tmp_path / "rig.yaml").write_text(
        yaml.safe_dump({"sensors": sensors, "fusion": {"method": "robst"}})
    )
    lines = examined(rig, "--host", "control", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert has(lines, "fault install", "no rclpy", "source ROS 2")
    assert has(lines, "fault install", "typo", "did you mean `latency_s`")
    assert has(lines, "fault install", "did you mean `robust`")
    assert has(lines, "ok rate", "good (opened directly")
    assert has(lines, "warning rate", "slow", "only 15 Hz")
    assert has(lines, "skipped device", "remote") and has(lines, "fault calibration", "no such file")


@pytest.mark.parametrize("sourced", [True, False])
def test_humble_is_refused_at_once_with_the_way_forward(sourced, tmp_path):
    """Its rclpy has no subscriptions with message info. ROS_DISTRO may or may not tell."""
    (tmp_path / "rclpy").mkdir()
    (tmp_path / "rclpy" / "__init__.py").touch()
    (tmp_path / "rclpy" / "subscription.py").write_text("class Subscription: ...")
    humble = os.environ | {"PYTHONPATH": str(tmp_path), "ROS_DISTRO": "humble" * sourced}
    (rig := tmp_path / "rig.yaml").write_text("sensors: [{name: k, backend: pykinect2, host: pc1}]")
    assert has(
        examined(rig, "--host", "control", env=humble), "fault install", "Humble", "Jazzy", "pykinect-azure"
    )
    for command in (["run", rig], ["demo", "--out", tmp_path / "demo"]):
        done = walkway(*command, env=humble)
        assert done.returncode == 1 and "Traceback" not in done.stderr
        assert "Humble" in done.stderr and "`ros` extra" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="there the back end can run")
def test_a_kinect_on_the_wrong_system_is_an_install_fault():
    rig = facing_back(4, backend="kinect-next")
    assert "64-bit Python on Windows" in told(install.check_backends(rig, "control"), "fault")
    assert not told(install.check_backends(rig, "pc2"), "fault")


def test_a_running_rig(graph, tmp_path):
    from core_pkg import topics
    from core_pkg.ros import qos
    from msgs_pkg.msg import ClockOffsets
    from tests.driver.scripted import Bench

    bench = Bench(graph, good="person", late="broken")
    heard = graph.collect(ClockOffsets, topics.CLOCK_OFFSETS, qos.LATCHED)
    bench.start("good")
    bench.start("late", env=WrongClock(tmp_path / "clock", -0.5).env)
    graph.start("calibration_pkg.host_clock.node", rig=bench.rig)
    graph.wait(
        lambda: heard and len(heard[-1].sensors) == 2 and max(heard[-1].uncertainties_s) < 0.001, "clocks"
    )
    lines = examined(bench.rig, "--listen", 60, env=graph.env)
    assert has(lines, "ok rate", "good") or has(lines, "warning rate", "good")  # Slow on a loaded machine.
    assert has(lines, "fault device", "late: the cable is out") and not has(lines, "", "opened directly")
    assert has(lines, "ok clock", "good on control: 0.0 ms")
    assert has(lines, "warning clock", "late", "ms behind", "NTP")

    (other := tmp_path / "other.yaml").write_text("sensors: [{name: absent, backend: pykinect2, host: pc2}]")
    lines = examined(other, "--listen", 0.5, env=graph.env)
    assert has(lines, "fault device", "absent: no driver is heard from pc2", "ROS_DOMAIN_ID")
