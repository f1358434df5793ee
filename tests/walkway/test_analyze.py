import csv
import json
import shutil
from dataclasses import replace

import pytest

from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import InputError
from core_pkg.pose import Pose
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, stand, walk
from tests.support import walkway
from tests.support.walks import OPPOSED, record, write_walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


@pytest.fixture(scope="module")
def walk_csv(tmp_path_factory):
    return write_walk(tmp_path_factory.mktemp("walks") / "walk.csv")


def test_json_has_the_fixed_form_and_writes_no_file(walk_csv, tmp_path):
    done = walkway("analyze", walk_csv, "--json", cwd=tmp_path)
    result = json.loads(done.stdout, parse_constant=pytest.fail)
    assert (result["format"], result["source"], result["start_s"]) == (1, str(walk_csv), 0)
    (person,) = result["people"]
    assert person["summary"]["speed_m_s"] == pytest.approx(1.2, abs=0.03)
    assert person["events"][0].keys() == {"time_s", "side", "kind"}
    assert person["steps"][0]["length_m"] is None
    assert all(step["used"] == (step["reason"] is None) for step in person["steps"])
    assert result["settings"]["detector"] == "velocity"
    assert result["calibration"]["sensors"]
    assert not list(tmp_path.iterdir())


def test_a_batch_goes_on_past_bad_files_and_keeps_its_order(walk_csv, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "=bad.csv").write_text("no,skeleton\nin,here\n")
    shutil.copy(walk_csv, tmp_path / "other" / "WALK.csv")
    inputs = [str(walk_csv), "=bad.csv", "missing.csv", "other/WALK.csv"]
    done = walkway("analyze", *inputs, "--json", "--out", "out", "--no-report", cwd=tmp_path)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 1
    assert [(r["source"], "error" in r) for r in results] == list(
        zip(inputs, [False, True, True, False], strict=True)
    )
    assert "[4/4]" in done.stderr
    assert {path.parent.name for path in tmp_path.glob("out/*/result.json")} == {"walk", "WALK-2"}
    trials, steps = (
        list(csv.DictReader((tmp_path / "out" / n).read_text().splitlines()))
        for n in ("trials.csv", "steps.csv")
    )
    assert [trial["source"] for trial in trials] == [inputs[0], "'=bad.csv", *inputs[2:]]
    assert float(trials[0]["left_step_length_m"]) == pytest.approx(0.655, abs=0.02)
    assert len(steps) == 2 * len(results[0]["people"][0]["steps"])


def test_an_input_is_never_overwritten(walk_csv, tmp_path):
    shutil.copy(walk_csv, tmp_path / "steps.csv")
    for command in (("analyze", "steps.csv", "--out", "."), ("calibrate", "steps.csv", "--out", "steps.csv")):
        assert "would be overwritten" in walkway(*command, cwd=tmp_path).stderr
    assert "would be overwritten" in walkway("calibrate", ".", "--out", "steps.csv", cwd=tmp_path).stderr
    assert (tmp_path / "steps.csv").read_bytes() == walk_csv.read_bytes()


def test_a_failed_calibration_keeps_the_old_file(walk_csv, tmp_path):
    (tmp_path / "walk").mkdir()
    shutil.copy(walk_csv, tmp_path / "walk" / "kinect1.csv")
    write_walk(tmp_path / "walk" / "kinect2.csv", Walk(0.6, 80, height_m=1.3, distance_m=4))
    (tmp_path / "c.yaml").write_text("old")
    done = walkway("calibrate", "walk", "--out", "c.yaml", cwd=tmp_path)
    assert done.returncode == 1
    assert "2: saw a different person" in done.stderr
    assert (tmp_path / "c.yaml").read_text() == "old"


def test_calibrate_then_analyze_a_real_walk(data, tmp_path):
    walks = sorted((data / "six-kinect").glob("human2_normal*"))
    assert walkway("calibrate", *walks[:5], "--out", tmp_path / "c.yaml").returncode == 0
    given, found = (
        json.loads(walkway("analyze", walks[7], "--json", *options).stdout)
        for options in (("--calibration", tmp_path / "c.yaml"), ())
    )
    assert ["no calibration was given" in " ".join(r["warnings"]) for r in (given, found)] == [False, True]
    lengths_m = [result["people"][0]["summary"]["step_length_m"] for result in (given, found)]
    assert lengths_m[0] == pytest.approx(lengths_m[1], abs=0.01)


def test_a_calibration_must_fit_the_recording():
    lab = simulate("geerse")
    with pytest.raises(InputError, match="none of its sensors"):
        analyze(lab.recording, Settings(Calibration({"other": Placement((0, 0, 0))})))
    three = Calibration(dict(list(lab.calibration.sensors.items())[:3]))
    assert (
        "sensor kinect4 is not in the calibration and was left out"
        in analyze(lab.recording, Settings(three)).warnings
    )


def test_a_world_that_is_not_z_up_is_levelled():
    recording, truth = record(walk(Walk(distance_m=5)), OPPOSED)
    tipped = {
        name: Placement.of(Pose.from_rpy_deg([0, 0, 0], [90, 0, 0]) @ p.pose)
        for name, p in truth.sensors.items()
    }
    result = analyze(recording, Settings(Calibration(tipped)))
    assert result.people[0].gait.summary["step_width_m"] == pytest.approx(0.11, abs=0.015)
    assert "levelled" in result.warnings[0]


@pytest.mark.parametrize("start_m", [(2.3, 0), (40, 40)], ids=["standing", "empty room"])
def test_no_walking_is_a_result_with_a_warning(start_m):
    result = analyze(record(stand(Walk(start_m=start_m)), OPPOSED)[0])
    assert not any(person.gait.steps for person in result.people)
    assert "too few strides" in result.warnings[-1]


def test_a_walker_who_comes_back_is_one_person_and_a_child_after_them_another():
    adult, child = Walk(distance_m=5), Walk(0.9, 140, height_m=1.15, distance_m=5)
    walks = [
        record(walk(walker).shifted(12 * i), {"front": OPPOSED["front"]})[0]
        for i, walker in enumerate((adult, adult, child))
    ]
    frames = [frame for recording in walks for frame in recording.streams[0].frames()]
    stream = type(walks[0].streams[0]).of_frames("front", frames)
    people = analyze(replace(walks[0], streams=(stream,))).people
    assert {person.id: len(person.gait.passes) for person in people} == {1: 2, 2: 1}


@pytest.mark.parametrize("name", ["kinect_v1.skl", "wrong_header.skl", "states_ragged.txt"])
def test_real_single_sensor_files_give_plausible_gait(data, name):
    summary = analyze(data / "layouts" / name).people[0].gait.summary
    assert 0.8 < summary["speed_m_s"] < 1.4
    assert 80 < summary["cadence_steps_min"] < 120


def test_two_metres_to_and_fro_give_their_few_full_steps(data):
    steps = analyze(data / "layouts" / "azure_mm.csv.gz").people[0].gait.steps
    assert [step.length_m for step in steps if step.used] == pytest.approx([0.6] * 4, abs=0.1)


def test_a_wrong_frame_rate_is_noticed(data):
    assert "check the times or frame rate" in analyze(data / "layouts" / "frame_xyz.txt").warnings[1]


@pytest.mark.parametrize("name", ["timedelta.csv", "long_form.txt", "kinectron.json"])
def test_real_files_without_walking_give_no_steps(data, name):
    assert [p.gait.summary["used_steps"] for p in analyze(data / "layouts" / name).people[:1]] == [0]
