"""The accuracy targets, on the real recordings."""

import os

import numpy as np
import pytest

from benchmarks.validation import (
    events,
    hard_walks,
    one_kinect,
    optotrak,
    people,
    six_kinect,
    trackers,
    video,
    virtual_sensors,
)
from calibration_pkg.walker import calibrate_from_walks
from core_pkg.errors import CalibrationError
from tests.support.walks import with_stream
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

pytestmark = pytest.mark.usefixtures("data")
DRAWS = [int(draw) for draw in os.environ.get("WALKWAY_DRAWS", "0").split()]  # Of the noise; any must pass.


def test_kinect_agrees_with_optotrak(data):
    summary = analyze(data / "optotrak" / "kinect.csv").people[0].gait.summary
    assert summary["step_length_m"] == pytest.approx(0.753, abs=0.025)
    assert summary["step_time_s"] == pytest.approx(0.478, abs=0.02)
    assert summary["speed_m_s"] == pytest.approx(1.60, abs=0.06)
    errors = optotrak.errors()
    assert len(errors) >= 10
    assert (1.96 * errors.std(axis=0, ddof=1) < [0.05, 0.02, 0.05]).all()


@pytest.mark.parametrize("name", ["person05_3_right_limp", "person05_4_right_limp"])
def test_a_walker_with_too_few_steps_comes_before_a_bystander(data, name):
    walker, bystander = analyze(data / "one-kinect" / f"{name}.csv").people
    assert walker.track.times_s[0] > bystander.track.times_s[-1]  # The sensor finds the walker late.


def test_a_lone_step_is_not_added_to_enough_paired_ones(data):
    steps = analyze(data / "layouts" / "states_ragged.txt").people[0].gait.steps
    durations_s = [step.duration_s for step in steps if step.used]
    assert durations_s == pytest.approx([0.68] * 4, abs=0.07)


def test_a_foot_that_lifts_behind_the_other_leg_makes_no_limp(data):
    result = analyze(data / "optotrak" / "kinect.csv")
    assert np.isnan(result.people[0].gait.summary["asymmetry_percent"]["swing_s"])
    assert any("right foot was mostly hidden" in warning for warning in result.warnings)
    one_sided = six_kinect.score(Settings(sensors=("2", "4", "6")), only=["normal1"])  # These have no states.
    assert np.isnan(one_sided.asymmetries_percent[2])
    two_sided = six_kinect.score(Settings(), only=["normal"])
    assert two_sided.asymmetries_percent == pytest.approx([0, 0, 0], abs=2.5)


@pytest.mark.parametrize("pooled", [True, False])
def test_six_kinect_walks_are_sound_and_steady(pooled):
    score = six_kinect.score(Settings(), pooled=pooled)
    assert score.sound >= 0.95
    assert score.length_sd_m < 0.035
    assert score.time_sd_s < 0.035


def test_real_clocks_are_found_even_seconds_apart():
    walks = [walk for name, walk in six_kinect.walks().items() if name.startswith("human1_normal")]
    found = calibrate_from_walks([with_stream(walk, 4, walk.streams[4].shifted(-4.0)) for walk in walks])
    offsets_s = np.array([sensor.clock_offset_s for sensor in found.sensors.values()])
    assert offsets_s - offsets_s[1] == pytest.approx([0.04, 0, 0.27, 0.10, 4.10, 0.10], abs=0.03)


@pytest.mark.parametrize("person", ["human1", "human2", "human3", "human4"])
def test_real_sensors_with_no_shared_view_are_refused(person):
    walks = [walk for name, walk in six_kinect.walks().items() if name.startswith(f"{person}_normal")]
    ends = [type(walk)(walk.source, (*walk.streams[:2], walk.streams[4])) for walk in walks]
    with pytest.raises(CalibrationError, match="sensor 5"):
        calibrate_from_walks(ends)


def test_hard_walks_are_sound_and_a_step_to_gait_keeps_every_step():
    walkers = people.walkers(hard_walks.FOLDER)
    assert all(hard_walks.sound(walkers))
    assert not [found for one in walkers.values() for found in one.findings if found.severity == "bad"]
    for name in ("human9_antalgic2", "human9_antalgic4"):
        gait = walkers[name].gait
        assert all(step.used for step in gait.steps[1:-1])
        lengths_m = [gait.summary[side]["step_length_m"] for side in ("left", "right")]
        assert lengths_m == pytest.approx([0.75, 0.05], abs=0.04)


def test_short_walks_before_one_kinect_are_measured():
    assert sum(map(one_kinect.has_three_steps, people.walkers("one-kinect").values())) >= 72
    measured = [one for one in people.walkers("tug").values() if people.used_steps(one)]
    assert len(measured) >= 27
    assert all(map(one_kinect.is_plausible, measured))


def test_other_trackers_give_the_pelvis_s_speed_and_seem_to_stand_still():
    zed, kinect_v1 = people.walkers("zed"), people.walkers("parkinson")
    assert np.mean(trackers.on_pace("zed", trackers.summaries_of(zed))) >= 0.95
    assert np.mean(trackers.on_pace("parkinson", trackers.summaries_of(kinect_v1))) >= 0.85
    assert trackers.length_sd_m(trackers.summaries_of(kinect_v1)) < 0.09
    assert trackers.count_with("moving_origin", zed | kinect_v1) < 0.05 * len(zed | kinect_v1)


def test_very_slow_strikes_are_on_time():
    errors_s = trackers.slow_errors_s({name: one.gait.events for name, one in people.walkers("slow").items()})
    assert len(errors_s) >= 5
    assert np.abs(errors_s).mean() < 0.03


def test_an_impaired_gait_hides_no_foot_from_sensors_on_both_sides():
    impaired = {name: walk for name, walk in six_kinect.walks().items() if "normal" not in name}
    for name, walk in impaired.items():
        result = analyze(walk, Settings(six_kinect.calibration(name.split("_")[0])))
        assert "hidden_foot" not in [finding.code for finding in result.findings], name


def test_video_agrees_with_the_wearable():
    found = video.differences(people.walkers("video"))
    assert len(found) >= 72
    assert (1.96 * np.nanstd(found, axis=0, ddof=1) < [0.01, 0.036, 0.103]).all()


@pytest.mark.parametrize("draw", DRAWS)
def test_events_match_the_labs_labels(draw):
    errors_s = events.detector_errors_s(draw=draw)
    found_s = errors_s[np.abs(errors_s) <= 0.1]
    assert len(found_s) >= 0.95 * len(errors_s)
    assert np.abs(found_s).mean() < 0.018
    assert abs(found_s.mean()) < 0.005


@pytest.mark.parametrize("draw", DRAWS)
def test_real_motion_calibrates_opposed_sensors(draw):
    found = calibrate_from_walks([walk.recording for walk in virtual_sensors.walks(draw=draw)])
    assert (np.array(virtual_sensors.calibration_errors(found)) < [0.06, 1.5, 0.01]).all()
    draws = range(draw, draw + 12)  # One draw fixes a 95th percentile poorly.
    length_m, width_m, steps = virtual_sensors.step_limits_m(Settings(found), draws)
    assert steps >= 75 * len(draws)
    assert length_m < 0.025
    assert width_m < 0.02
