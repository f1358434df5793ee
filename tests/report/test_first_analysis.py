"""The manual's first analysis, with no ROS, and its reports in a real browser."""

import json
import re
import shlex
import shutil
import sys

import pytest

from recording_pkg.study import Study
from tests.support import ROOT
from tests.support.browser import open_browser, screenshot
from walkway_pkg.cli import main
from walkway_pkg.demo import output

A4_PRINTED_PX = {"width": 688, "height": 1016}  # Within margins of 14 mm.
UPRIGHT_TABLET = {"width": 768, "height": 1024}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where the page's commands were run."""
    folder = tmp_path_factory.mktemp("first-analysis")
    commands = re.findall(r"^walkway (.*)", (ROOT / "docs" / "first-analysis.md").read_text(), re.MULTILINE)
    assert len(commands) == 3
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setitem(sys.modules, "rclpy", None)
        for command in commands:
            assert main(shlex.split(command)) == 0
    return folder


@pytest.fixture(scope="module")
def browser():
    with open_browser() as browser:
        yield browser


@pytest.fixture
def open_page(browser):
    page = browser.new_page()

    def show(path):
        page.set_content(path.read_text(encoding="utf-8"))
        page.wait_for_selector(".player")
        return page

    yield show
    page.close()


def shown_times_s(page):
    return [float(text.split()[0]) for text in page.locator(".caption").all_inner_texts()]


def test_the_figures_are_those_that_the_manual_explains(folder):
    result = json.loads((folder / "first" / "result.json").read_text())
    summary = result["people"][0]["summary"]
    assert result["verdict"] == "good"
    assert summary["speed_m_s"] == pytest.approx(1.06, abs=0.03)
    assert summary["asymmetry_percent"]["step_length_m"] == pytest.approx(-12, abs=3)
    assert folder / "demo" / "visit.html" in output.claim(folder / "demo")  # A second demo may replace it.


def test_the_walk_plays_and_a_step_jumps_to_its_moment(folder, open_page):
    page = open_page(folder / "first" / "report.html")
    steps = json.loads((folder / "first" / "result.json").read_text())["people"][0]["steps"]
    unused = next(index for index, step in enumerate(steps) if not step["used"])
    page.locator("#steps button").nth(unused).press("Enter")
    assert f"not used: {steps[unused]['reason']}" in page.locator(".caption").inner_text()

    page.locator("#steps button").nth(6).tap()
    assert shown_times_s(page) == pytest.approx([steps[6]["time_s"]], abs=0.006)
    cursor = page.locator(f"[data-cycle={steps[6]['side']}]").first
    assert float(cursor.get_attribute("x1").rstrip("%")) < 1
    legs = page.locator(".side .bone.left:not(.guessed)")
    at_the_strike = legs.get_attribute("d")
    page.keyboard.press("ArrowRight")
    assert shown_times_s(page) == pytest.approx([steps[6]["time_s"] + 1 / 30], abs=0.006)
    page.keyboard.press("Shift+ArrowRight")
    assert shown_times_s(page) == pytest.approx([steps[7]["time_s"]], abs=0.006)
    assert float(cursor.get_attribute("x1").rstrip("%")) == pytest.approx(50, abs=6)
    assert legs.get_attribute("d") != at_the_strike

    page.keyboard.press("s")
    assert page.get_by_label("Speed", exact=True).input_value() == "0.5"
    page.keyboard.press("Space")
    later_s = steps[7]["time_s"] + 0.1
    page.wait_for_function(
        "(s) => parseFloat(document.querySelector('.caption').textContent) > s", arg=later_s
    )
    page.keyboard.press("Home")
    assert page.locator(".play").inner_text() == "Play" and shown_times_s(page)[0] < steps[0]["time_s"]
    screenshot(page, "trial-report")


def test_a_visit_tells_the_change_and_plays_beside_the_last(folder, open_page):
    page = open_page(folder / "follow-up" / "visit.html")
    assert "simulated 71 years, female" in page.locator("h1").inner_text()
    assert "higher" in page.locator("#change [data-figure=speed_m_s]").inner_text()
    assert "more even" in page.locator("#change [data-figure=step_length_asymmetry_percent]").inner_text()
    assert page.locator(".pane .title b").all_inner_texts() == ["Visit baseline", "Visit follow-up"]

    page.get_by_label("Walk", exact=True).last.select_option(index=2)
    before_s = shown_times_s(page)
    row = page.locator("#steps tbody tr").nth(8)
    row.tap()
    after_s = shown_times_s(page)
    assert page.get_by_label("Walk", exact=True).last.input_value() == "0"
    assert after_s[1] == float(row.locator("button").inner_text()) and after_s[0] > before_s[0] + 2
    screenshot(page, "visit-report")


