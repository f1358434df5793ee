"""Calibrating by walking, and adopting a correction, in a real browser. The test plays the sensors."""

import json
import subprocess
import sys

import pytest

from core_pkg import topics
from core_pkg.calibration import Calibration
from sim_pkg.walker import Walk, walk
from tests.support.browser import console_url, open_browser, screenshot
from tests.support.walks import camera, record

pytest.importorskip("flask")
expect = pytest.importorskip("playwright.sync_api").expect
convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
qos = pytest.importorskip("core_pkg.ros.qos")

POSES = {"north": camera(-3, 0, 0), "east": camera(1.5, 2.6, -120), "west": camera(1.5, -2.6, 120)}
KICKED = POSES | {"east": camera(1.5, 2.6, -125)}
WANDER = Walk(0.9, 100, wander_m=(-1.2, -1.2, 1.2, 1.2), distance_m=7)
# The console itself, but for a shorter walk than its 30 s.
CONSOLE = "from walkway_pkg.console import calibrating, node; calibrating.WALK_S = 4.0; node.main()"


class Sensors:
    def __init__(self, graph):
        deep = qos.QoSProfile(depth=1000)
        self.graph, self.clock_s = graph, 0.0
        self.publishers = {
            name: graph.publisher(convert.Skeletons, topics.skeletons(name), deep) for name in POSES
        }

    def wait_for_listeners(self, count):
        self.graph.wait(lambda: all(p.get_subscription_count() >= count for p in self.publishers.values()))

    def show(self, recording):
        self.clock_s += 100
        frames = [(frame, s.sensor) for s in recording.streams for frame in s.shifted(self.clock_s).frames()]
        for frame, name in sorted(frames, key=lambda pair: pair[0].stamp_s):
            self.publishers[name].publish(convert.skeletons(frame, topics.optical_frame(name)))
            self.graph.executor.spin_once(timeout_sec=0.001)


def turn_between(calibration):
    found = calibration.sensors["north"].pose.inverse() @ calibration.sensors["east"].pose
    return (found.inverse() @ POSES["north"].inverse() @ POSES["east"]).angle_deg


def doctor(graph, rig):
    command = [sys.executable, "-m", "walkway_pkg", "doctor", rig, "--json", "--listen", "3"]
    report = subprocess.run(command, env=graph.env, capture_output=True, text=True, check=False).stdout
    return [line for line in json.loads(report)["findings"] if line["check"] == "calibration"]


def test_calibrating_by_walking_and_adopting_a_correction(graph):
    rig, stored = graph.folder / "rig.yaml", graph.folder / "calibration.yaml"
    rig.write_text(json.dumps({"sensors": [{"name": name, "backend": "ros_topics"} for name in POSES]}))
    node = graph.start("calibration_pkg.node", rig=rig)
    console = graph.spawn(
        [sys.executable, "-c", CONSOLE, "--ros-args", "-p", f"rig:={rig}", "-p", "port:='0'"]
    )
    sensors, motion = Sensors(graph), walk(WANDER)
    sound, kicked = (
        record(motion, POSES, clocks_s={"west": 0.3})[0],
        record(motion, KICKED, 1, {"west": 0.3})[0],
    )
    with open_browser() as browser:
        page = browser.new_page()
        page.goto(graph.wait(lambda: console_url(graph.log(console)), "the console") + "#setup")
        title = page.locator("#calibration-title")
        expect(title).to_have_text("Not calibrated yet")

        sensors.wait_for_listeners(2)  # The console and the check.
        page.get_by_role("button", name="Calibrate by walking").tap()
        expect(title).to_have_text("Walk up and down now")
        sensors.wait_for_listeners(3)
        sensors.show(sound)
        expect(title).to_have_text("Calibrated")
        expect(page.locator("#calibration-text")).to_contain_text("By walking")
        expect(page.locator(".tile", has_text="Good fit")).to_have_count(3)
        expect(page.locator("#adopt")).to_be_hidden()
        before = Calibration.load(stored)
        assert turn_between(before) < 1
        assert before.sensors["west"].clock_offset_s == pytest.approx(-0.3, abs=0.015)

        sensors.show(kicked)
        expect(page.locator(".tile", has_text="It has been moved").locator("h3")).to_have_text("east")
        expect(page.locator("#alarm")).to_contain_text("sensor east has moved")
        screenshot(page, "sensor-moved")
        assert "sensor east has moved" in graph.log(node)
        assert [line["text"][:21] for line in doctor(graph, rig) if line["level"] == "fault"] == [
            "sensor east has moved"
        ]
        assert Calibration.load(stored) == before

        page.get_by_role("button", name="Adopt the correction").tap()
        expect(title).to_have_text("Calibrated")
        expect(page.locator(".tile", has_text="Corrected from a walk").locator("h3")).to_have_text("east")
        screenshot(page, "correction-adopted")
    after = Calibration.load(stored)
    assert turn_between(after) == pytest.approx(5, abs=1)
    assert [name for name in POSES if after.sensors[name] != before.sensors[name]] == ["east"]
