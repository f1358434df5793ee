import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core_pkg import joints as j
from core_pkg.errors import ConfigError
from sim_pkg.walker import Motion, Walk, squat, stand, step_on_spot, timed_up_and_go, walk

ANKLE = {"left": j.ANKLE_LEFT, "right": j.ANKLE_RIGHT}
MOTIONS = {
    "normal": lambda: walk(),
    "fast": lambda: walk(Walk(speed_m_s=2.2, cadence_steps_min=140)),
    "child": lambda: walk(Walk(height_m=1.1, speed_m_s=0.9, cadence_steps_min=140)),
    "shuffle": lambda: walk(Walk(speed_m_s=0.25, foot_clearance_m=0.004, distance_m=2)),
    "toes": lambda: walk(Walk(toe_walking=True)),
    "limp": lambda: walk(Walk(length_asymmetry=0.3, time_asymmetry=0.2, out_and_back=True)),
    "treadmill": lambda: walk(Walk(treadmill=True, duration_s=8)),
    "wander": lambda: walk(Walk(wander_m=(0, -2, 6, 2), distance_m=20)),
    "one step": lambda: walk(Walk(distance_m=0.4)),
    "stand": stand,
    "squat": squat,
    "spot": step_on_spot,
    "timed up and go": timed_up_and_go,
}


def velocity(motion, time_s, joint):
    before, after = motion.positions([time_s - 1e-3, time_s + 1e-3])[:, joint]
    return (after - before) / 2e-3


@pytest.mark.parametrize("name", MOTIONS)
def test_bodies_keep_their_bones_move_smoothly_and_stay_above_the_floor(name):
    motion = MOTIONS[name]()
    positions = motion.positions(motion.times(200))
    bones = np.linalg.norm(positions[:, j.BONES[:, 0]] - positions[:, j.BONES[:, 1]], axis=-1)
    assert np.ptp(bones, axis=0).max() < 1e-6
    assert np.abs(np.diff(positions, 2, axis=0)).max() < 0.012
    assert positions[..., 2].min() > 0


@settings(max_examples=25)
@given(st.floats(0.3, 1.6), st.floats(95, 130), st.floats(0.05, 0.25), st.floats(-180, 180), st.booleans())
def test_the_truth_is_the_settings_and_the_joints_bear_it_out(speed, cadence, width, heading, standing):
    plain = {"variability": 0, "distance_m": 8, "from_standing": standing, "stop": standing}
    motion = walk(Walk(speed, cadence, width, heading_deg=heading, start_m=(1, 2), **plain))
    summary = motion.summary()
    assert [summary[key] for key in ("speed_m_s", "cadence_steps_min", "step_width_m")] == pytest.approx(
        [speed, cadence, width]
    )
    assert motion.positions(0)[0, j.SPINE_BASE, :2] == pytest.approx([1, 2], abs=0.06)
    for fall in motion.footfalls[2:-2]:
        flat = motion.positions(0.65 * fall.strike_s + 0.35 * fall.off_s)[0, ANKLE[fall.side]]
        assert flat[:2] == pytest.approx(fall.position_m, abs=1e-6)


def test_the_gait_cycle_is_humanlike():
    motion = walk(Walk(variability=0))
    fall, following = motion.footfalls[6], motion.footfalls[8]
    assert (fall.off_s - fall.strike_s) / (following.strike_s - fall.strike_s) == pytest.approx(0.62)
    assert 0.2 < velocity(motion, fall.strike_s, ANKLE[fall.side])[0] < 0.9
    assert velocity(motion, fall.off_s - 0.1, ANKLE[fall.side])[0] > 0.2
    times = np.linspace(fall.strike_s, motion.footfalls[7].strike_s, 100)
    height = motion.positions(times)[:, j.SPINE_BASE, 2]
    assert 0.025 < np.ptp(height) < 0.05
    assert times[height.argmax()] == pytest.approx((fall.strike_s + fall.off_s) / 2, abs=0.05)
    pose = motion.positions(fall.strike_s)[0]
    assert (pose[j.ANKLE_LEFT, 0] - pose[j.ANKLE_RIGHT, 0]) * (
        pose[j.HAND_LEFT, 0] - pose[j.HAND_RIGHT, 0]
    ) < 0


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_limp_stays_on_its_side_out_and_back(side):
    motion = walk(
        Walk(limp_side=side, length_asymmetry=0.2, time_asymmetry=0.1, variability=0, out_and_back=True)
    )
    turn_s = motion.phases["turn1"]
    steady = [step for step in motion.steps if step.steady]
    assert steady[0].time_s < turn_s[0] < turn_s[1] < steady[-1].time_s
    for step in steady:
        expected = (0.9, 1.05) if step.side == side else (1.1, 0.95)
        assert (step.length_m / Walk().step_m, step.duration_s / Walk().step_s) == pytest.approx(
            expected, abs=0.005
        )


def test_laps_return_to_the_start_and_a_treadmill_stays_there():
    laps = walk(Walk(distance_m=4, out_and_back=True, laps=3))
    assert len(laps.phases) == 5
    assert laps.positions(laps.end_s)[0, j.SPINE_BASE, :2] == pytest.approx([0, 0], abs=0.02)
    belt = walk(Walk(treadmill=True, duration_s=600))
    assert np.abs(belt.positions(belt.times(5))[:, j.SPINE_BASE, :2]).max() < 0.15
    assert belt.summary()["speed_m_s"] == pytest.approx(1.2, abs=0.005)


def test_timed_up_and_go_moves_as_its_phases_say():
    motion = timed_up_and_go()
    assert list(motion.phases) == ["rise", "walk_out", "turn", "walk_back", "turn_to_sit", "sit"]
    seated, risen = motion.positions(motion.phases["rise"])[:, j.SPINE_BASE]
    assert risen[2] - seated[2] > 0.3
    assert motion.positions(np.mean(motion.phases["turn"]))[0, j.SPINE_BASE, 0] == pytest.approx(3, abs=0.05)
    assert motion.positions(motion.phases["sit"][1])[0, j.SPINE_BASE] == pytest.approx(seated, abs=0.03)


def test_a_recorded_motion_is_followed_and_keeps_its_gaps():
    source = walk()
    times = source.times(100)
    positions = source.positions(times)
    positions[:, j.HEAD] = np.nan
    followed = Motion.from_positions(times, positions).shifted(5).positions([8.005])
    assert np.nanmax(np.abs(followed - source.positions([3.005]))) < 0.001
    assert np.isnan(followed[0, j.HEAD]).all()


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"speed_m_s": 2.9}, "too long"),
        ({"cadence_steps_min": 0}, "cadence_steps_min"),
        ({"waypoints_m": ((0, 0),)}, "lead nowhere"),
        ({"distance_m": 5000, "laps": 5000}, "limited"),
    ],
)
def test_impossible_walks_are_refused(bad, cause):
    with pytest.raises(ConfigError, match=cause):
        walk(Walk(**bad))
