import json
import re
from dataclasses import replace

import numpy as np
import pytest

from core_pkg import joints
from core_pkg.errors import InputError
from core_pkg.findings import Finding, Severity
from core_pkg.skeletons import Track
from gait_pkg.summary import summarise
from report_pkg.playback.clip import Clip
from report_pkg.playback.filming import film
from report_pkg.references import published_references
from report_pkg.trial import render
from sim_pkg.walker import Walk
from tests.support.walks import write_walk
from walkway_pkg.pipeline import analyze


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    limp = Walk(distance_m=10, length_asymmetry=0.25)
    return analyze(write_walk(tmp_path_factory.mktemp("walk") / "walk.csv", limp))


def with_gait(result, **changes):
    person = result.people[0]
    return replace(result, people=(replace(person, gait=replace(person.gait, **changes)),))


def with_steps(result, steps, **changes):
    return with_gait(result, steps=tuple(steps), summary=summarise([s for s in steps if s.used]), **changes)


def row_of(page, section, key):
    part = re.search(rf'<section id="{section}">.*?</section>', page)[0]
    return re.search(rf'<tr[^>]*data-figure="{key}">.*?</tr>', part)[0]


def test_the_page_is_complete_and_keeps_text_as_text(result):
    name = "</script><b>x$\\frac{\x01 歩\udce9"
    subject, coverage_s = {"code": name, "age_years": 70}, {name: [(0.0, 2.0)], "blind": []}
    steps = [
        replace(step, reason=name[:-1]) if not step.used else step for step in result.people[0].gait.steps
    ]
    page = render(replace(with_steps(result, steps), source=name, subject=subject, coverage_s=coverage_s))
    for part in (
        "Good measurement",
        "Bohannon",
        "Footprints",
        "Joint angles",
        "Tilts",
        "Sample entropy",
        "Settings",
    ):
        assert part in page
    assert f"<b>{result.people[0].summary['speed_m_s']:.2f}</b>" in row_of(page, "figures", "speed_m_s")
    assert page.count("</script>") == 2 and "<b>x" not in page
    assert not re.search(r'(src|href)="[^#]', page)
    assert len(page.encode()) < 300_000


def test_the_heading_has_the_date_and_no_path(result):
    def heading(**changes):
        return re.search("<header>.*</header>", render(replace(result, people=(), **changes)))[0]

    assert "November 2023" in heading(start_s=1.7e9)
    assert "Undated" in heading(start_s=4000.0)
    assert "trial-002" in heading(source="study/p1/trial-002/bag") and "study" not in heading(
        source="study/a.csv"
    )


def test_an_asymmetry_is_marked_only_when_its_interval_excludes_zero(result):
    summary = result.people[0].summary
    assert 'class="marked"' in row_of(render(result), "sides", "step_length_m")
    unsure = {**summary["ci95"], "asymmetry_percent": {"step_length_m": [-50.0, 1.0]}}
    row = row_of(render(with_gait(result, summary={**summary, "ci95": unsure})), "sides", "step_length_m")
    assert "marked" not in row and "−50.0 to +1.0" in row


def test_findings_give_the_verdict_and_mark_the_figures_that_they_affect(result):
    note = Finding("a", Severity.NOTE, "a mere note")
    caution = Finding(
        "b", Severity.CAUTION, "the clock is coarse", "Record faster.", affects=("cadence_steps_min",)
    )
    page = render(replace(result, findings=(note, caution)))
    assert 'class="verdict caution"' in page and "The clock is coarse." in page and "Record faster." in page
    assert "#finding-1" in row_of(page, "figures", "cadence_steps_min")
    assert "#finding" not in row_of(page, "figures", "speed_m_s")

    page = render(replace(result, findings=(note, caution, Finding("c", Severity.BAD, "all is lost"))))
    assert 'class="verdict bad"' in page and "mark bad" in row_of(page, "figures", "speed_m_s")
    assert "within" not in row_of(page, "figures", "speed_m_s")
    assert "marked" not in row_of(page, "sides", "step_length_m")


def test_nobody_and_no_steps(result):
    nothing = (Finding("none", Severity.BAD, "nobody walked"),)
    for empty in (replace(result, people=(), coverage_s={}), with_steps(result, [], passes=())):
        page = render(replace(empty, findings=nothing))
        assert "no steady walking" in page and "Main figures" not in page


def test_one_side_and_several_people(result):
    left = with_steps(result, [step for step in result.people[0].gait.steps if step.side == "left"])
    page = render(replace(left, people=(*left.people, replace(result.people[0], id=2))))
    assert "<td>–</td>" in row_of(page, "sides", "step_length_m") and "Everyone who was seen" in page


def test_a_centroid_has_no_sides_and_no_playback(result):
    track = result.people[0].track
    positions_m = np.where(np.arange(joints.COUNT)[:, None] == joints.SPINE_BASE, track.positions_m, np.nan)
    steps = [replace(step, side="unknown") for step in result.people[0].gait.steps]
    page = render(with_steps(result, steps, track=replace(track, positions_m=positions_m)))
    assert "Height of the body" in page and "Left against right" not in page and "<script" not in page


def test_an_hour_is_cut_short(result):
    gait = result.people[0].gait
    frames = len(gait.track.times_s)
    laps = 3600 * 30 // frames
    times_s = gait.track.times_s[0] + np.arange(laps * frames) / 30
    track = Track(
        1, times_s, np.tile(gait.track.positions_m, (laps, 1, 1)), np.tile(gait.track.quality, (laps, 1))
    )
    steps = [
        replace(step, time_s=step.time_s + lap * frames / 30) for lap in range(laps) for step in gait.steps
    ]
    page = render(with_gait(result, track=track, steps=tuple(steps)))
    assert "the 120 s with most used steps" in page and len(page.encode()) < 1_500_000


def test_a_saved_clip_comes_back_whole_or_is_refused(result, tmp_path):
    clip, path = film(result), tmp_path / "playback.json"
    path.write_text(clip.to_json(), encoding="utf-16")
    assert Clip.load(path) == clip
    stored = json.loads(clip.to_json())
    damages = ({"frames": clip.frames + 1}, {"format": 2}, {"guessed": "?"}, {"bones": [{"parent": 99}]})
    for text in (*(json.dumps(stored | damage) for damage in damages), "", "[]", "[" * 100_000):
        path.write_text(text)
        with pytest.raises(InputError, match=r"playback\.json"):
            Clip.load(path)


def test_references_follow_age_and_sex():
    own_group = published_references({"age_years": 69.9, "sex": "female"})
    speed = own_group.ranges["speed_m_s"]
    assert (speed.low, speed.high) == pytest.approx((1.2266 - 2 * 0.1479, 1.2266 + 2 * 0.1479))
    assert "1.24 m/s for women" in own_group.note and "for men" not in own_group.note
    between = published_references({"age_years": 45})
    assert "17 people aged 23–28, 67–73" in between.note
    assert between.ranges["step_length_m"].mean == pytest.approx((8 * 0.6912 + 9 * 0.6678) / 17)
    assert not published_references({"age_years": 9}).ranges
