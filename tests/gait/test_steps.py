from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core_pkg import joints, plugins
from core_pkg.pose import Pose
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track, find_events, find_steps
from gait_pkg.events.velocity import VelocityDetector
from gait_pkg.legs import legs_of
from gait_pkg.results import Reason
from sim_pkg.walker import Walk, squat, stand, step_on_spot, walk
from tests.support.walks import errors, track_of, used

MOTION = walk(Walk())
TRACK = track_of(MOTION)
GAIT = analyze_track(TRACK)
DETECTORS = list(plugins.installed("event_detectors"))


@pytest.mark.parametrize("detector", DETECTORS)
def test_every_detector_measures_a_plain_walk(detector):
    summary = analyze_track(TRACK, detector).summary
    for name, true in MOTION.summary().items():
        assert summary[name] == pytest.approx(true, rel=0.035, abs=0.01), name


@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize("motion", [stand, squat, step_on_spot])
@pytest.mark.parametrize("cadence", [50, 110])
def test_no_detector_invents_steps(detector, motion, cadence):
    gait = analyze_track(track_of(motion(Walk(0.5, cadence), 30), noise_m=0.012), detector)
    assert not used(gait)
    assert "too few strides" in gait.warnings[0]


@pytest.mark.parametrize("detector", DETECTORS)
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 200), st.floats(0, 1))
def test_no_detector_fails_on_scraps(detector, seed, frames, missing):
    random = np.random.default_rng(seed)
    positions_m = TRACK.positions_m[60 : 60 + frames] + random.normal(
        0, 0.1 * random.random(), (frames, 25, 3)
    )
    positions_m[random.random((frames, 25)) < missing] = np.nan
    gait = analyze_track(Track(1, TRACK.times_s[:frames], positions_m, TRACK.quality[:frames]), detector)
    assert all(step.duration_s > 0 and np.isfinite(step.length_m) for step in used(gait))


def test_events_fall_between_frames_with_no_lead():
    for kind in ("foot_strike", "foot_off"):
        found = np.array([e.time_s for e in GAIT.events if e.kind == kind])
        off_s = [min(found - e.time_s, key=abs) for e in MOTION.events if e.kind == kind][2:-3]
        assert abs(np.mean(off_s)) < 0.02
        assert np.std(off_s) < 0.008


def test_phases_add_up():
    summary = GAIT.summary
    assert summary["stance_percent"] == pytest.approx(62, abs=2.5)
    assert summary["stance_s"] + summary["swing_s"] == pytest.approx(summary["stride_time_s"])
    assert summary["single_support_s"] + summary["double_support_s"] == pytest.approx(summary["stance_s"])
    assert summary["stride_speed_m_s"] == pytest.approx(1.2, abs=0.03)


def test_a_limp_shows_as_asymmetry_and_not_as_variability():
    gait = analyze_track(track_of(walk(Walk(length_asymmetry=0.3, time_asymmetry=0.2, variability=0))))
    assert gait.summary["asymmetry_percent"]["step_length_m"] == pytest.approx(-30, abs=2)
    assert gait.summary["asymmetry_percent"]["step_time_s"] == pytest.approx(20, abs=2)
    assert gait.summary["cv_percent"]["step_length_m"] < 2


@settings(max_examples=12)
@given(st.sampled_from([90, 180, 45]) | st.floats(-180, 180))
def test_the_direction_of_the_walk_changes_nothing(yaw_deg):
    turned = replace(
        TRACK, positions_m=Pose.from_rpy_deg([3, -7, 0], [0, 0, yaw_deg]).apply(TRACK.positions_m)
    )
    assert errors(analyze_track(turned), MOTION) == pytest.approx(errors(GAIT, MOTION), abs=0.002)


def test_starts_stops_and_turns_are_set_aside():
    motion = walk(Walk(distance_m=6, out_and_back=True, laps=2))
    gait = analyze_track(track_of(motion))
    assert len(gait.passes) == 4
    assert {"start", "turn", "stop"} <= {step.reason for step in gait.steps}
    assert len(used(gait)) >= 0.8 * sum(step.steady for step in motion.steps)
    assert np.abs(errors(gait, motion)[:, 1:3]).max() < 0.04
    assert min(step.length_m for step in used(gait)) > 0.8 * Walk().step_m


