from dataclasses import replace

import numpy as np
import pytest

from core_pkg import body, joints, plugins
from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.recording import Patient
from core_pkg.sensor_model import KINECT_V2
from core_pkg.skeletons import Stream, Track
from fusion_pkg import trust
from fusion_pkg.fuser import Fuser, fuse_streams
from fusion_pkg.method import Views
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from tests.support.walks import OPPOSED, camera, errors, flipped, record, track_of, used, with_stream
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

MOTION = walk(Walk())
LAB = simulate("mueller", MOTION)
POSES = {name: placement.pose for name, placement in LAB.calibration.sensors.items()}
METHODS = list(plugins.installed("fusion_methods"))


def people(recording, calibration=LAB.calibration):
    return analyze(recording, Settings(calibration)).people


def moved(calibration, shifts):
    sensors = {n: Placement.of(shifts.get(n, Pose()) @ p.pose) for n, p in calibration.sensors.items()}
    return Calibration(sensors)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_follows_the_walker_whatever_the_block_size(method):
    (whole,) = fuse_streams(LAB.recording.streams, POSES, method).tracks
    off_m = whole.positions_m[:, joints.SPINE_BASE] - MOTION.positions(whole.times_s)[:, joints.SPINE_BASE]
    assert np.nanmedian(np.linalg.norm(off_m, axis=1)) < 0.04
    assert np.array_equal(whole.quality > 0, np.isfinite(whole.positions_m[..., 0]))
    assert whole.quality.max() <= 1
    fuser = Fuser(LAB.recording.streams, method)
    pieces = [t for n in range(0, 420, 7) for t in fuser.fuse(LAB.recording.streams, POSES, range(n, n + 7))]
    assert Track.joined(pieces).positions_m == pytest.approx(whole.positions_m, abs=1e-4, nan_ok=True)


def views_of(*poses_m):
    count = len(poses_m)
    states = np.full((1, count, 25), 2, np.uint8)
    return Views(
        np.array([poses_m], np.float32), states, np.full((count, 3), np.nan), np.zeros((count, 3, 3))
    )


def test_the_published_means_and_their_validity_rules():
    pose_m = MOTION.positions(3)[0]
    views = views_of(pose_m, pose_m + 0.1)
    views.states[0, 1, joints.HEAD] = joints.INFERRED
    mueller, geerse = (
        plugins.load("fusion_methods", n)().combine(views)[0][0] for n in ("mueller2017", "geerse2015")
    )
    assert mueller[joints.HEAD] == pytest.approx(pose_m[joints.HEAD], abs=1e-5)
    assert mueller[joints.NECK] == pytest.approx(pose_m[joints.NECK] + 0.05, abs=1e-5)
    assert geerse == pytest.approx(pose_m, abs=1e-5)


def share_of_second_view(model, joint):
    """Two cameras stand in one place. They see a person 3 m ahead and 1.3 m aside, but 1 cm apart."""
    pose_m = MOTION.positions(3)[0]
    place = Pose.from_rpy_deg(pose_m[joints.SPINE_BASE] + (3, 1.3, 0), [0, 0, 180]) @ LINK_FROM_OPTICAL
    views = replace(
        views_of(pose_m, pose_m + np.array([0, 0, 0.01])),
        camera_positions_m=np.array([place.translation_m] * 2),
        camera_axes=np.array([place.rotation] * 2),
        models=(KINECT_V2, model),
    )
    fused_m, _ = plugins.load("fusion_methods", "robust")().combine(views)
    return (fused_m[0, joint, 2] - pose_m[joint, 2]) / 0.01


@pytest.mark.parametrize(
    ("change", "joint", "weight"),
    [
        ({}, joints.SPINE_BASE, 1),
        ({"noise_m": KINECT_V2.noise_m / 2}, joints.SPINE_BASE, 4),
        ({"half_view_tangents": (0.4, 0.58)}, joints.SPINE_BASE, trust.EDGE_TRUST),
        ({"joints": ("SpineBase", "HeelLeft")}, joints.SPINE_BASE, 1),
        ({"joints": ("SpineBase", "HeelLeft")}, joints.SPINE_MID, trust.STATE_TRUST[joints.INFERRED]),
    ],
)
def test_a_view_s_weight_follows_its_sensor_s_model(change, joint, weight):
    share = share_of_second_view(replace(KINECT_V2, **change), joint)
    assert share == pytest.approx(weight / (1 + weight), abs=0.015)


