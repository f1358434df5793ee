import re
from base64 import b64decode
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from core_pkg import joints
from gait_pkg.summary import summarise
from report_pkg.references import reference_table
from report_pkg.trial import render
from report_pkg.trust import judge
from tests.support.walks import write_walk
from walkway_pkg.pipeline import analyze


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return analyze(write_walk(tmp_path_factory.mktemp("walk") / "walk.csv"))


def with_steps(result, steps, **changes):
    person = result.people[0]
    gait = replace(person.gait, steps=tuple(steps), summary=summarise([step for step in steps if step.used]))
    return replace(result, people=(replace(person, gait=gait, **changes),))


def test_the_page_is_complete_and_keeps_text_as_text(result):
    name = "<script>x</script>$\\frac{\x01 歩"
    coverage_s = {name: [(0.0, 2.0)], "blind": []}
    page = render(
        replace(result, source=name, subject={"code": name, "age_years": 70}, coverage_s=coverage_s)
    )
    for part in (
        "Trustworthy",
        "Bohannon",
        "Left against right",
        "Footprints",
        "Phases",
        "Ankles",
        "Tilts",
        "Sample entropy",
        "Settings",
    ):
        assert part in page
    assert f"<b>{result.people[0].gait.summary['speed_m_s']:.2f}</b>" in page
    assert "<script" not in page and "http" not in page.replace("http-equiv", "")
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert len([ElementTree.fromstring(b64decode(picture)) for picture in pictures]) >= 4


def test_nobody_and_no_steps(result):
    assert "No gait figures" in render(replace(result, people=(), coverage_s={}))
    assert "No gait figures" in render(with_steps(result, []))


def test_one_side_and_several_people(result):
    left = with_steps(result, [step for step in result.people[0].gait.steps if step.side == "left"])
    page = render(replace(left, people=(*left.people, replace(result.people[0], id=2))))
    assert "right –" in page and "Everyone who was seen" in page


def test_a_centroid_without_sides(result):
    track = result.people[0].track
    positions_m = np.where(np.arange(joints.COUNT)[:, None] == joints.SPINE_BASE, track.positions_m, np.nan)
    steps = [replace(step, side="unknown") for step in result.people[0].gait.steps]
    page = render(with_steps(result, steps, track=replace(track, positions_m=positions_m), posture=None))
    assert "sides unknown" in page and "centre, and steps" in page


def test_a_long_walk_is_cut_short(result):
    page = render(with_steps(result, result.people[0].gait.steps * 600))
    assert "The first 400 of" in page and page.count("<tr") < 500


@pytest.mark.parametrize(("severity", "level"), [("note", "good"), ("caution", "caution"), ("bad", "bad")])
def test_the_severity_decides_and_not_the_words(severity, level):
    finding = {"code": "any", "severity": severity, "message": "too few strides"}
    verdict = judge({"people": [{"summary": {"used_steps": 9}}], "findings": [finding]})
    assert (verdict.level, [*verdict.reasons, *verdict.notes]) == (level, ["too few strides"])


def test_references_follow_age_and_sex():
    rows = reference_table({"age_years": 69.9, "sex": "female"}).rows
    assert [row[1][:4] for row in rows] == ["1.24", "1.23"]
    assert "No reference group" in reference_table({"age_years": 9}).rows[0][0]
