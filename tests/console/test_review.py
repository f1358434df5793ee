"""Review on a study folder with no ROS, and who is let in."""

import csv
import io
import os
import re
import subprocess
import sys

import pytest

from recording_pkg.study import Study
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from tests.support import walkway
from tests.support.browser import console_url, open_browser, screenshot
from walkway_pkg.outputs import write_result
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

pytest.importorskip("flask")
from walkway_pkg.console.access import Access
from walkway_pkg.console.results import Results
from walkway_pkg.console.server import create_app

MARKUP = "=<script>alert(1)</script>"
WITHOUT_ROS = "import sys; sys.modules['rclpy'] = None; from walkway_pkg.cli import main; sys.exit(main())"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two visits of four analysed walks, the second slower."""
    study = Study(tmp_path_factory.mktemp("study"))
    study.add_subject("knee", "p002")
    study.add_subject("knee", MARKUP, 1950, "female")
    for seed in range(8):
        visit, speed_m_s = ("before <b>", 1.2) if seed < 4 else ("after", 0.9)
        lab = simulate("geerse", walk(Walk(distance_m=8, speed_m_s=speed_m_s, seed=seed)), seed)
        trial = study.add_trial("knee", MARKUP, visit, 1.7e9 + seed, state="complete", decision="kept")
        trial.bag.mkdir()
        (trial.bag / "metadata.yaml").touch()
        result = analyze(lab.recording, Settings(lab.calibration, subject={"code": MARKUP}))
        write_result(result, trial.folder)
        (trial.folder / "report.html").write_text("<p>saved report</p><script>alert(1)</script>")
    return study


@pytest.fixture
def url(study):
    command = [sys.executable, "-c", WITHOUT_ROS, "console", study.root, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield console_url(server.stdout.readline())
        server.terminate()


def client(study, *access):
    return create_app(Results(study), Access.of(*access)).test_client()


def test_browsing_comparing_and_downloading_need_no_ros(study, url):
    expect = pytest.importorskip("playwright.sync_api").expect
    with open_browser() as browser:
        page = browser.new_page()
        page.goto(url)
        expect(page.locator("#history h1")).to_have_text(MARKUP)
        expect(page.locator("#history h2")).to_have_text(["Visit after", "Visit before <b>"])
        expect(page.get_by_role("link", name="Record")).to_be_hidden()
        for name, text in (("Compare", "changed"), ("Trend", "before <b>"), ("Report", "saved report")):
            with browser.expect_page() as opened:
                page.get_by_role("link", name=name).first.tap()
            expect(opened.value.locator("body")).to_contain_text(text)
            screenshot(opened.value, name.lower() + "-page")
            opened.value.close()
        play_and_open_the_visit(page, expect)
        page.get_by_role("button", name="Discard").first.tap()
        expect(page.locator(".trial .chip").first).to_have_text("Discarded")
        screenshot(page, "review")
        trials, steps = (downloaded(page, name) for name in ("Download table", "Steps"))
        assert [float(row["speed_m_s"]) for row in trials] == pytest.approx([1.2] * 4 + [0.9] * 3, abs=0.04)
        assert not trials[0]["subject"].startswith("=")
        assert {row["side"] for row in steps} == {"left", "right"}
        page.get_by_label("Subjects").fill("P00")
        expect(page.locator("#subjects button")).to_have_text(["p002"])


def play_and_open_the_visit(page, expect):
    expect(page.locator(".trial .verdict strong").first).to_contain_text("steps used")
    expect(page.locator(".numbers").first).to_contain_text(re.compile(r"0\.\d\d to 0\.\d\d"))
    for button, titles in (("Play", []), ("Side by side", ["Visit before <b>", "Visit after"])):
        page.get_by_role("button", name=button).first.tap()
        expect(page.locator("#theatre .caption").last).to_contain_text("step")
        expect(page.locator("#theatre .title b")).to_have_text(titles)
        screenshot(page, button.lower().replace(" ", "-"))
        page.get_by_role("button", name="Close").tap()
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Whole visit").first.tap()
    expect(opened.value.locator("#change [data-figure=speed_m_s]")).to_contain_text("lower")
    expect(opened.value.locator(".pane")).to_have_count(2)
    opened.value.close()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).first.tap()
    return list(csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig"))))


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8750", "Origin": "http://127.0.0.1:8750", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "[::1]:8750"}, 200),
        ({"Host": "LOCALHOST"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "localhost.other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate"}, 403),
    ],
)
def test_other_host_names_and_origins_are_refused(study, headers, status):
    answer = client(study, "127.0.0.1").get("/api/subjects", headers=headers)
    assert answer.status_code == status
    assert "unsafe" not in answer.headers["Content-Security-Policy"]
    assert answer.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("where", [("0.0.0.0",), ("127.0.0.1", ["lab.example"])])
def test_beyond_loopback_everything_needs_the_token(study, where):
    access = Access.of(*where)
    visitor = create_app(Results(study), access).test_client()
    for path in (
        "/",
        "/?token=wröng",
        "/api/subjects",
        "/static/main.js",
        f"/trials/{study.trials()[0].id}/steps.csv",
    ):
        assert visitor.get(path).status_code == 403
    entered = visitor.get(f"/?token={access.token}")
    assert entered.location == "/"
    assert "HttpOnly" in entered.headers["Set-Cookie"]
    assert visitor.get("/api/subjects").status_code == 200
    assert access.token != Access.of(*where).token


def test_bad_requests_get_a_reason_and_change_nothing(study):
    visitor, trial = client(study, "127.0.0.1"), study.trials()[0]
    for answer, status in (
        (visitor.get(f"/trials/{trial.id}/trial.json"), 404),
        (visitor.get("/trials/nobody/report.html"), 400),
        (visitor.get("/api/visits"), 400),
        (visitor.get("/visit", query_string={"project": "knee", "subject": MARKUP, "visit": "none"}), 400),
        (visitor.get("/api/playback/trial?trial=nobody"), 400),
        (visitor.get("/playback/clip.py"), 404),
        (visitor.get("/trend?project=..&subject=.."), 400),
        (visitor.get("/trend", query_string={"project": "knee", "subject": MARKUP, "test": "tug"}), 400),
        (visitor.post("/api/review/decide", data={"trial": trial.id, "keep": False}), 415),
        (visitor.post("/api/review/decide", json=[trial.id]), 400),
        (visitor.post("/api/review/decide", data="[" * 9000, content_type="application/json"), 400),
        (visitor.post("/api/review/decide", json={"trial": "x" * 20000, "keep": False}), 413),
    ):
        assert answer.status_code == status
        assert answer.data
    assert study.trials()[0].decision == "kept"


def test_a_taken_port_and_a_weak_token_are_plain_errors(study, url):
    assert "cannot listen" in walkway("console", study.root, "--port", url.split(":")[2].strip("/")).stderr
    assert (
        "WALKWAY_TOKEN must" in walkway("console", study.root, env=os.environ | {"WALKWAY_TOKEN": "1"}).stderr
    )