def test_a_sensor_whose_noise_grows_faster_counts_more_when_near_and_less_when_far():
    def pulled_m(model):
        streams = [replace(stream, model=model), replace(stream, sensor="other")]
        (track,) = fuse_streams(streams, {stream.sensor: lift @ pose, "other": pose}).tracks
        return track.positions_m[:, joints.SPINE_BASE]

    stream, lift = LAB.recording.streams[2], Pose.from_rpy_deg([0, 0, 0.02], [0, 0, 0])
    pose = POSES[stream.sensor]
    usual_m, steep_m = pulled_m(KINECT_V2), pulled_m(replace(KINECT_V2, noise_range_m=1.5))
    depth_m, raised_m = pose.inverse().apply(usual_m)[:, 2], (steep_m - usual_m)[:, 2]
    assert raised_m[depth_m < 2.5].min() > 0 > raised_m[depth_m > 3.5].max()


def test_an_outlier_is_outvoted():
    pose_m = MOTION.positions(3)[0]
    wild_m = pose_m.copy()
    wild_m[joints.ANKLE_LEFT, 1] += 0.4
    fused_m, _ = plugins.load("fusion_methods", "robust")().combine(views_of(pose_m, pose_m, wild_m))
    assert fused_m[0] == pytest.approx(pose_m, abs=0.015)


def test_a_brisk_walk_through_a_badly_calibrated_handover_keeps_one_id():
    motion = walk(Walk(speed_m_s=2.0, cadence_steps_min=140))
    shift = Pose.from_rpy_deg([0.08, 0.06, 0], [0, 0, 0])
    lab = simulate("mueller", motion)
    (person,) = people(lab.recording, moved(lab.calibration, {"kinect3": shift, "kinect4": shift}))
    assert len(used(person.gait)) >= 6
    assert np.abs(errors(person.gait, motion)[:, 0]).max() < 0.06
    assert screening_reasons(person) <= {"", "no strike before it", "start", "gap in tracking"}


def screening_reasons(person):
    return {step.reason for step in person.gait.steps}


@pytest.mark.parametrize("seed", range(3))
def test_a_therapist_half_a_metre_away_stays_separate_and_the_patient_can_be_chosen(seed):
    patient = walk(Walk(speed_m_s=0.8, cadence_steps_min=110, start_m=(0, 0.25), height_m=1.6))
    therapist = walk(Walk(speed_m_s=0.8, cadence_steps_min=85, start_m=(0, -0.25), seed=1))
    lab = simulate("mueller", [patient, therapist], seed)
    for motion, cadence in ((patient, 110), (therapist, 85)):
        recording = replace(lab.recording, patient=Patient(5.0, motion.positions(5.0)[0, 0]))
        found = people(recording, lab.calibration)
        assert len(found) == 2
        assert found[0].gait.summary["cadence_steps_min"] == pytest.approx(cadence, abs=3)
    assert [p.id for p in analyze(lab.recording, Settings(lab.calibration, person=2)).people] == [2]


