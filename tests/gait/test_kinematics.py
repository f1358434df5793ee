import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.validation.kinematics import against_labs, kinematics_of, knee_errors_deg, optotrak_pair
from benchmarks.validation.lab_models import walks
from core_pkg import joints as j
from core_pkg.pose import Pose
from core_pkg.skeletons import Frame, Track
from gait_pkg.analysis import analyze_track
from gait_pkg.curves import Reliability, curves_from_dict
from gait_pkg.kinematics import opensim
from gait_pkg.kinematics.analysis import analyze_kinematics
from gait_pkg.kinematics.angles import COLUMNS
from gait_pkg.kinematics.pooling import pool_curves
from gait_pkg.kinematics.table import angles_csv
from gait_pkg.live.angles import LiveAngles
from gait_pkg.live.walkers import LiveGait
from gait_pkg.result_file import plain
from sim_pkg.walker import Walk, walk
from tests.support.puppet import SHANK_M, SPEED_M_S, THIGH_M, hanging, puppet
from tests.support.walks import track_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HIPS = [j.HIP_LEFT, j.HIP_RIGHT]


def noisy(track, sd_m, seed=0):
    noise_m = np.random.default_rng(seed).normal(0, sd_m, track.positions_m.shape)
    return replace(track, positions_m=track.positions_m + noise_m)


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


@settings(max_examples=15)
@given(st.floats(-180, 180), st.floats(0.5, 1.2), st.floats(-10, 40), st.floats(-30, 15), st.floats(0, 80))
def test_angles_are_those_of_the_pose_in_any_direction_and_size(heading_deg, size, lean_deg, ankle_deg, peak):
    track, steps, truth = puppet((peak, 60), lean_deg, ankle_deg, heading_deg, size)
    found = analyze_kinematics(track, steps, markers=True)
    for column, true_deg in truth.items():
        assert np.abs(found.angles_deg[column] - true_deg).max() < 1, column
    assert found.leg_length_m == pytest.approx(size * (THIGH_M + SHANK_M))


@pytest.mark.parametrize(
    ("joint", "moved_m", "column", "sign"),
    [
        (j.HIP_LEFT, [0, 0, 0.02], "pelvic_obliquity_deg", 1),
        (j.HIP_LEFT, [0.03, 0, 0], "pelvic_rotation_deg", 1),
        (j.SPINE_SHOULDER, [0, 0.05, 0], "trunk_side_lean_deg", 1),
        (j.KNEE_LEFT, [0, 0.05, 0], "hip_abduction_left_deg", 1),
        (j.KNEE_RIGHT, [0, 0.05, 0], "hip_abduction_right_deg", -1),
        (j.FOOT_RIGHT, [0, -0.02, 0], "foot_progression_right_deg", 1),
    ],
)
def test_signs_outside_the_sagittal_plane(joint, moved_m, column, sign):
    track, steps, _ = puppet()
    track.positions_m[:, joint] += moved_m
    assert 5 < sign * analyze_kinematics(track, steps, markers=True).angles_deg[column].mean() < 11


def test_a_stiff_knee_stays_stiff_and_is_trusted_no_less():
    track, steps, _ = puppet((15, 60))
    found = analyze_kinematics(noisy(track, 0.005), steps)
    assert found.summary["knee_flexion_peak_left_deg"] == pytest.approx(15, abs=2.5)
    assert found.summary["knee_flexion_range_asymmetry_deg"] == pytest.approx(-45, abs=4)
    right = found.curves["knee_flexion"].sides["right"]
    assert (2 * right.mean_deg.argmax(), right.foot_off_percent) == pytest.approx((72, 60), abs=4)
    assert found.curves["knee_flexion"].reliability is Reliability.FAIR
    assert found.curves["knee_flexion"].error_deg == 8


def test_an_error_of_the_whole_body_changes_no_angle():
    track, steps, truth = puppet()
    shaken_m = track.positions_m + np.random.default_rng(0).normal(0, 0.03, (len(track.times_s), 1, 3))
    found = analyze_kinematics(replace(track, positions_m=shaken_m), steps)
    assert rms(found.angles_deg["knee_flexion_left_deg"] - truth["knee_flexion_left_deg"]) < 0.3


def test_an_ankle_that_slides_down_the_foot_is_put_back():
    track, steps, truth = puppet()
    for ankle, side in ((j.ANKLE_LEFT, "left"), (j.ANKLE_RIGHT, "right")):
        shank_deg = truth[f"hip_flexion_{side}_deg"] - truth[f"knee_flexion_{side}_deg"]
        slid_m = 0.13 * np.clip((-shank_deg - 20) / 25, 0, 1)
        track.positions_m[:, ankle] += slid_m[:, None] * hanging(shank_deg + 70)
    found = analyze_kinematics(track, steps)
    assert found.summary["knee_flexion_peak_deg"] == pytest.approx(60, abs=1.5)
    assert "ankle_dorsiflexion" not in found.curves


