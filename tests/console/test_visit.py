"""A whole visit in a real browser, against a simulated lab that `walkway run` keeps."""

import json
import re
import sys
import time

import pytest
import yaml

from core_pkg import topics
from core_pkg.rig import find_rig
from recording_pkg.study import Study
from tests.support.browser import TABLET, console_url, open_browser, screenshot

pytest.importorskip("flask")
pytest.importorskip("cv2")
psutil = pytest.importorskip("psutil")
expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "<img src=x onerror=alert(1)>&amp;\"'/../=1"
# Notes each tone's pitch, and its onset on the wall clock.
LISTENER = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) {
  const { currentTime, outputLatency, baseLatency } = this.context;
  tones.push([this.frequency.value, Date.now() / 1000 + at - currentTime + outputLatency + baseLatency]);
  start.call(this, at);
};
"""


@pytest.fixture
def lab(graph):
    rig = yaml.safe_load(find_rig("geerse").read_text())
    rig["simulation"]["others"] = [{"start_m": [0.5, -0.9], "distance_m": 0.7, "speed_m_s": 0.6}]
    (graph.folder / "rig.yaml").write_text(yaml.safe_dump(rig))
    run = graph.spawn([sys.executable, "-m", "walkway_pkg", "run", "rig.yaml"])
    console = graph.spawn([sys.executable, "-m", "walkway_pkg", "console", "rig.yaml", "--port", "0"])
    yield psutil.Process(run.pid), graph.wait(lambda: console_url(graph.log(console)), "the console")
    graph.interrupt(console, run)


def test_a_whole_visit(graph, lab):
    run, url = lab
    study = Study(graph.folder / "study")
    with open_browser() as browser:
        browser.add_init_script(LISTENER)
        page = browser.new_page()
        page.goto(url)
        calibrate(page)
        page = ten_metre_test_with_the_page_closed(page, url, graph, study)
        open_the_report_and_keep(page, study)
        lose_a_sensor_and_discard(page, run, study)
        stop_by_hand(page)
        review(page)


def calibrate(page):
    expect(page.locator("#calibration-title")).to_have_text("Not calibrated yet")
    expect(page.locator("#health")).to_have_text("4 of 4 sensors working")
    screenshot(page, "uncalibrated")
    page.get_by_role("button", name="Calibrate with markers").tap()
    expect(page.locator("#calibration-title")).to_have_text("Calibrated")
    expect(page.locator(".tile", has_text=re.compile(r"Hz · clock -?\d+ ms.*Good fit"))).to_have_count(4)
    expect(page.locator(".tile img:visible")).to_have_count(4)
    expect(page.locator("#calibration-text")).to_contain_text("With markers")
    expect(page.locator("#plan .view")).to_have_count(4)
    page.get_by_role("link", name="Go to Record").tap()


def ten_metre_test_with_the_page_closed(page, url, graph, study):
    from msgs_pkg.msg import Cue, Patient

    cues, patients = graph.collect(Cue, topics.CUE), graph.collect(Patient, topics.PATIENT)
    page.get_by_role("button", name="Start").tap()
    expect(page.locator("#refusal")).to_have_text("Enter a subject code first.")
    page.get_by_label("Subject code").fill(MARKUP)
    page.locator("#test").select_option(label="10-metre walk test")
    expect(page.locator("#stage-text")).to_have_text("2 people in view: tap the patient")
    screenshot(page, "ready")
    graph.wait(lambda: tap_the_patient(page), "the choice of the patient")
    assert graph.wait(lambda: patients, "the patient")[0].position_m[:2] == pytest.approx([-0.2, 0], abs=0.15)
    expect(page.locator("#alarm")).to_be_hidden()

    page.get_by_role("button", name="Start").tap()
    page.wait_for_function("() => tones.length == 4")
    pitches, onsets_s = zip(*page.evaluate("tones"), strict=True)
    stamp = graph.wait(lambda: cues, "the cue")[0].header.stamp
    assert pitches == (440, 440, 440, 880)
    assert [s - stamp.sec - stamp.nanosec * 1e-9 for s in onsets_s] == pytest.approx(
        [-3, -2, -1, 0], abs=0.25
    )
    screenshot(page, "countdown")

    page.reload()
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    expect(page.locator("#trial-name")).to_contain_text(MARKUP)
    expect(page.locator("#figures b").first).to_have_text(re.compile(r"1\.\d\d"))
    expect(page.locator("#stage .step").nth(5)).to_be_visible()
    screenshot(page, "walking")
    page.close()
    graph.wait(lambda: study.trials()[0].state == "complete", "the finish line")
    page = page.context.new_page()
    page.goto(url)
    return page


def tap_the_patient(page):
    """True once it has taken. After a stall of the sensors people get new ids, and a tap may miss."""
    heads = page.locator(".person circle").evaluate_all("(all) => all.map((e) => e.getBoundingClientRect())")
    if len(heads) == 2:
        head = min(heads, key=lambda box: box["y"])
        page.touchscreen.tap(head["x"] + head["width"] / 2, head["y"] + head["height"] / 2)
        page.wait_for_timeout(500)
    return page.locator(".person.other").count() == 1


def open_the_report_and_keep(page, study):
    expect(page.locator("#phase")).to_have_text(re.compile(r"Done in \d+\.\d s"))
    screenshot(page, "done")
    (trial,) = study.trials()
    patient = json.loads((trial.folder / "result.json").read_text())["people"][0]
    assert (trial.subject, trial.protocol) == (MARKUP, "10mwt")
    assert patient["summary"]["speed_m_s"] == pytest.approx(1.3, abs=0.05)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Open report").tap()
    expect(opened.value.locator("body")).to_contain_text(MARKUP)
    screenshot(opened.value, "report")
    opened.value.close()
    page.get_by_role("button", name="Keep").tap()
    expect(page.get_by_label("Subject code")).to_have_value(MARKUP)
    expect(page.get_by_role("button", name="Start")).to_be_visible()
    assert study.trials()[0].decision == "kept"


def lose_a_sensor_and_discard(page, run, study):
    page.locator("#test").select_option(label="One walk to the far line")
    page.get_by_role("button", name="Start").tap()
    expect(page.locator("#phase")).to_contain_text("Recording")
    (driver,) = (child for child in run.children() if 'sensor:="kinect3"' in child.cmdline())
    run.suspend()  # Or it would bring the driver back.
    try:
        driver.kill()
        killed_s = time.time()
        shown = page.wait_for_function(
            "() => document.getElementById('alarm').textContent.includes('kinect3') && Date.now() / 1000"
        )
        assert shown.json_value() - killed_s < 2.0
        page.set_viewport_size({"width": TABLET["height"], "height": TABLET["width"]})
        screenshot(page, "sensor-lost-upright")
        page.set_viewport_size(TABLET)
    finally:
        run.resume()
    expect(page.locator("#warnings")).to_contain_text("kinect3 sent no frames")
    screenshot(page, "done-with-warnings")
    page.get_by_role("button", name="Discard").tap()
    expect(page.get_by_role("button", name="Start")).to_be_visible()
    assert [trial.decision for trial in study.trials()] == ["kept", "discarded"]


def stop_by_hand(page):
    page.locator("#test").select_option(label="Timed Up and Go")
    page.get_by_role("button", name="Start").tap()
    page.get_by_role("button", name="Stop").tap()
    expect(page.locator("#phase")).to_have_text("No valid time")


def review(page):
    page.get_by_role("link", name="Set up").tap()
    expect(page.locator("#plan-text")).to_contain_text("The feet were")
    expect(page.locator(".tile img:visible")).to_have_count(4)
    screenshot(page, "setup")
    page.get_by_role("link", name="Review").tap()
    expect(page.locator("#history h1")).to_have_text(MARKUP)
    expect(page.locator(".trial .chip")).to_have_text(["Kept", "Discarded", "Undecided"])
    assert page.locator("img[src=x]").count() == 0