def test_six_people_get_six_ids():
    walkers = [
        walk(Walk(start_m=(-1.2 * (i // 2), 0.7 * (i % 2) - 0.35), distance_m=13, seed=i)) for i in range(6)
    ]
    lab = simulate("mueller", walkers)
    tracks = [person.track for person in people(lab.recording, lab.calibration)]
    assert sum(np.ptp(t.positions_m[t.quality[:, 0] > 0, 0, 0]) > 6.5 for t in tracks) == 6


@pytest.mark.parametrize("sensors", [("front", "rear"), ("rear",), ("front",)])
def test_a_left_limp_stays_left_out_and_back(sensors):
    walker = Walk(
        distance_m=4.5, out_and_back=True, laps=3, length_asymmetry=0.3, speed_m_s=0.8, step_width_m=0.14
    )
    recording, truth = record(walk(walker), {name: OPPOSED[name] for name in sensors})
    (person,) = people(recording, truth)
    headings = {round(np.cos(one.heading_rad)) for one in person.gait.passes}
    assert headings == {-1, 1}
    for one in person.gait.passes:
        assert one.summary["left"]["step_length_m"] < one.summary["right"]["step_length_m"] - 0.05
    assert person.gait.summary["step_width_m"] == pytest.approx(0.14, abs=0.015)


def test_flips_and_new_ids_in_one_sensor_change_nothing():
    stream, random = LAB.recording.streams[2], np.random.default_rng(0)
    rows, ids = np.zeros(len(stream.stamps_s), bool), stream.body_ids.copy()
    for start in range(5, len(rows), 12):
        rows[start : start + random.integers(1, 6)] = True
        ids[start + 2 * (start % 5) :] += 1
    spoilt = with_stream(LAB.recording, 2, replace(flipped(stream, rows), body_ids=ids))
    (before,), (after,) = people(LAB.recording), people(spoilt)
    assert [(e.side, e.kind) for e in after.gait.events] == [(e.side, e.kind) for e in before.gait.events]
    assert [e.time_s for e in after.gait.events] == pytest.approx(
        [e.time_s for e in before.gait.events], abs=0.01
    )


@pytest.mark.parametrize("garbage", [0.0, 6.9e-310, np.nan, np.inf, 1e30, 300.0, 3.0])
def test_garbage_rows_change_no_step(garbage):
    stream = LAB.recording.streams[2]
    positions_m = stream.positions_m.copy()
    positions_m[10::9] = garbage
    (person,) = people(with_stream(LAB.recording, 2, replace(stream, positions_m=positions_m)))
    assert errors(person.gait, MOTION) == pytest.approx(
        errors(people(LAB.recording)[0].gait, MOTION), abs=0.012
    )


def test_a_sensor_that_dies_leaves_no_jump():
    motion = walk(Walk(distance_m=4, speed_m_s=0.5, cadence_steps_min=80))
    poses = {"a": camera(5.2, 0.5, -172), "b": camera(5.2, -0.5, 172)}
    recording, truth = record(motion, poses, noise_m=0, jitter_m=0, interference_m=0)
    recording = with_stream(recording, 1, recording.streams[1].between(0, 5.5))
    (person,) = people(recording, moved(truth, {"b": Pose.from_rpy_deg([0, 0.08, 0], [0, 0, 0])}))
    track = person.track.between(5, 7)
    off_m = body.pelvis(track.positions_m - motion.positions(track.times_s))[:, 1]
    assert off_m[0] - off_m[-1] > 0.025
    assert np.abs(np.diff(off_m)).max() < 0.008


def test_halving_the_rate_in_mid_walk_keeps_cadence_and_speed():
    recording, truth = record(walk(Walk(distance_m=5)), {"front": OPPOSED["front"]})
    frames = [frame for i, frame in enumerate(recording.streams[0].frames()) if frame.stamp_s < 3 or i % 2]
    summary = people(with_stream(recording, 0, Stream.of_frames("front", frames)), truth)[0].gait.summary
    assert summary["cadence_steps_min"] == pytest.approx(110, abs=4)
    assert summary["speed_m_s"] == pytest.approx(1.2, abs=0.06)


@pytest.mark.parametrize("sensor", ["front", "rear"])
def test_a_left_limp_stays_left_on_a_treadmill(sensor):
    walker = Walk(0.8, 100, length_asymmetry=0.3, treadmill=True, duration_s=12, start_m=(2.3, 0))
    (person,) = people(*record(walk(walker), {sensor: OPPOSED[sensor]}))
    assert person.gait.summary["speed_m_s"] == pytest.approx(0.8, abs=0.04)
    assert person.gait.summary["asymmetry_percent"]["step_length_m"] == pytest.approx(-30, abs=8)


@pytest.mark.parametrize("together", [True, False])
def test_a_hidden_patient_does_not_become_the_therapist(together):
    patient = walk(Walk(0.6, 110, start_m=(0.8, 0.25), distance_m=4))
    therapist = walk(Walk(0.6, 75, start_m=(0.8, -0.25), distance_m=4, seed=1))
    recording, truth = record([patient, therapist], {"front": OPPOSED["front"]}, occlusion=False)
    stream = recording.streams[0]
    is_patient = OPPOSED["front"].apply(stream.positions_m[:, 0])[:, 1] > 0
    hidden = is_patient & (stream.stamps_s > 4) & (stream.stamps_s < 5)
    if not together:
        hidden = np.where(is_patient, stream.stamps_s > 4, stream.stamps_s < 4.6)
    found = people(with_stream(recording, 0, stream.rows(~hidden)), truth)
    assert sorted(p.gait.summary["cadence_steps_min"] for p in found) == pytest.approx([75, 110], abs=4)


@pytest.mark.parametrize("every", [4, 6])
def test_a_sensor_as_slow_as_5_hz_is_followed_but_a_gap_as_long_is_not_bridged(every):
    recording, truth = record(walk(Walk(distance_m=5)), {"front": OPPOSED["front"]})
    frames = recording.streams[0].frames()
    poses = {"front": truth.sensors["front"].pose}
    (slow,) = fuse_streams([Stream.of_frames("front", frames[::every])], poses).tracks
    assert slow.quality[every:, joints.SPINE_BASE].all()
    (broken,) = fuse_streams([Stream.of_frames("front", frames[:100] + frames[106:])], poses).tracks
    assert (broken.quality[:, joints.SPINE_BASE] == 0).sum() >= 6


def test_a_walker_who_turns_round_unseen_keeps_their_id():
    track = track_of(walk(Walk(1.4, distance_m=4, out_and_back=True)))
    turn_s = track.times_s[np.argmax(track.positions_m[:, joints.SPINE_BASE, 0])]
    seen = np.abs(track.times_s - turn_s + 0.2) > 0.7
    stream = Stream.of_one_body("only", track.times_s[seen], track.positions_m[seen])
    assert len(fuse_streams([stream], {"only": Pose()}).tracks) == 1
