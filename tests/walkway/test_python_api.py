import json
import re

import pytest

import walkway
from tests.support import ROOT
from tests.support.walks import write_walk


@pytest.fixture
def walk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_walk(tmp_path / "walk.csv")
    return "walk.csv"


def test_the_manual_s_example_runs(walk, tmp_path):
    pytest.importorskip("pandas")
    example, names = re.search(r"```python\n(.*?)```", (ROOT / "docs/offline.md").read_text(), re.S)[1], {}
    exec(example, names)
    steps, stored = names["steps"], json.loads((tmp_path / "results" / "result.json").read_text())
    assert steps["used"].dtype == bool and steps["length_m"].dtype == float
    assert steps["used"].sum() == stored["people"][0]["summary"]["used_steps"] > 4


def test_paths_may_be_strings_everywhere(walk):
    walkway.calibrate(walk).save("calibration.yaml")
    by_path = walkway.analyze(walk, calibration="calibration.yaml")
    settings = walkway.Settings(calibration=walkway.Calibration.load("calibration.yaml"))
    assert by_path.steps == walkway.analyze(walkway.read(walk), settings).steps
    assert {event["kind"] for event in by_path.events} == {"foot_strike", "foot_off"}
    with pytest.raises(walkway.WalkwayError, match=r"absent\.csv: no such file"):
        walkway.analyze("absent.csv")


def test_a_result_shows_its_summary_and_keeps_text_as_text(walk, tmp_path):
    result = walkway.analyze((tmp_path / walk).rename(tmp_path / "<i>&.csv"))
    speed = f"{result.people[0].summary['speed_m_s']:.2f}"
    assert speed in repr(result) and "good" in repr(result)
    assert speed in result._repr_html_() and "&lt;i&gt;&amp;.csv" in result._repr_html_()
