"""The preparation of views, on streams that are exact but for one fault each."""

from dataclasses import replace

import numpy as np
import pytest

from core_pkg import joints as j
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Stream
from core_pkg.views.motion import moving, velocities_m_s
from core_pkg.views.resample import on_ticks
from sim_pkg.walker import Walk, stand, walk
from tests.support.walks import OPPOSED, flipped, record

WALK = walk(Walk(distance_m=6))
POSE = OPPOSED["front"]
TRUNK = np.array([j.SPINE_BASE, j.HEAD])


def stream_of(motion=WALK, rate_hz=RATE_HZ):
    """Three seconds in the sensor's axes, with no frame on a tick."""
    stamps_s = 2.01 + np.arange(round(3 * rate_hz)) / rate_hz
    return Stream.of_one_body("a", stamps_s, POSE.inverse().apply(motion.positions(stamps_s)))


def errors_m(seen):
    return np.linalg.norm(seen.positions_m - WALK.positions(seen.ticks / RATE_HZ), axis=-1)


@pytest.mark.parametrize(("rate_hz", "within_m"), [(60, 0.005), (30, 0.01), (15, 0.03), (5, 0.2)])
def test_any_rate_comes_to_every_tick_in_the_world(rate_hz, within_m):
    seen = on_ticks([stream_of(rate_hz=rate_hz)], [POSE])
    assert seen.ticks.tolist() == list(range(61, 61 + len(seen.ticks)))
    assert len(seen.ticks) >= 84
    assert errors_m(seen).max() < within_m


def test_a_gap_is_not_bridged():
    stream = stream_of()
    kept = (stream.stamps_s < 3) | (stream.stamps_s > 3.5)
    seen = on_ticks([replace(stream.rows(kept), frame_stamps_s=stream.stamps_s[kept])], [POSE])
    assert np.diff(seen.ticks).max() == 17


@pytest.mark.parametrize("garbage_m", [0.0, 6.9e-310, 1e30, np.nan])
def test_garbage_is_removed_with_the_ticks_that_it_would_spoil(garbage_m):
    stream = stream_of()
    stream.positions_m[20] = garbage_m
    stream.positions_m[40, j.HEAD] = garbage_m
    seen = on_ticks([stream], [POSE])
    assert len(seen.ticks) == len(stream.stamps_s) - 1 - 2
    assert np.isnan(errors_m(seen)).sum() == 2
    assert np.nanmax(errors_m(seen)) < 0.01


def test_a_flip_of_the_labels_does_not_pull_the_limbs_together():
    stream = stream_of()
    seen = on_ticks([flipped(stream, np.arange(len(stream.stamps_s)) % 2 == 1)], [POSE])
    assert errors_m(seen)[::2].max() < 0.01


def test_guessed_joints_are_not_measured_but_the_hips_stand_in_for_a_pelvis():
    stream = stream_of()
    stream.states[:, j.HEAD] = j.INFERRED
    stream.states[:, j.SPINE_BASE] = j.NOT_TRACKED
    seen = on_ticks([stream], [POSE])
    pelvis_m, head_m = seen.measured_m(TRUNK).swapaxes(0, 1)
    assert np.isnan(head_m).all()
    assert pelvis_m == pytest.approx(seen.positions_m[:, j.HIPS].mean(axis=1))


def test_a_sensor_that_saw_nobody_gives_no_rows():
    seen = on_ticks([stream_of().between(0, 1)], [Pose()])
    assert (len(seen.ticks), len(moving(seen))) == (0, 0)


def test_velocities_never_mix_two_bodies_or_two_sensors():
    walker, bystander = stream_of(), stream_of(stand())
    later = walker.stamps_s[:, None, None] > 3.5
    one_then_the_other = replace(
        walker,
        body_ids=1 + later.ravel(),
        positions_m=np.where(later, bystander.positions_m, walker.positions_m),
    )
    seen = on_ticks([one_then_the_other, bystander], [POSE, POSE])
    forward_m_s = velocities_m_s(seen, seen.measured_m(TRUNK), 2)[:, 0, 0]
    walks = (seen.sensors == 0) & (seen.body_ids == 1)
    assert forward_m_s[walks] == pytest.approx(Walk().speed_m_s, abs=0.3)
    assert forward_m_s[~walks] == pytest.approx(0, abs=0.02)
    np.testing.assert_array_equal(moving(seen), walks)


@pytest.mark.parametrize(
    ("motion", "share"),
    [
        (walk(Walk(0.2, 60, start_m=(1.5, 0), distance_m=2)), 1.0),
        (walk(Walk(start_m=(2.3, 0), treadmill=True, duration_s=8)), 1.0),
        (stand(Walk(start_m=(2.3, 0))), 0.0),
    ],
    ids=["shuffling", "treadmill", "standing"],
)
def test_who_moves_before_a_noisy_tracker(motion, share):
    recording, _ = record(motion, OPPOSED)
    seen = on_ticks([stream.between(2, 7) for stream in recording.streams], list(OPPOSED.values()))
    assert moving(seen).mean() == pytest.approx(share, abs=0.05)
