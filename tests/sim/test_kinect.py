import numpy as np
import pytest

from core_pkg import joints as j
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from sim_pkg.kinect import Box, KinectModel, observe
from sim_pkg.walker import Walk, stand, walk

AHEAD = Pose.from_rpy_deg([3, 0, 0.9], [0, 0, 180]) @ LINK_FROM_OPTICAL
BEHIND = Pose.from_rpy_deg([-3, 0, 0.9], [0, 0, 0]) @ LINK_FROM_OPTICAL


def errors(motion, pose, **faults):
    stream = observe(motion, pose, KinectModel.ideal(**faults))
    return pose.apply(stream.positions_m) - motion.positions(stream.stamps_s)


def test_an_ideal_sensor_reports_the_truth_in_optical_axes():
    assert np.abs(errors(walk(), AHEAD)).max() < 1e-5
    stream = observe(stand(), AHEAD, KinectModel.ideal())
    assert stream.optical
    assert stream.positions_m[0, j.SHOULDER_LEFT, 0] > stream.positions_m[0, j.SHOULDER_RIGHT, 0]
    assert stream.floor == pytest.approx([0, -1, 0, 0.9])


def test_frames_come_every_32_to_34_ms_on_the_sensors_own_clock():
    true = observe(stand(duration_s=100), AHEAD).frame_stamps_s
    own = observe(stand(duration_s=100), AHEAD, KinectModel(clock_offset_s=2, clock_drift_ppm=100))
    assert 0.032 < np.diff(true).min() < 0.033 < 0.034 < np.diff(true).max() < 0.0345
    assert own.frame_stamps_s - true == pytest.approx(2 + 1e-4 * true)


def test_noise_lasts_and_is_worst_at_the_feet():
    noise = errors(stand(duration_s=120), AHEAD, noise_m=0.008)
    pelvis = noise[:, j.SPINE_BASE]
    assert pelvis.std() == pytest.approx(0.008, rel=0.1)
    assert (pelvis[1:] * pelvis[:-1]).mean() / pelvis.var() == pytest.approx(0.9, abs=0.03)
    assert noise[:, j.FOOT_LEFT].std() > 2 * pelvis.std()


def test_joints_are_drawn_toward_the_sensor_and_interference_comes_in_episodes():
    assert errors(stand(), AHEAD, surface_bias_m=0.03)[0, j.SPINE_BASE] == pytest.approx(
        [0.03, 0, 0], abs=1e-3
    )
    shift = errors(stand(duration_s=200), AHEAD, interference_m=0.02, interference_per_min=4)[:, 0, 0]
    disturbed = np.abs(shift) > 1e-4
    assert 0.03 < disturbed.mean() < 0.2
    assert np.diff(disturbed).sum() < disturbed.sum() / 15


def test_sides_are_swapped_from_behind_and_in_flips():
    motion = stand(duration_s=60)
    stream = observe(motion, BEHIND, KinectModel.ideal(mirror_from_behind=True))
    assert (
        np.abs(BEHIND.apply(stream.positions_m)[:, j.SWAPPED] - motion.positions(stream.stamps_s)).max()
        < 1e-5
    )
    assert np.abs(errors(motion, AHEAD, mirror_from_behind=True)).max() < 1e-5
    assert 0.01 < (np.abs(errors(motion, AHEAD, flips_per_min=30)[:, j.HAND_LEFT, 1]) > 0.1).mean() < 0.1


def test_a_person_is_acquired_late_within_range_and_under_a_new_id_each_time():
    motion = walk(Walk(start_m=(-4, 0), distance_m=9, out_and_back=True))
    stream = observe(motion, AHEAD)
    depth = 3 - motion.positions(stream.stamps_s)[:, j.SPINE_BASE, 0]
    assert depth[0] == pytest.approx(4.5 - 0.3 * 1.2, abs=0.08)
    assert 0.45 < depth.min() < depth.max() < 4.55
    assert len(set(stream.body_ids)) == 2
    assert (stream.states[depth < 1.2][:, j.FOOT_LEFT] == j.INFERRED).all()


def test_furniture_other_people_and_the_near_leg_hide_joints():
    bench = Box((1, 0, 0.25), (0.4, 2, 0.5))
    states = observe(stand(), AHEAD, furniture=[bench]).states
    assert (states[:, j.ANKLE_LEFT] == j.INFERRED).all()
    assert (states[:, j.HEAD] == j.TRACKED).all()
    beside, in_front = stand(Walk(start_m=(0, 0.8))), stand(Walk(start_m=(1, 0)))
    assert len(set(observe([stand(), beside], AHEAD).body_ids)) == 2
    assert len(set(observe([stand(), in_front], AHEAD).body_ids)) == 1
    side = Pose.from_rpy_deg([0, 3, 0.9], [0, 0, -90]) @ LINK_FROM_OPTICAL
    states = observe(walk(Walk(treadmill=True)), side, KinectModel(mirror_from_behind=False)).states
    assert (
        (states[:, j.KNEE_RIGHT] == j.INFERRED).mean() > 0.1 > (states[:, j.KNEE_LEFT] == j.INFERRED).mean()
    )


def test_a_seed_repeats_and_each_sensor_has_its_own_noise():
    first, again, other = (observe(stand(), AHEAD, sensor=name).positions_m[:100] for name in "aab")
    assert np.array_equal(first, again)
    assert np.abs(first - other).mean() > 0.005
