import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.validation import walk_tests
from core_pkg import body, joints, plugins
from core_pkg.errors import ConfigError, PluginError
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream
from formats_pkg.reading import read_recording
from gait_pkg.analysis import analyze_track
from gait_pkg.legs import legs_of
from gait_pkg.protocols import NO_CUE, Attempt, load_test, run_test
from gait_pkg.protocols.sections import section_of
from gait_pkg.protocols.trials import mean_of_trials
from gait_pkg.result_file import plain
from sim_pkg.walker import Walk, stand, timed_up_and_go, walk
from tests.support import walkway
from tests.support.walks import track_of, write_walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

MOTION = walk(Walk(start_m=(-0.18, 0), distance_m=12))
TRACK = track_of(MOTION)
TUG = track_of(timed_up_and_go())


def evaluate(track, name="10mwt", cue_s=0.7, surveyed=True, **settings):
    attempt = Attempt(legs_of(track), analyze_track(track), cue_s, surveyed)
    return run_test(name, load_test(name, settings), attempt)


def codes(outcome):
    return [finding.code for finding in outcome.findings]


def passing_s(line_m):
    times_s = MOTION.times(1000)
    return times_s[
        np.argmax(MOTION.positions(times_s)[:, [joints.ANKLE_LEFT, joints.ANKLE_RIGHT], 0].max(1) > line_m)
    ]


@pytest.mark.parametrize("name", plugins.installed("protocols"))
@pytest.mark.parametrize("cue_s", [None, 0.7, -50.0, 500.0])
@pytest.mark.parametrize("track", [TRACK.between(0, 3), TRACK.between(4, 4.05), track_of(stand())])
def test_no_test_times_what_was_not_completed(name, cue_s, track):
    result = json.loads(json.dumps(plain(evaluate(track, name, cue_s)), allow_nan=False))
    assert (result["complete"], result["valid"], result["time_s"]) == (False, False, None)
    assert result["warnings"]
    assert ("Time, s", "–") in section_of(result).tables[0].rows


@pytest.mark.parametrize("distance_m", [4, 6, 10])
def test_time_runs_from_the_cue_until_the_leading_ankle_passes(distance_m):
    result = evaluate(TRACK, distance_m=distance_m)
    assert result["time_s"] == pytest.approx(passing_s(distance_m) - 0.7, abs=0.02)
    assert result["speed_m_s"] == pytest.approx(1.2, abs=0.04)
    assert result["step_length_m"] == pytest.approx(0.655, abs=0.025)
    assert (result["valid"], result["warnings"]) == (True, [])


def test_without_a_cue_or_a_line_it_says_what_it_assumed():
    moved = replace(TRACK, positions_m=Pose.from_rpy_deg([5, 3, 0], [0, 0, 130]).apply(TRACK.positions_m))
    result = evaluate(moved, cue_s=None, surveyed=False)
    assert result["time_s"] == pytest.approx(passing_s(10) - MOTION.events[0].time_s, abs=0.08)
    assert result["warnings"][0] == NO_CUE
    assert "start line" in result["warnings"][1]


def test_a_flying_start_has_no_time_and_a_false_start_is_not_valid():
    assert not evaluate(TRACK.between(3, 99), cue_s=None)["complete"]
    assert (evaluate(TRACK, cue_s=2.5)["complete"], evaluate(TRACK, cue_s=2.5)["valid"]) == (True, False)


@pytest.mark.parametrize("speed_m_s", [0.6, 1.8])
def test_a_valid_time_is_true_whenever_the_walker_leaves_and_is_first_seen(speed_m_s):
    for outcome, true_s, fair in walk_tests.swept_starts(speed_m_s, 1, sights_s=(-2.0, 0.1, 0.7)):
        assert outcome.valid or not fair
        if outcome.valid:
            assert outcome.time_s == pytest.approx(true_s, abs=0.1)
            assert None not in plain(outcome).values()


