"""What each release stored still opens whole, and the examples in its manual still run on it."""

import csv
import json
import shutil

import numpy as np
import pytest
import yaml

from core_pkg.calibration import Calibration
from core_pkg.rig import load_rig
from core_pkg.sensor_model import KINECT_V2
from gait_pkg.result_file import to_dict
from recording_pkg.reading import read_recording
from recording_pkg.study import Study
from report_pkg import change
from report_pkg.norms.file import Norms
from report_pkg.playback.clip import Clip
from tests.release.surface import RELEASES
from tests.support import walkway
from walkway_pkg.outputs import write_result
from walkway_pkg.pipeline import analyze
from walkway_pkg.saved_walks import load_walks
from walkway_pkg.settings import Settings

since_0_2 = pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)


@pytest.fixture
def trial(stored):
    (only,) = Study(stored / "study").trials("Stroke", "P017")
    return only


def keys_of(content, prefix=""):
    """The path of every key in JSON content. All items of a list share one."""
    if isinstance(content, list):
        return set().union(*(keys_of(item, prefix) for item in content))
    if isinstance(content, dict):
        paths = {f"{prefix}/{key}": value for key, value in content.items()}
        return set(paths).union(*(keys_of(value, path) for path, value in paths.items()))
    return set()


def columns_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return set(next(csv.reader(file)))


def test_the_rig(stored):
    rig = load_rig(stored / "rig.yaml")
    assert [(sensor.name, sensor.host) for sensor in rig.sensors] == [("left", "control"), ("right", "pc1")]
    assert (rig.name, rig.walkway.length_m, rig.markers.size_m) == ("pair", 3.0, 0.4)
    assert (rig.fusion.method, rig.fusion.deadline_s, rig.gait.detector) == ("robust", 0.1, "velocity")
    assert rig.resolve(rig.study) == stored / "study"
    for shipped in ("lab", "mueller", "geerse", "single"):
        assert load_rig(shipped).sensors


def test_the_calibration(stored):
    written = yaml.safe_load((stored / "calibration.yaml").read_text())
    Calibration.load(stored / "calibration.yaml").save(stored / "again.yaml")
    again = yaml.safe_load((stored / "again.yaml").read_text())
    assert again["method"] == written["method"]
    for section in ("sensors", "markers"):
        for name, entry in written[section].items():
            for key, value in entry.items():
                assert again[section][name][key] == pytest.approx(value, abs=1e-6)


def test_the_study_folder(stored, trial):
    study, manifest = Study(stored / "study"), json.loads((trial.folder / "trial.json").read_text())
    assert (study.projects(), study.visits("Stroke", "P017")) == (["Stroke"], ["baseline"])
    assert [(s.code, s.birth_year, s.sex) for s in study.subjects("Stroke")] == [("P017", 1951, "female")]
    assert (trial.number, trial.state, trial.decision, trial.analysed) == (1, "complete", "kept", True)
    assert not trial.problems
    study.find(manifest["id"]).decide(False)
    rewritten = json.loads((trial.folder / "trial.json").read_text())
    assert keys_of(manifest) <= keys_of(rewritten)
    changed = [key for key in manifest if key != "parts" and rewritten[key] != manifest[key]]
    assert changed == ["decision"]


def test_the_bag(trial):
    recording = read_recording(trial.folder)
    frames = {stream.sensor: len(stream.frame_stamps_s) for stream in recording.streams}
    assert frames == {sensor: count for part in trial.parts for sensor, count in part.frames.items()}
    assert set(recording.calibration.sensors) == {"left", "right"}
    assert recording.cue.stamp_s == pytest.approx(trial.cue_s, abs=1e-5)
    assert not recording.warnings
    assert {stream.model for stream in recording.streams} == {KINECT_V2}


def test_the_result_is_read_as_it_was_stored(trial):
    path = trial.folder / "result.json"
    old = json.loads(path.read_text())
    ((walk,),) = load_walks([[path]])
    assert keys_of(old) <= keys_of(walk)
    assert walk["people"][0]["summary"]["speed_m_s"] == old["people"][0]["summary"]["speed_m_s"]
    assert change.trend({"March": [old] * 2, "June": [walk] * 2})


def test_a_new_analysis_has_every_key_and_column_of_the_old(stored, trial):
    old = json.loads((trial.folder / "result.json").read_text())
    norms = Norms.load(rig.resolve(rig.norms)) if (rig := load_rig(stored / "rig.yaml")).norms else None
    calibration = Calibration.load(stored / "calibration.yaml")
    result = analyze(str(trial.folder), Settings(calibration, subject=old["subject"], norms=norms))
    assert keys_of(old) - keys_of(to_dict(result)) == set()
    gait = result.people[0].gait
    assert gait.summary["speed_m_s"] == pytest.approx(1.0, abs=0.08)  # As simulated.
    assert np.mean([step.length_m for step in gait.steps if step.used]) == pytest.approx(0.556, abs=0.04)
    assert all(isinstance(warning, str) for warning in result.warnings)
    write_result(result, stored / "new", report=False)
    for table in trial.folder.glob("*.csv"):
        assert columns_of(table) <= columns_of(stored / "new" / table.name)


@since_0_2
def test_the_norms(stored):
    Norms.load(stored / "norms.json").save(stored / "again.json")
    assert json.loads((stored / "again.json").read_text()) == json.loads((stored / "norms.json").read_text())


@since_0_2
def test_the_playback(trial):
    path = trial.folder / "playback.json"
    assert json.loads(Clip.load(path).to_json()) == json.loads(path.read_text())


@since_0_2
def test_a_calibration_keeps_its_findings(stored):
    written = yaml.safe_load((stored / "walker_calibration.yaml").read_text())
    again = yaml.safe_load(Calibration.load(stored / "walker_calibration.yaml").to_yaml())
    assert again["findings"] == written["findings"]
    assert [finding["code"] for finding in again["findings"]] == ["clocks_assumed"]


@since_0_2
def test_a_receipt_of_other_code_does_not_pass_an_old_result_as_new(stored, trial):
    before = (trial.folder / ".receipt.json").read_text()
    other = shutil.copytree(trial.folder / "bag", stored / "other")
    assert walkway("analyze", stored / "study", other, "--no-report", cwd=stored).returncode == 0
    assert (trial.folder / ".receipt.json").read_text() != before
    assert json.loads((trial.folder / "result.json").read_text())["people"][0]["norms"] is None
