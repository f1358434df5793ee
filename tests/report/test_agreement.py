import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import Pose
from formats_pkg.tables import read_columns
from gait_pkg.analysis import analyze_track
from gait_pkg.results import Person, TrialResult
from report_pkg.agreement import agree, agree_walks, icc, render
from report_pkg.references import BOHANNON
from sim_pkg.walker import Walk, walk
from tests.support.walks import track_of, write_walk


def exact(value):
    return approx(value, abs=1e-6)


def test_icc_of_shrout_and_fleiss(data):
    found = icc(np.loadtxt(data / "statistics/shrout_fleiss_1979.csv", delimiter=",", skiprows=1)[:, 1:])
    assert [found["icc_a1"], *found["icc_a1_ci"]] == exact([0.289764, 0.018787, 0.761084])
    assert [found["icc_c1"], *found["icc_c1_ci"]] == exact([0.714841, 0.342465, 0.945858])
    assert (found["icc_a1_class"], found["icc_c1_class"]) == ("poor", "good")


def test_bland_and_altman(data, run):
    _, found, _ = run("agree", data / "statistics/ba1986.csv", "--columns", "wright1", "mini1")
    assert [found["bias"], found["ccc"], *found["ccc_ci"]] == exact([-2.117647, 0.942742, 0.850492, 0.978726])
    assert found["sd"] == approx(38.76513, abs=1e-5)
    assert [found["loa_low"], found["loa_high"]] == approx([-78.0973, 73.862], abs=1e-3)
    assert found["spearman_ci"][0] < found["spearman"] < found["spearman_ci"][1]


def test_replicates(data, run):
    _, found, _ = run("agree", data / "statistics/ba1986.csv", "--columns", "wright1,wright2", "mini1,mini2")
    assert [found["bias"], found["sd"]] == exact([-6.029412, 37.654779])


def test_repeated_concordance(data, run):
    how = ["--method", "MET", "--value", "BF", "--subject", "SUBJECT", "--occasion", "VISITNO"]
    _, found, _ = run("agree", data / "statistics/bfat.txt", "--columns", "1", "2", *how)
    assert [found["repeated"]["ccc_u"], found["repeated"]["ccc"]] == exact([0.539031, 0.542078])


def test_bohannons_speeds(data):
    table = read_columns(data / "statistics/bohannon_andrews_2011.csv")
    assert table.pop("age") == [f"{first}-{last}" for first, last in BOHANNON]
    assert np.reshape(list(BOHANNON.values()), (-1, 6)) == approx(np.column_stack(list(table.values())))


def test_repeated_limits_recover_both_variances_from_unequal_subjects():
    rng = np.random.default_rng(0)
    subjects = np.repeat(np.arange(600), rng.integers(2, 14, 600))
    truth = rng.normal(50, 8, 600)[subjects]
    a = truth + 1 + rng.normal(0, 3, 600)[subjects] + rng.normal(0, 2, len(subjects))
    found = agree(a, truth, subjects)["repeated"]
    assert [found["sd_between"], found["sd_within"], found["ccc"]] == approx([3, 2, 128 / 142], rel=0.07)


@pytest.mark.parametrize(
    ("a", "b"),
    [([1], [2]), ([0, 0, 0], [0, 0, 0]), ([1, 2, 3], [1, 2, 3]), ([1, 2], [2, 1]), ([1, 2, 3], [5, 5, 5])],
)
def test_degenerate_data_give_null(a, b):
    found = agree(a, b)
    assert json.loads(json.dumps(found, allow_nan=False))["bias"] == np.mean(a) - np.mean(b)
    assert found["warnings"]
    assert ">nan" not in render(found)


def test_identical_series_agree_perfectly():
    found = agree([1, 2, 4, 9], [1, 2, 4, 9])
    assert [found["icc_a1"], found["icc_c1"], found["ccc"], *found["icc_a1_ci"]] == approx([1] * 5)


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=2, max_size=4))
def test_swapping_the_systems_mirrors_the_result(pairs):
    a, b = np.transpose(pairs)
    one, other = agree(a, b), agree(b, a)
    json.dumps(one, allow_nan=False)
    assert (one["loa_low"], one["ccc"]) == (approx(-other["loa_high"]), approx(other["ccc"]))


def test_missing_cells_and_bad_columns(tmp_path, run):
    (path := tmp_path / "t.csv").write_text("Mat;Kinect;Note\n1,5;1;a\n2;;b\n3,5;3;c\n4,5;4;d\n")
    _, found, _ = run("agree", path, "--columns", "mat", "kinect")
    assert (found["n"], found["dropped"], found["bias"]) == (3, 1, 0.5)
    assert "no column `vicon`" in run("agree", path, "--columns", "mat", "vicon")[2]
    assert "not a number" in run("agree", path, "--columns", "mat", "note")[2]