def test_a_start_from_far_behind_the_line_is_false():
    behind = replace(TRACK, positions_m=TRACK.positions_m - [1, 0, 0])
    assert codes(evaluate(behind)) == ["false_start"]


@pytest.mark.parametrize(("hidden_s", "valid"), [(0.8, True), (2.0, False)])
def test_a_gap_at_the_edge_of_the_window_leaves_no_valid_test_without_a_speed(hidden_s, valid):
    hidden = np.abs(TRACK.times_s - passing_s(8.2)) < hidden_s / 2
    positions_m = np.where(hidden[:, None, None], np.nan, TRACK.positions_m)
    result = evaluate(replace(TRACK, positions_m=positions_m, quality=TRACK.quality * ~hidden[:, None]))
    assert (result.valid, np.isfinite(result["speed_m_s"])) == (valid, valid)


@pytest.mark.parametrize("surveyed", [True, False])
def test_a_flying_start_times_the_middle_metres_and_needs_no_view_of_the_start(surveyed):
    result = evaluate(TRACK.between(2.2, 9.5), cue_s=None, surveyed=surveyed, start="flying")
    trunk_m = MOTION.positions(TRACK.times_s)[:, joints.SPINE_SHOULDER, 0]
    true_s = np.ptp(np.interp([2, 8], trunk_m, TRACK.times_s))
    assert (result.valid, result.time_s) == (True, pytest.approx(true_s, abs=0.05))
    assert section_of(result).title == "10-metre walk test, middle 6 m"
    assert len(mean_of_trials([plain(result), plain(evaluate(TRACK))])) == 2
    assert not evaluate(TRACK.between(2.2, 6), cue_s=None, surveyed=surveyed, start="flying").complete


def test_a_plugin_may_return_a_plain_dict():
    found = {"complete": True, "valid": True, "time_s": 4.0, "warnings": ["tired"], "laps": {"first_s": 2.0}}

    class Old:
        def evaluate(self, attempt):
            return found

    attempt = Attempt(legs_of(TRACK), analyze_track(TRACK), 0.7, False)
    outcome = run_test("old", Old(), attempt)
    assert dict(outcome) == {"name": "old", **found}
    assert codes(outcome) == ["plain_warning"]
    assert ("Laps first, s", "2.00") in section_of(outcome).tables[0].rows
    del found["valid"]
    with pytest.raises(PluginError, match="lacks valid"):
        run_test("old", Old(), attempt)


def test_real_up_and_go_trials_agree_with_their_labels(data):
    errors_s = np.array(list(walk_tests.real_up_and_go_errors_s().values()))
    assert np.isfinite(errors_s).all()
    assert (errors_s.std(axis=0, ddof=1) < [0.3, *[0.35] * 5]).all()


def test_up_and_go_is_levelled_and_timed_after_minutes_of_sitting(data):
    recording = read_recording(data / "tug/person01_1.csv")
    (stream,) = recording.streams
    rows = np.concatenate([np.tile(np.arange(30), 120), np.arange(len(stream.stamps_s))])
    waited = Stream.of_one_body("kinect", np.arange(len(rows)) / 30, stream.positions_m[rows])
    for seen in (stream, waited):  # The sensor of this set looks 5° up.
        assert body.stand_upright(seen).rotation[2] == pytest.approx([0, 1, -0.09], abs=0.05)
    results = (
        analyze(r, Settings(protocol="tug")) for r in (recording, replace(recording, streams=(waited,)))
    )
    prompt, late = (result.people[0].protocol for result in results)
    assert late.time_s == pytest.approx(prompt.time_s, abs=0.1)
    assert [phase.label for phase in section_of(late).phases][-2:] == ["Turn to sit", "Sit"]
    assert late["phases"]["turn_to_sit"]["duration_s"] > 0.5


