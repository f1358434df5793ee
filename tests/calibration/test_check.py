"""The check of a trial against its calibration."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.validation import rig_check
from calibration_pkg import nudge
from calibration_pkg.check import check_trial
from calibration_pkg.check.live import RecentFrames, Standing
from calibration_pkg.walker import calibrate_from_walks
from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import Pose
from core_pkg.recording import Cue
from core_pkg.rig import load_rig
from formats_pkg.reading import read_recording
from gait_pkg.result_file import to_dict
from sim_pkg.kinect import join
from sim_pkg.walker import Walk, stand, walk
from tests.support.walks import OPPOSED, camera, record, with_stream
from walkway_pkg.cli import main
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

CHAIN = {sensor.name: sensor.planned_pose for sensor in load_rig("geerse").sensors}
AROUND = {"a": camera(-3, 0, 0), "b": camera(1.5, 2.6, -120), "c": camera(1.5, -2.6, 120)}
ALONG, ALONG_TRUTH = record(walk(Walk(distance_m=11)), CHAIN)


def named(outcome):
    return rig_check.rig_findings(outcome.findings)


def shifted(recording, **shifts_s):
    return replace(
        recording, streams=tuple(s.shifted(shifts_s.get(s.sensor, 0.0)) for s in recording.streams)
    )


def turned(calibration, sensor, degrees):
    pose = calibration.sensors[sensor].pose @ Pose.from_rpy_deg([0, 0, 0], [0, degrees, 0])
    return Calibration({**calibration.sensors, sensor: Placement.of(pose)})


def wander(distance_m):
    return walk(Walk(0.9, 100, wander_m=(-1.2, -1.2, 1.2, 1.2), distance_m=distance_m))


def test_a_nudge_moves_points_exactly_as_its_linear_effect_says():
    random = np.random.default_rng(0)
    for _ in range(20):
        by, pivot_m, points_m = random.normal(size=7), random.normal(size=3), random.normal(size=(5, 3))
        moved_m = nudge.as_pose(by, pivot_m).apply(points_m)
        effect = nudge.effect_on_points((points_m + moved_m) / 2 - pivot_m, np.zeros((5, 3)))
        assert effect @ by == pytest.approx(moved_m - points_m)
        arm_m = random.normal(size=3)
        restated = nudge.as_pose(nudge.about_another_pivot(arm_m) @ by, pivot_m + arm_m)
        assert restated.apply(points_m) == pytest.approx(moved_m)


@pytest.mark.parametrize("trial", list(rig_check.trials(1)), ids=["chain", "pairs", "room"])
def test_each_fault_is_named_and_the_steps_are_those_of_the_untouched_rig(trial):
    trial = replace(trial, seed=trial.seed + len(trial.poses) // 2)  # Strike a sensor in the middle.
    settings = Settings(trial.calibration)
    untouched = analyze(trial.recording, settings)
    assert (named(untouched), untouched.repairs) == ([], ())
    for fault in rig_check.FAULTS:
        name, recording = trial.with_fault(fault)
        result = analyze(recording, settings)
        assert named(result) == [(fault.code, name)]
        assert len(result.people) == 1
        assert np.median(rig_check.step_changes_m(result, untouched)) < 0.015


def test_a_repair_is_written_down_and_can_be_turned_off():
    recording = shifted(ALONG, kinect2=0.5)
    content = json.loads(json.dumps(to_dict(analyze(recording, Settings(ALONG_TRUTH)))))
    (repair,) = content["repairs"]
    assert (repair["sensor"], repair["code"], content["verdict"]) == ("kinect2", "clock_step", "good")
    assert repair["clock_step_s"] == pytest.approx(-0.5, abs=0.015)
    assert content["calibration"] == ALONG_TRUTH.to_dict()

    result = analyze(recording, Settings(ALONG_TRUTH, repair=False))
    assert (named(result), result.repairs, result.verdict) == ([("clock_step", "kinect2")], (), "bad")


@pytest.mark.parametrize("step_s", [0.07, 0.5, -86400.0])
def test_half_of_the_clocks_stepping_together_does_not_break_the_vote(step_s):
    checked = check_trial(shifted(ALONG, kinect3=step_s, kinect4=step_s).streams, ALONG_TRUTH)
    assert named(checked) == [("clock_step", "kinect3"), ("clock_step", "kinect4")]
    assert [repair.clock_step_s for repair in checked.repairs] == pytest.approx([-step_s] * 2, abs=0.02)


def test_a_clock_is_found_at_a_quarter_of_the_rate():
    streams = shifted(ALONG, kinect2=0.3).streams
    slow = [replace(s.rows(slice(None, None, 4)), frame_stamps_s=s.stamps_s[::4]) for s in streams]
    assert named(check_trial(slow, ALONG_TRUTH)) == [("clock_step", "kinect2")]


def test_a_clock_and_another_tripod_at_once():
    checked = check_trial(shifted(ALONG, kinect1=2.0).streams, turned(ALONG_TRUTH, "kinect3", 15))
    assert named(checked) == [("clock_step", "kinect1"), ("sensor_moved", "kinect3")]


def test_of_two_sensors_it_is_one_of_the_two():
    recording, truth = record(walk(Walk(distance_m=5)), OPPOSED)
    late = shifted(recording, front=0.5)
    result = analyze(late, Settings(truth))
    assert (named(result), len(result.people)) == ([("clock_step", None)], 1)
    assert result.findings[0].severity == "note"
    assert "front or rear" in result.findings[0].message
    assert analyze(replace(late, cue=Cue(1.0, "")), Settings(truth)).findings[0].severity == "caution"
    assert named(check_trial(recording.streams, turned(truth, "rear", 5))) == [("sensor_moved", None)]


@pytest.mark.parametrize(
    "other",
    [
        walk(Walk(0.6, start_m=(0.6, -0.75), distance_m=1.5)),
        walk(Walk(start_m=(0, -0.6), distance_m=11, seed=1)),
    ],
    ids=["bystander", "companion"],
)
def test_company_is_no_fault_and_hides_none(other):
    recording, truth = record([walk(Walk(distance_m=11)), other], CHAIN)
    assert not check_trial(recording.streams, truth).findings
    assert named(check_trial(shifted(recording, kinect2=0.5).streams, truth)) == [("clock_step", "kinect2")]


def test_nothing_is_said_of_sensors_that_share_no_walker():
    apart = [ALONG.streams[0], ALONG.streams[3]]
    for streams, truth in (
        (apart, ALONG_TRUTH),
        (record(stand(Walk(start_m=(2.3, 0))), OPPOSED)[0].streams, None),
    ):
        checked = check_trial(streams, truth or Calibration({n: Placement.of(p) for n, p in OPPOSED.items()}))
        assert (checked.findings, checked.compared) == ([], [])


def test_a_sensor_that_no_change_reconciles_is_left_out():
    recording, truth = record(wander(8), AROUND)
    stranger, _ = record(walk(Walk(0.5, 70, start_m=(-1, 1), distance_m=2.5)), AROUND)
    checked = check_trial(with_stream(recording, 2, stranger.streams[2]).streams, truth)
    assert named(checked) == [("sensor_disagrees", "c")]
    assert [stream.sensor for stream in checked.streams] == ["a", "b"]


@pytest.mark.parametrize(("distance_m", "kicked_s"), [(25, 8.0), (25, 22.0), (100, 75.0)])
def test_a_kick_in_mid_recording_is_corrected_from_then_on(distance_m, kicked_s):
    motion = wander(distance_m)
    recording, truth = record(motion, AROUND)
    after = record(motion, {"b": camera(1.5, 2.6, -128)})[0].streams[0].between(kicked_s, np.inf)
    kicked = join([recording.streams[1].between(-np.inf, kicked_s), after])
    checked = check_trial(with_stream(recording, 1, kicked).streams, truth)
    assert named(checked) == [("sensor_moved", "b")]
    assert checked.repairs[0].from_s == pytest.approx(kicked_s, abs=1.0)
    mended = checked.streams[1]
    off_m = checked.poses["b"].apply(mended.positions_m[:, 0]) - motion.positions(mended.stamps_s)[:, 0]
    assert np.percentile(np.linalg.norm(off_m, axis=1), 99) < 0.12


def test_live_a_fault_stands_until_a_whole_walk_clears_it():
    frames, standing = RecentFrames(list(CHAIN)), Standing()

    def see(recording, start_s, sensors=4):
        for stream in recording.streams:
            for frame in stream.shifted(start_s).frames():
                seen = stream in recording.streams[:sensors]
                frames.add(stream.sensor, frame if seen else type(frame)(frame.stamp_s))
        return standing.after(frames.take(), ALONG_TRUTH)

    standing = see(shifted(ALONG, kinect3=0.3), 0)
    assert named(standing) == [("clock_step", "kinect3")]
    assert standing.correction.sensors["kinect3"].clock_offset_s == pytest.approx(-0.3, abs=0.015)
    standing = see(ALONG, 100, sensors=2)
    assert named(standing) == [("clock_step", "kinect3")]
    standing = see(ALONG, 200)
    assert (standing.findings, standing.correction) == ((), None)


@pytest.fixture(scope="module")
def human7(data):
    walks = sorted((data / "six-kinect-hard").glob("human7_normal*"))
    return calibrate_from_walks([read_recording(path) for path in walks])


@pytest.mark.parametrize(("name", "speed_m_s"), [("trendelenburg1", 0.54), ("lurch3", 0.34)])
def test_three_real_clocks_of_six_are_corrected(data, human7, name, speed_m_s):
    result = analyze(data / f"six-kinect-hard/human7_{name}", Settings(human7))
    assert named(result) == [("clock_step", sensor) for sensor in "356"]
    (person,) = result.people
    assert person.gait.summary["speed_m_s"] == pytest.approx(speed_m_s, rel=0.06)


def test_the_command_line_stores_a_correction_only_when_asked(data, human7, tmp_path):
    old, new, trial = tmp_path / "old.yaml", tmp_path / "new.yaml", data / "six-kinect-hard/human7_lurch3"
    human7.save(old)
    assert main(["calibrate", str(trial), "--correct", str(old), "--out", str(new)]) == 0
    corrected = Calibration.load(new)
    assert Calibration.load(old) == human7
    assert [name for name in "123456" if corrected.sensors[name] != human7.sensors[name]] == list("356")
    assert not check_trial(read_recording(trial).streams, corrected).findings


def test_a_path_that_crosses_itself_is_no_proof_of_agreeing_clocks():
    poses = {sensor.name: sensor.planned_pose for sensor in load_rig("mueller").sensors[:4]}
    recording, truth = record(walk(Walk(distance_m=9, out_and_back=True, laps=3)), poses)
    (repair,) = check_trial(shifted(recording, kinect1=5.0).streams, truth).repairs
    assert (repair.sensor, repair.clock_step_s) == ("kinect1", pytest.approx(-5, abs=0.015))
