"""What the fit must recover from a walk that is unusual, short, or seen badly."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.validation import variability
from core_pkg import body, joints
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track, assess
from gait_pkg.results import Reason
from gait_pkg.setting import Setting
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from tests.support.walks import errors, track_of, used
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

MOTION = walk(Walk())
TRACK = track_of(MOTION)
GAIT = analyze_track(TRACK)
LEFT_FOOT = [joints.ANKLE_LEFT, joints.FOOT_LEFT]
LEFT_LEG = [joints.KNEE_LEFT, *LEFT_FOOT]


def moved(track, by_m, parts=slice(None)):
    positions_m = track.positions_m.copy()
    positions_m[:, parts] += by_m[:, None]
    return replace(track, positions_m=positions_m)


def codes(gait):
    return {finding.code: finding.severity for finding in gait.findings}


@pytest.mark.parametrize("seed", range(3))
def test_a_jitter_of_the_whole_body_changes_no_step(seed):
    jitter_m = np.random.default_rng(seed).normal(0, [0.04, 0.005, 0.005], (len(TRACK.times_s), 3))
    gait = analyze_track(moved(TRACK, jitter_m))
    assert len(used(gait)) >= len(used(GAIT)) - 1
    assert (errors(gait, MOTION)[:, 1:].std(axis=0) < [0.025, 0.01, 0.012]).all()
    assert gait.summary["step_width_m"] == pytest.approx(GAIT.summary["step_width_m"], abs=0.005)


@pytest.mark.parametrize("camera_m_s", [(0.3, 0, 0), (0, 0.3, 0)], ids=["following", "sideways"])
def test_a_moving_camera_is_named_and_is_corrected_only_on_request(camera_m_s):
    track = moved(TRACK, -np.outer(TRACK.times_s, camera_m_s))
    (named, _), (asked, corrected), (_, fixed) = (
        assess(track, Setting(ground=ground)) for ground in ("auto", "moving", "fixed")
    )
    assert not named.origin_m.any()
    assert "moving_origin" in codes(analyze_track(track))
    assert asked.origin_m.any()
    assert corrected.summary["speed_m_s"] == pytest.approx(GAIT.summary["speed_m_s"], rel=0.03)
    assert set(codes(corrected)) == {"belt_from_tracker"}
    assert not codes(fixed)


def test_a_stated_belt_speed_replaces_the_estimate():
    track = track_of(walk(Walk(treadmill=True, duration_s=12)))
    estimated, stated, still = (assess(track, Setting(ground=ground))[1] for ground in ("auto", 1.3, "fixed"))
    assert codes(estimated) == {"belt_from_tracker": "caution"}
    assert codes(stated) == {"moving_ground": "note"}
    assert stated.summary["speed_m_s"] == pytest.approx(1.3, abs=0.01)
    assert not used(still)
    assert codes(assess(track, Setting(ground=4.3))[1])["moving_ground"] == "caution"  # As if in km/h.


def test_a_frame_that_follows_the_pelvis_keeps_its_speed():
    track = track_of(walk(Walk(from_standing=False, stop=False)))
    summary = analyze_track(moved(track, -body.pelvis(track.positions_m) * [1, 1, 0])).summary
    assert summary["speed_m_s"] == pytest.approx(1.2, rel=0.05)


def test_a_slow_walk_over_ground_is_on_no_treadmill():
    lab = simulate("geerse", walk(Walk(0.3, 74, start_m=(-0.18, 0), distance_m=6, stand_s=2)), seed=0)
    assert not analyze(lab.recording, Settings(lab.calibration)).people[0].gait.treadmill


@pytest.mark.parametrize("frame", range(130, 165, 6))
def test_one_bad_frame_costs_no_step(frame):
    jump_m = np.zeros((len(TRACK.times_s), 3))
    jump_m[frame, 0] = 0.25
    assert len(used(analyze_track(moved(TRACK, jump_m, LEFT_LEG)))) == len(used(GAIT))


def test_a_badly_seen_footfall_has_a_larger_error():
    step = [step for step in used(GAIT) if step.side == "left"][2]
    standing = (TRACK.times_s > step.time_s + 0.1) & (TRACK.times_s < step.time_s + 0.5)
    wander_m = np.outer(standing * np.sin(15 * TRACK.times_s), [0, 1, 0])

    def seen_with(size_m):
        steps = analyze_track(moved(TRACK, size_m * wander_m, LEFT_FOOT)).steps
        return min(steps, key=lambda other: abs(other.time_s - step.time_s))

    assert seen_with(0.03).used
    assert seen_with(0.03).width_sd_m > 3 * step.width_sd_m
    assert seen_with(0.1).width_sd_m > 2 * seen_with(0.03).width_sd_m


@pytest.mark.parametrize("missing", [("AnkleLeft", "AnkleRight"), ("FootLeft", "FootRight")])
def test_either_ankles_or_toes_are_enough(missing):
    lacking = moved(TRACK, np.full((len(TRACK.times_s), 3), np.nan), list(map(joints.NAMES.index, missing)))
    assert analyze_track(lacking).summary["speed_m_s"] == pytest.approx(GAIT.summary["speed_m_s"], rel=0.02)


def test_a_crossover_step_has_a_negative_width():
    step = [step for step in used(GAIT) if step.side == "left"][2]
    inwards = np.interp(TRACK.times_s - step.time_s, [-0.35, -0.1, 0.7, 0.95], [0, 1, 1, 0])
    track = moved(TRACK, np.outer(inwards, [0, -0.16, 0]), LEFT_FOOT)
    track = moved(track, np.outer(inwards, [0, -0.08, 0]), [joints.KNEE_LEFT])
    crossing = min(used(analyze_track(track)), key=lambda other: abs(other.time_s - step.time_s))
    assert crossing.signed_width_m == pytest.approx(step.width_m - 0.16, abs=0.015)
    assert crossing.width_m == -crossing.signed_width_m


def test_a_hesitation_in_mid_walk_is_no_start_or_stop():
    played_s = np.interp(TRACK.times_s, [0, 4, 5.5, 30], [0, 4, 5, 29.5])
    gait = analyze_track(replace(TRACK, positions_m=MOTION.positions(played_s)))
    assert all(step.used for step in gait.steps if 3 < step.time_s < 8)


def test_a_step_that_holds_a_standstill_is_not_used():
    stands_s = used(GAIT)[4].time_s + 0.08
    played_s = np.interp(TRACK.times_s, [0, stands_s, stands_s + 1.5, 31.5], [0, stands_s, stands_s, 30])
    gait = analyze_track(replace(TRACK, positions_m=MOTION.positions(played_s)))
    assert [step.reason for step in gait.steps if step.duration_s > 1] == [Reason.PAUSE]


@pytest.mark.parametrize("walker", [Walk(distance_m=3), Walk(0.8, 150, height_m=1.1, distance_m=3)])
def test_three_metres_up_to_a_stop_have_steps_at_the_right_speed(walker):
    gait = analyze_track(track_of(walk(replace(walker, distance_m=3.3))))
    assert len(used(gait)) >= 2
    assert gait.summary["speed_m_s"] == pytest.approx(walker.speed_m_s, rel=0.1)


def test_two_well_seen_steps_give_their_figures_with_a_wide_interval_and_no_caution():
    gait = analyze_track(TRACK.between(used(GAIT)[3].time_s - 0.5, used(GAIT)[5].time_s + 0.3))
    assert (len(used(gait)), codes(gait)) == (2, {})
    low_m_s, high_m_s = gait.summary["ci95"]["speed_m_s"]
    assert low_m_s < 1.1 and 1.3 < high_m_s < 1.5


@pytest.mark.parametrize("distance_m", [1.5, 2.1])
def test_a_walk_that_never_becomes_steady_gives_its_figures_and_says_so(distance_m):
    gait = analyze_track(track_of(walk(Walk(distance_m=distance_m))))
    assert gait.summary["step_length_m"] == pytest.approx(0.5, abs=0.1)
    assert codes(gait)["unsteady_walk"] == "caution"
    assert np.isnan(gait.summary["asymmetry_percent"]["step_length_m"])


@pytest.mark.parametrize("width_m", [-0.04, -0.1])
def test_feet_that_scissor_keep_their_labels(width_m):
    inwards_m = np.tile([0, (width_m - GAIT.summary["step_width_m"]) / 2, 0], (len(TRACK.times_s), 1))
    track = moved(moved(TRACK, inwards_m, LEFT_FOOT), -inwards_m, joints.SWAPPED[LEFT_FOOT])
    summary = analyze_track(track).summary
    assert summary["step_width_m"] == pytest.approx(width_m, abs=0.01)
    assert summary["cadence_steps_min"] == pytest.approx(GAIT.summary["cadence_steps_min"], rel=0.01)


def test_a_freeze_after_every_other_step_is_a_pause_each_time():
    stands_s = np.array([step.time_s + 0.08 for step in used(GAIT)[::2]])
    waited_s = 2.0 * np.arange(len(stands_s))
    times_s = np.arange(0, TRACK.times_s[-1] + 2 * len(stands_s), 1 / 30)
    edges_s = np.column_stack([stands_s + waited_s, stands_s + waited_s + 2]).ravel()
    played_s = np.interp(times_s, [0, *edges_s, times_s[-1]], [0, *stands_s.repeat(2), TRACK.times_s[-1]])
    gait = analyze_track(Track(1, times_s, MOTION.positions(played_s), np.ones((len(times_s), joints.COUNT))))
    assert "pause" in codes(gait)
    assert sum(step.reason == Reason.PAUSE for step in gait.steps) == len(stands_s)


def test_festination_is_not_refused():
    gait = analyze_track(track_of(walk(Walk(0.5, 180, distance_m=4)), noise_m=0.002))
    assert gait.summary["cadence_steps_min"] == pytest.approx(180, rel=0.03)
    assert "bad" not in codes(gait).values()


def test_one_well_seen_step_has_a_length_and_a_time_and_a_caution():
    gait = analyze_track(TRACK.between(used(GAIT)[3].time_s - 0.5, used(GAIT)[4].time_s + 0.3))
    assert codes(gait) == {"too_few_steps": "caution"}
    assert gait.summary["step_length_m"] == pytest.approx(used(GAIT)[4].length_m, abs=0.03)
    assert gait.summary["step_time_s"] == pytest.approx(used(GAIT)[4].duration_s, abs=0.015)


def test_variability_a_limp_and_each_steps_error_come_through_the_sensors():
    found = variability.recovery("mueller", walks=24)
    assert found.spreads == pytest.approx([1, 1, 1], abs=0.13)
    assert found.errors == pytest.approx([1, 1, 1], abs=0.35)
    assert found.limp == pytest.approx(1, abs=0.1)


def test_geerse_fills_a_gap_in_mid_stance_by_spline():
    positions_m = TRACK.positions_m.copy()
    step = [step for step in used(GAIT) if step.side == "left"][2]
    hidden = (TRACK.times_s > step.time_s + 0.1) & (TRACK.times_s < step.time_s + 0.55)
    positions_m[hidden, joints.ANKLE_LEFT] = np.nan
    gait = analyze_track(replace(TRACK, positions_m=positions_m), "geerse2015")
    filled = min(used(gait), key=lambda other: abs(other.time_s - step.time_s))
    assert filled.position_m == pytest.approx(step.position_m, abs=0.08)