@pytest.mark.parametrize("report", ["first/report.html", "follow-up/visit.html"])
def test_it_fits_a_tablet_and_page_one_fits_a_sheet(folder, open_page, report):
    page = open_page(folder / report)
    page.set_viewport_size(UPRIGHT_TABLET)
    assert page.evaluate("document.documentElement.scrollWidth") <= UPRIGHT_TABLET["width"]
    page.set_viewport_size(A4_PRINTED_PX)
    page.emulate_media(media="print")
    assert page.locator("#page-one").bounding_box()["height"] < A4_PRINTED_PX["height"]
    assert page.locator("#detail").is_hidden()


def test_a_crowded_page_one_still_fits_a_sheet(folder, open_page, tmp_path):
    study = Study(shutil.copytree(folder / "demo" / "study", tmp_path / "study"))
    for trial in study.trials():
        result = json.loads((trial.folder / "result.json").read_text())
        doubt = {"code": "x", "severity": "caution", "advice": "Put it right, and record again. " * 3}
        result["findings"] = [doubt | {"message": f"sensor {n} " + "is in doubt " * 5} for n in range(9)]
        pace = "fast" if trial.number == 1 else "usual"
        test = {"name": "10mwt", "distance_m": 10, "pace": pace, "complete": True, "valid": True}
        result["people"][0]["protocol"] = test | {"time_s": 8.0 + trial.number, "warnings": []}
        (trial.folder / "result.json").write_text(json.dumps(result))
    assert main(["visit", str(trial.folder.parent)]) == 0
    page = open_page(trial.folder.parent / "visit.html")
    assert page.locator(".headlines b").all_inner_texts() == ["9.00 s", "11.00 s"]
    assert "pool 3 walks of 4" in page.locator(".verdict").inner_text()
    assert page.locator(".findings li").count() == 9
    page.set_viewport_size(A4_PRINTED_PX)
    page.emulate_media(media="print")
    assert page.locator("#page-one").bounding_box()["height"] < A4_PRINTED_PX["height"]


def test_a_study_of_the_first_release_has_a_visit_report(tmp_path):
    study = Study(
        shutil.copytree(ROOT / "tests" / "release" / "0.1.0" / "stored" / "study", tmp_path / "study")
    )
    visit = study.trials()[0].folder.parent
    assert main(["visit", str(visit), "--include-bad"]) == 0
    page = (visit / "visit.html").read_text()
    assert "Main figures" in page and '"clip":' in page


def test_a_visit_leaves_out_what_does_not_count_and_needs_no_saved_playback(folder, tmp_path, capsys):
    study = Study(shutil.copytree(folder / "demo" / "study", tmp_path / "study"))
    bad, discarded, stale, broken = study.trials("demo", "simulated", "baseline")
    result = json.loads((bad.folder / "result.json").read_text())
    result["findings"] = [{"code": "x", "severity": "bad", "message": "the sensor fell"}]
    (bad.folder / "result.json").write_text(json.dumps(result))
    discarded.decide(keep=False)
    shutil.copy(bad.folder / "playback.json", stale.folder)
    damaged = json.loads((broken.folder / "result.json").read_text())
    damaged["people"][0]["steps"][5]["x_m"] = "far"
    (broken.folder / "result.json").write_text(json.dumps(damaged))

    assert main(["visit", str(bad.folder.parent)]) == 1
    assert "result.json: a damaged result" in capsys.readouterr().err
    page = (bad.folder.parent / "visit.html").read_text()
    assert "pool 1 walk of 4. Left out: Trial 1, Trial 2, Trial 4." in page and "The sensor fell." in page
    assert "Change since" not in page
    (column,) = json.loads(re.search(r'id="walks">(.*?)</script>', page)[1])
    own_clip = json.loads(
        (folder / "demo" / stale.folder.relative_to(tmp_path) / "playback.json").read_text()
    )
    assert column["walks"][0] == {"name": "Trial 3", "clip": own_clip}


def test_loose_recordings_make_a_visit_too(folder, tmp_path):
    before, after = (trial.bag for trial in Study(folder / "demo" / "study").trials()[3:5])
    for name, bag in (("march", before), ("june", after)):
        shutil.copytree(bag, tmp_path / name)
    assert (
        main(["visit", str(tmp_path / "june"), "--before", str(tmp_path / "march"), "--out", str(tmp_path)])
        == 0
    )
    page = (tmp_path / "visit.html").read_text()
    assert "cannot tell" in page and "Too few walks" in page and '"title":"Visit march"' in page