def result_of(track):
    return TrialResult("simulated", track.times_s[0], (Person(1, track, analyze_track(track)),))


def test_another_clock_frame_and_start_are_found():
    pairs = []
    for speed_m_s in (0.9, 1.3):
        motion = walk(Walk(speed_m_s=speed_m_s, distance_m=8))
        other = track_of(motion, seed=1).between(1.5, 99)
        moved_m = Pose.from_rpy_deg([3, -2, 0], [0, 0, 130]).apply(other.positions_m)
        other = replace(other, times_s=other.times_s + 100, positions_m=moved_m)
        pairs.append((result_of(other), result_of(track_of(motion))))
    found = agree_walks([*pairs, (pairs[0][0], TrialResult("empty", 0, ()))])
    assert [one["offset_s"] for one in found["walks"][:2]] == approx([-100, -100], abs=0.02)
    assert found["walks"][0]["rotation_deg"] == approx(130, abs=1)
    assert found["parameters"]["step_length_m"]["per_step"]["rpc"] < 0.02
    assert found["parameters"]["speed_m_s"]["per_subject"]["icc_a1"] > 0.99
    assert found["joints"]["AnkleLeft"]["forward"] > 0.98
    assert "nobody was seen" in found["failed"][0]["error"]


def test_a_bias_of_one_side_shows_at_its_own_level():
    pairs = []
    for speed_m_s in (0.9, 1.1, 1.3):
        true = result_of(track_of(walk(Walk(speed_m_s=speed_m_s, distance_m=6))))
        (person,) = true.people
        errors_m = {"left": 0.03, "right": -0.03}
        steps = tuple(replace(s, length_m=s.length_m + errors_m[s.side]) for s in person.gait.steps)
        pairs.append((replace(true, people=(replace(person, gait=replace(person.gait, steps=steps)),)), true))
    found = agree_walks(pairs, ["p1", "p1", "p2"])
    lengths = found["parameters"]["step_length_m"]
    assert [lengths["per_side"][side]["bias"] for side in ("left", "right")] == approx([0.03, -0.03])
    assert [lengths["per_walk"]["n"], lengths["per_side"]["left"]["n"]] == [3, 2]
    assert "Means per subject, right steps" in render(found)


def test_both_systems_time_the_test_from_one_cue_and_one_start_line(tmp_path, run):
    """The reference began to record later, and has another origin and heading."""
    lines = write_walk(tmp_path / "a.csv", Walk(distance_m=7, stand_s=2)).read_text().splitlines()
    rows = np.loadtxt(lines[20:], delimiter=",")
    rows[:, 0] += 50
    rows[:, 1:] = (rows[:, 1:].reshape(-1, 3) * [-1, 1, -1] + [2, 0, 5]).reshape(-1, 75)
    np.savetxt(tmp_path / "b.csv", rows, delimiter=",", header=lines[0], comments="")
    world = Pose.from_xyzw([-0.4, 0, 0], [0.5, 0.5, 0.5, 0.5])
    Calibration({"kinect": Placement.of(world)}, {1: Placement((0, 0, 0))}).save(tmp_path / "room.yaml")
    how = [
        "--protocol",
        "10mwt",
        "--set",
        "distance_m=5",
        "--cue",
        1.8,
        "--calibration",
        tmp_path / "room.yaml",
    ]
    _, found, _ = run("agree", "--test", tmp_path / "a.csv", "--reference", tmp_path / "b.csv", *how)
    times = found["parameters"]["test_time_s"]["per_walk"]
    assert times["mean_a"] == approx(5, abs=0.5) and abs(times["bias"]) < 0.02


def test_kinect_against_optotrak(data, run, tmp_path):
    kinect, optotrak = (data / "optotrak" / name for name in ("kinect.csv", "optotrak.csv"))
    status, found, _ = run(
        "agree", "--test", kinect, "gone", "--reference", optotrak, "gone", "--out", tmp_path
    )
    assert (status, len(found["failed"])) == (1, 1)
    assert abs(found["walks"][0]["offset_s"]) < 0.05  # The halves were published in step.
    lengths = found["parameters"]["step_length_m"]["per_step"]
    assert lengths["n"] >= 8 and abs(lengths["bias"]) < 0.01
    assert found["joints"]["AnkleLeft"]["forward"] > 0.95
    assert "gone" in (tmp_path / "agree.html").read_text(encoding="utf-8")