@pytest.mark.parametrize(("sd_m", "grade"), [(0.008, "good"), (0.03, "fair"), (0.08, "poor")])
def test_the_stated_error_is_the_true_one_and_a_poor_curve_gives_no_figures(sd_m, grade):
    track, steps, truth = puppet()
    found = analyze_kinematics(noisy(track, sd_m), steps, markers=True)
    knee = found.curves["knee_flexion"]
    true_error_deg = rms(found.angles_deg["knee_flexion_left_deg"] - truth["knee_flexion_left_deg"])
    assert 0.6 < knee.error_deg / true_error_deg < 1.3
    assert knee.reliability == grade
    assert np.isnan(found.summary["knee_flexion_range_deg"]) == (grade == "poor")
    assert ("ankle_dorsiflexion_left_deg" in found.angles_deg) == (grade == "good")


def test_a_trackers_pelvis_and_a_rigid_skeleton_earn_no_trust_by_their_lengths():
    track, steps, _ = puppet()
    grades = analyze_kinematics(track, steps).reliability
    assert (grades["pelvic_rotation"], grades["knee_flexion"]) == ("poor", "fair")
    assert "ankle_dorsiflexion" not in grades
    assert "ankle_dorsiflexion" in analyze_kinematics(noisy(track, 0.003), steps).reliability
    assert analyze_kinematics(track, steps, markers=True).reliability["pelvic_rotation"] == "good"


def test_a_jump_of_one_frame_and_a_knee_bent_backwards_are_no_angles():
    track, steps, truth = puppet()
    knees_m = track.positions_m[:, j.KNEE_LEFT]
    track.positions_m[[50, *range(100, 120)], j.ANKLE_LEFT] = knees_m[[50, *range(100, 120)]] + [
        SHANK_M,
        0,
        0,
    ]
    track.positions_m[50, j.ANKLE_LEFT, 0] -= 2 * SHANK_M
    error_deg = (
        analyze_kinematics(track, steps).angles_deg["knee_flexion_left_deg"] - truth["knee_flexion_left_deg"]
    )
    assert np.isnan(error_deg[100:120]).all()
    assert np.abs(error_deg[:95]).max() < 3


@pytest.mark.parametrize(("shank_deg", "knee_deg"), [(0, 85), (85, np.nan)])
def test_a_seated_person_has_angles_and_legs_afloat_have_none(shank_deg, knee_deg):
    track, steps, _ = puppet()
    for hip in HIPS:
        track.positions_m[:20, hip + 1] = track.positions_m[:20, hip] + THIGH_M * hanging(85.0)
        track.positions_m[:20, hip + 2] = track.positions_m[:20, hip + 1] + SHANK_M * hanging(shank_deg)
    found_deg = analyze_kinematics(track, steps).angles_deg["knee_flexion_left_deg"][10]
    assert found_deg == pytest.approx(knee_deg, abs=1, nan_ok=True)


def test_a_peak_that_was_hidden_is_not_guessed():
    track, steps, truth = puppet()
    track.quality[truth["knee_flexion_right_deg"] > 30, j.ANKLE_RIGHT] = 0.05
    summary = analyze_kinematics(track, steps).summary
    assert np.isnan([summary["knee_flexion_peak_right_deg"], summary["knee_flexion_peak_deg"]]).all()
    assert summary["knee_flexion_peak_left_deg"] == pytest.approx(60, abs=1)
    assert summary["hip_flexion_range_right_deg"] == pytest.approx(40, abs=1)


@settings(max_examples=40)
@given(st.integers(1, 150), st.sets(st.integers(0, j.COUNT - 1)), st.floats(0, 1), st.sampled_from([0, 1]))
def test_any_fragment_of_a_body_gives_a_result(frames, absent, lost_share, size):
    track, steps, _ = puppet(size=size)
    positions_m = track.positions_m[:frames]
    positions_m[:, list(absent)] = np.nan
    positions_m[np.random.default_rng(frames).random(positions_m.shape[:2]) < lost_share] = np.nan
    found = analyze_kinematics(Track(1, track.times_s[:frames], positions_m, track.quality[:frames]), steps)
    json.dumps(plain(found.to_dict()), allow_nan=False)
    assert len(angles_csv({1: found}, 0.0).splitlines()) == frames + 1


def test_margins_of_stability_are_hofs():
    track, steps, _ = puppet()
    summary = analyze_kinematics(track, steps, markers=True).summary
    assert summary["margin_of_stability_side_m"] == pytest.approx(0.09, abs=0.002)  # It does not sway.
    ankle_ahead_m = (THIGH_M + SHANK_M) * np.sin(np.radians(24))
    ahead_m = ankle_ahead_m - SPEED_M_S * np.sqrt(0.87 / 9.81)
    assert summary["margin_of_stability_forward_m"] == pytest.approx(ahead_m, abs=0.04)
    on_the_spot = replace(track, positions_m=track.positions_m - track.positions_m[:, [j.SPINE_BASE]])
    same = analyze_kinematics(on_the_spot, steps, markers=True).summary
    assert same["margin_of_stability_forward_m"] == pytest.approx(summary["margin_of_stability_forward_m"])