def test_an_ankle_missing_half_the_time_is_not_valid():
    quality = TRACK.quality.copy()
    quality[30:190, joints.ANKLE_LEFT] = 0
    result = evaluate(replace(TRACK, quality=quality))
    assert (result["complete"], result["valid"]) == (True, False)


def test_a_timed_walk_through_simulated_sensors():
    starts = walk_tests.swept_starts(1.0, 0, sights_s=(-2.0,))
    errors_s = [o.time_s - true_s for o, true_s, fair in starts if fair and o["timed_from"] == "cue"]
    assert np.abs(errors_s[::2]).max() < 0.03  # Those with a known start line.


def test_up_and_go_through_simulated_sensors():
    errors_s = np.abs(walk_tests.up_and_go_errors_s(2))
    assert errors_s[:, 0].max() < 0.2
    assert errors_s.max() < 1.0


def test_a_valid_time_is_not_refused_for_want_of_steady_steps(monkeypatch):
    stream = Stream.of_one_body("only", TUG.times_s, TUG.positions_m)
    stepless = analyze_track(track_of(stand()))
    monkeypatch.setattr("walkway_pkg.pipeline.assess", lambda track, *_: (legs_of(track), stepless))
    verdicts = [
        analyze(Recording("made", (stream,)), Settings(protocol=name)).verdict for name in ("tug", "")
    ]
    assert verdicts == ["caution", "bad"]


def test_up_and_go_needs_a_chair_and_the_whole_distance():
    assert (
        "seated at the start"
        in evaluate(track_of(walk(Walk(distance_m=3, out_and_back=True))), "tug")["warnings"][0]
    )
    assert evaluate(TUG, "tug")["valid"]
    assert "turned after only" in evaluate(TUG, "tug", distance_m=5)["warnings"][0]


def test_the_real_walk_takes_as_long_by_kinect_as_by_optotrak(data):
    options = (
        "--json",
        "--protocol",
        "10mwt",
        "--cue",
        "0",
        "--set",
        "start_line=world",
        "--preset",
        "geerse2015",
    )
    lines = walkway(
        "analyze", data / "optotrak/kinect.csv", data / "optotrak/optotrak.csv", *options
    ).stdout.splitlines()
    kinect, optotrak = (json.loads(line)["people"][0]["protocol"] for line in lines)
    assert kinect["time_s"] == pytest.approx(optotrak["time_s"], abs=0.05)
    assert kinect["speed_m_s"] == pytest.approx(1.60, abs=0.03)
    assert optotrak["step_length_m"] == pytest.approx(0.753, abs=0.01)


def test_bad_settings_are_refused():
    with pytest.raises(ConfigError, match="did you mean `distance_m`"):
        load_test("10mwt", {"distance": 4})


def test_the_mean_is_per_pace_and_needs_two_valid_trials():
    def trial(time_s, pace="comfortable", valid=True):
        return {
            "name": "10mwt",
            "distance_m": 10,
            "pace": pace,
            "valid": valid,
            "time_s": time_s,
            "warnings": [],
        }

    usual, fast = mean_of_trials([trial(6), trial(20, valid=False), trial(8), trial(5, "maximum")])
    assert (usual["time_s"], usual["valid_trials"], fast["time_s"]) == (7, 2, None)


def test_the_mean_from_the_command_line(tmp_path):
    files = [write_walk(tmp_path / f"{speed}.csv", Walk(speed, distance_m=6)) for speed in (1.0, 1.2)]
    done = walkway("mean", *files, "--protocol", "10mwt", "--distance", "4", "--json")
    assert json.loads(done.stdout)["speed_m_s"] == pytest.approx(1.1, abs=0.04)


def test_the_mean_names_the_file_of_a_test_that_does_not_count(tmp_path):
    short = write_walk(tmp_path / "short.csv", Walk(1.0, distance_m=6))
    done = walkway("mean", short, "--protocol", "10mwt", "--json")
    assert any(str(short) in text and "not at 10 m" in text for text in json.loads(done.stdout)["warnings"])
