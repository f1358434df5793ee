import csv
import json
import re
from dataclasses import replace

import pytest

import walkway
from core_pkg.findings import Finding, Severity, verdict_of
from core_pkg.recording import Recording
from gait_pkg.result_file import findings_in
from tests.support import ROOT
from tests.support.walks import write_walk
from walkway_pkg import findings_page
from walkway_pkg.cli import main

FIXED_CODES = """
clock_step sensor_moved moving_origin smoothed low_rate uneven_stamps sides_swapped backwards stairs running
pause
"""


def test_the_page_lists_every_code_once():
    advice = "run `python -m walkway_pkg.findings_page > docs/findings.md`"
    assert (ROOT / "docs" / "findings.md").read_text() == findings_page.page(), advice
    listed = [kind.code for kinds in findings_page.sections().values() for kind in kinds]
    sources = "\n".join(path.read_text() for path in ROOT.glob("*_pkg/*_pkg/**/*.py"))
    assert sorted(listed) == sorted(re.findall(r'\bKind\(\s*(?:code=)?"(\w+)"', sources))
    assert len(set(listed)) == len(listed)
    assert set(FIXED_CODES.split()) <= set(listed)


@pytest.mark.parametrize(
    ("severities", "verdict"),
    [("", "good"), ("note", "good"), ("note caution", "caution"), ("bad note", "bad")],
)
def test_the_gravest_finding_decides(severities, verdict):
    assert verdict_of(Finding("any", Severity(word), "") for word in severities.split()) == verdict


def test_warnings_follow_the_findings_and_plain_ones_gain_a_code():
    note = Finding("any", Severity.NOTE, "seen")
    recording = Recording("walk", (), warnings=("from a plugin",), findings=(note,))
    assert [finding.code for finding in recording.findings] == ["any", "plain_warning"]
    assert recording.warnings == ("seen", "from a plugin")
    assert replace(recording, findings=(note,)).warnings == ("seen",)
    assert len(replace(recording, warnings=(*recording.warnings, "more")).findings) == 3


def test_every_output_shows_the_same_verdict(tmp_path, capsys):
    lines = write_walk(tmp_path / "good.csv").read_text().splitlines()
    (tmp_path / "caution.csv").write_text("\n".join(line.partition(",")[2] for line in lines))
    (tmp_path / "bad.csv").write_text("\n".join(lines[:15]))
    headlines = {"good": "Good measurement", "caution": "Caution: check", "bad": "Bad measurement"}
    inputs = [str(tmp_path / f"{verdict}.csv") for verdict in headlines]
    assert main(["analyze", *inputs, "--jobs", "1", "--out", str(tmp_path / "out")]) == 0
    assert re.findall(r"verdict: (\w+)", capsys.readouterr().out) == list(headlines)
    with (tmp_path / "out" / "trials.csv").open(encoding="utf-8-sig") as file:
        assert [row["verdict"] for row in csv.DictReader(file)] == list(headlines)
    for source, (verdict, headline) in zip(inputs, headlines.items(), strict=True):
        content = json.loads((tmp_path / "out" / verdict / "result.json").read_text())
        assert content["verdict"] == verdict
        assert content["warnings"] == [finding["message"] for finding in content["findings"]]
        assert findings_in(content) == walkway.analyze(source).findings
        assert headline in (tmp_path / "out" / verdict / "report.html").read_text()


def test_findings_survive_a_conversion_to_a_bag(tmp_path):
    lines = write_walk(tmp_path / "walk.csv").read_text().splitlines()
    (tmp_path / "walk.csv").write_text("\n".join(line.partition(",")[2] for line in lines))
    assert main(["convert", str(tmp_path / "walk.csv"), str(tmp_path / "bag")]) == 0
    assert [finding.code for finding in walkway.read(tmp_path / "bag").findings] == ["rate_assumed"]


@pytest.mark.parametrize(
    ("warning", "verdict"),
    [
        ("sensor 4: of 78 rows, some were dropped: 1 garbage", "good"),
        ("no calibration was given, so it was found from this walk; pool", "good"),
        ("of 78 rows, some were dropped: 10 garbage, 30 ragged", "caution"),
        ("something never heard of", "caution"),
        ("sensor 3 disagrees with its neighbours by 30 cm", "bad"),
    ],
)
def test_a_result_of_the_first_release_keeps_its_verdict(warning, verdict):
    content = {"people": [{"summary": {"used_steps": 9}}], "warnings": [warning]}
    assert verdict_of(findings_in(content)) == verdict