def test_toe_clearance_tells_a_shuffle_from_a_high_step():
    found_m = []
    for clearance_m in (0.005, 0.05):
        track = track_of(walk(Walk(foot_clearance_m=clearance_m, distance_m=7)), noise_m=0.002)
        found_m.append(analyze_kinematics(track, analyze_track(track).steps).summary["foot_clearance_m"])
    assert found_m[1] - found_m[0] == pytest.approx(0.045, abs=0.005)


def test_the_table_and_the_json_hold_what_was_found():
    track, steps, _ = puppet()
    track.quality[50:70, j.KNEE_LEFT] = 0
    found = analyze_kinematics(track, steps)
    rows = list(csv.DictReader(io.StringIO(angles_csv({7: found, 8: None}, -2.0))))
    assert list(rows[0])[:4] == ["time_s", "person", "hip_flexion_left_deg", "hip_flexion_right_deg"]
    assert (rows[60]["time_s"], rows[60]["person"], rows[60]["knee_flexion_left_deg"]) == ("4.0000", "7", "")
    right_deg = [float(row["knee_flexion_right_deg"]) for row in rows]
    assert right_deg == pytest.approx(found.angles_deg["knee_flexion_right_deg"], abs=0.006)
    read = curves_from_dict(json.loads(json.dumps(plain(found.to_dict()))))["knee_flexion"].sides["left"]
    assert read.mean_deg == pytest.approx(found.curves["knee_flexion"].sides["left"].mean_deg, abs=0.006)


def test_pooled_curves_are_those_of_all_the_cycles():
    track, steps, _ = puppet()
    track = noisy(track, 0.01)
    whole, *parts = (analyze_kinematics(track, some).curves for some in (steps, steps[:2], steps[2:]))
    pooled, expected = (curves["hip_flexion"].sides["left"] for curves in (pool_curves(parts), whole))
    assert pooled.cycles == expected.cycles
    assert np.array([pooled.mean_deg, pooled.sd_deg]) == pytest.approx(
        np.array([expected.mean_deg, expected.sd_deg]), abs=1e-3
    )


@pytest.mark.parametrize("heading_deg", [0, 90, 180, -130])
def test_opensims_pelvis_points_where_the_hips_do(heading_deg):
    track, steps, _ = puppet()
    track.positions_m[:, j.HIP_LEFT] += [0.02, 0, 0.03]
    track = replace(
        track, positions_m=Pose.from_rpy_deg([0, 0, 0], [0, 0, heading_deg]).apply(track.positions_m)
    )
    found = opensim.coordinates(analyze_kinematics(track, steps, markers=True))
    model = Pose()
    for name, axis in (("tilt", 2), ("list", 0), ("rotation", 1)):
        model @= Pose.from_rotvec([0, 0, 0], np.radians(found[f"pelvis_{name}"][100]) * np.eye(3)[axis])
    x, y, z = np.diff(track.positions_m[100, HIPS], axis=0)[0]
    assert model.rotation[:, 2] == pytest.approx(np.array([x, z, -y]) / np.linalg.norm([x, y, z]), abs=0.002)


def test_live_angles_are_the_offline_ones_each_frame_once():
    track = track_of(walk(Walk(distance_m=4)))
    gait, angles, frames = LiveGait(), LiveAngles(), []
    for time_s, positions_m in zip(track.times_s, track.positions_m, strict=True):
        gait.push(Frame(100 + time_s, np.array([1]), positions_m[None], np.full((1, j.COUNT), j.TRACKED)))
        frames += angles.update(list(gait.walkers.values()))
    frames += angles.update([])
    assert np.allclose([frame.time_s for frame in frames], 100 + track.times_s)
    offline_deg = analyze_kinematics(track, []).angles_deg
    for column in ("knee_flexion_left_deg", "hip_flexion_right_deg", "trunk_side_lean_deg"):
        live_deg = [frame.angles_deg[list(COLUMNS).index(column)] for frame in frames]
        assert rms(live_deg - offline_deg[column]) < 0.5


def test_hip_and_knee_agree_with_other_labs_own_angles(data):
    other_labs = walks(("auckland", "gaitalytics"))
    hip, knee = (against_labs(other_labs, name) for name in ("hip_flexion", "knee_flexion"))
    assert (len(hip), len(knee)) == (24, 24)
    assert max(rms(hip[:, 1]), rms(knee[:, 1])) < 3
    assert (hip[:, 0].mean(), knee[:, 0].mean()) == pytest.approx((-14, 0), abs=1.5)


def test_real_kinects_follow_optotraks_knee_and_own_up_to_their_pelvis(data):
    near_deg, far_deg = (knee_errors_deg(side)[0] for side in ("left", "right"))
    assert max(rms(near_deg), far_deg.std()) < 10
    kinect, optotrak = map(kinematics_of, optotrak_pair())
    for key, within in (("knee_flexion_peak_left_deg", 5), ("foot_lift_left_m", 0.03)):
        assert kinect.summary[key] == pytest.approx(optotrak.summary[key], abs=within)
    assert kinect.curves["pelvic_rotation"].reliability is Reliability.POOR
    assert "ankle_dorsiflexion" not in kinect.curves