@pytest.mark.parametrize(
    "walker",
    [
        Walk(height_m=0.95, speed_m_s=0.8, cadence_steps_min=165, step_width_m=0.08, distance_m=6),
        Walk(speed_m_s=0.2, cadence_steps_min=110, foot_clearance_m=0.004, distance_m=3),
        Walk(speed_m_s=0.25, cadence_steps_min=45, distance_m=5),
        Walk(speed_m_s=2.3, cadence_steps_min=150, distance_m=14),
        Walk(toe_walking=True),
        Walk(treadmill=True, duration_s=12),
        Walk(speed_m_s=0.5, cadence_steps_min=80, length_asymmetry=0.8, distance_m=6),
    ],
    ids=["child", "shuffle", "slow", "fast", "toes", "treadmill", "step-to"],
)
def test_other_gaits(walker):
    motion = walk(walker)
    gait = analyze_track(track_of(motion))
    assert len(used(gait)) >= 0.8 * sum(step.steady for step in motion.steps)
    assert gait.summary["speed_m_s"] == pytest.approx(walker.speed_m_s, rel=0.04)
    assert gait.summary["cadence_steps_min"] == pytest.approx(walker.cadence_steps_min, rel=0.03)
    assert gait.treadmill == walker.treadmill


def test_a_single_step_is_too_few():
    first_s = MOTION.steps[0].time_s
    gait = analyze_track(TRACK.between(0, first_s + 0.3))
    assert [event.kind for event in gait.events if event.side == "left"] == ["foot_off", "foot_strike"]
    assert "too few strides" in gait.warnings[0]
    assert np.isnan(gait.summary["speed_m_s"])


def test_two_seconds_give_events():
    gait = analyze_track(TRACK.between(4, 6))
    assert len(gait.events) >= sum(4.1 < event.time_s < 5.9 for event in MOTION.events)


def test_no_step_spans_a_gap():
    positions_m = TRACK.positions_m.copy()
    positions_m[(TRACK.times_s > 5) & (TRACK.times_s < 5.55)] = np.nan
    gait = analyze_track(replace(TRACK, positions_m=positions_m))
    assert Reason.GAP in {step.reason for step in gait.steps}
    assert not any(step.time_s - step.duration_s < 5.27 < step.time_s for step in used(gait))
    assert np.abs(errors(gait, MOTION)).max() < 0.04


def test_walking_backwards_is_not_measured_as_forwards():
    gait = analyze_track(replace(TRACK, positions_m=TRACK.positions_m[::-1]))
    assert not used(gait)
    assert Reason.BACKWARDS in {step.reason for step in gait.steps}


def test_ankles_and_pelvis_are_enough():
    positions_m = np.full_like(TRACK.positions_m, np.nan)
    kept = [joints.SPINE_BASE, joints.ANKLE_LEFT, joints.ANKLE_RIGHT]
    positions_m[:, kept] = TRACK.positions_m[:, kept]
    assert analyze_track(replace(TRACK, positions_m=positions_m)).summary["speed_m_s"] == pytest.approx(
        MOTION.summary()["speed_m_s"], abs=0.02
    )


def test_a_stride_with_misordered_events_is_rejected():
    legs, step = legs_of(TRACK), used(GAIT)[5]
    early = Event(step.time_s - step.stride_time_s + 0.3, step.side, "foot_off")
    events = sorted([*find_events(legs, VelocityDetector()), early], key=lambda event: event.time_s)
    steps = find_steps(legs, VelocityDetector(), events)
    assert [s.time_s for s in steps if s.reason == Reason.MISORDERED] == [step.time_s]


@pytest.mark.parametrize("seconds", [0.2, 0.4, 3.0])
@pytest.mark.parametrize("start_s", [4.0, 4.15, 4.3, 4.45])
def test_legs_that_swap_labels_change_no_step(start_s, seconds):
    legs = [*range(joints.KNEE_LEFT, joints.HIP_RIGHT), *range(joints.KNEE_RIGHT, joints.FOOT_RIGHT + 1)]
    frames = np.flatnonzero((TRACK.times_s >= start_s) & (TRACK.times_s < start_s + seconds))[:, None]
    positions_m = TRACK.positions_m.copy()
    positions_m[frames, legs] = positions_m[frames, joints.SWAPPED[legs]]
    swapped = replace(TRACK, positions_m=positions_m)
    assert errors(analyze_track(swapped), MOTION) == pytest.approx(errors(GAIT, MOTION), abs=0.005)


def test_a_sloping_path_is_doubted():
    tipped = replace(TRACK, positions_m=Pose.from_rpy_deg([0, 0, 0], [0, 9, 0]).apply(TRACK.positions_m))
    assert GAIT.warnings == ()
    assert "slopes by 9°" in analyze_track(tipped).warnings[0]
