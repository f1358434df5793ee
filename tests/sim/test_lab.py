import time
from dataclasses import replace

import numpy as np
import pytest

from core_pkg import joints as j
from core_pkg.camera import depth_to_points
from core_pkg.driver import IMAGES
from core_pkg.errors import ConfigError, InputError
from core_pkg.pose import Pose
from core_pkg.rig import load_rig
from sim_pkg.backend import SimBackend
from sim_pkg.lab import photograph, simulate, true_calibration
from sim_pkg.walker import Walk, walk

EXACT = {"noise_m": 0, "jitter_m": 0, "surface_bias_m": 0, "interference_m": 0, "occlusion": False}


def single(settings=None, **simulation):
    rig = load_rig("single")
    sensor = replace(rig.sensors[0], settings=settings or {})
    return replace(rig, sensors=(sensor,), simulation={**rig.simulation, **simulation})


@pytest.mark.parametrize("name", ["mueller", "geerse", "single"])
def test_shipped_rigs_track_an_ankle_from_start_to_finish(name):
    rig = load_rig(name)
    lab = simulate(rig)
    motion, ankles = lab.motions[0], [j.ANKLE_LEFT, j.ANKLE_RIGHT]
    seen = [s.stamps_s[(s.states[:, ankles] == j.TRACKED).any(axis=1)] for s in lab.recording.streams]
    times = np.sort(np.concatenate(seen))
    leading = motion.positions(times)[:, ankles, 0].max(axis=1)
    assert times[0] < 0.05
    assert leading.max() > rig.walkway.length_m + 0.1
    assert np.diff(times[leading < rig.walkway.length_m + 0.1]).max() < 0.11
    assert lab.recording.calibration is None


def test_the_true_calibration_undoes_pose_and_clock():
    rig = single({"host_clock_error_s": 3.0, "true_position_m": [4, 0.2, 1]}, kinect=EXACT)
    lab = simulate(rig)
    stream, placement = lab.recording.streams[0], lab.calibration.sensors["kinect1"]
    truth = lab.motions[0].positions(stream.stamps_s + placement.clock_offset_s)
    assert placement.translation_m == (4, 0.2, 1)
    assert np.abs(placement.pose.apply(stream.positions_m) - truth)[stream.states == j.TRACKED].max() < 1e-4


def test_mishaps_happen_when_asked():
    mishaps = {"half_rate_s": [1, 2], "unplugged_s": [3, 3.5], "move": {"at_s": 0.5, "by_m": [0, 0, 0.1]}}
    stream = simulate(single(mishaps, kinect=EXACT)).recording.streams[0]
    counts = np.histogram(stream.frame_stamps_s, [0, 1, 2, 3, 3.5, 4.5])[0]
    assert counts == pytest.approx([30, 15, 30, 0, 30], abs=1)
    assert stream.positions_m[18, 0, 1] - stream.positions_m[10, 0, 1] == pytest.approx(0.1, abs=0.003)


def test_depth_shows_the_floor_with_the_real_sensors_noise_and_the_person_where_indexed():
    rig = single()
    first, second = photograph(rig, frames=2)["kinect1"]
    pose = true_calibration(rig).sensors["kinect1"].pose
    points = pose.apply(depth_to_points(first.depth_mm, first.depth_intrinsics))
    assert np.abs(points[-40:, :, 2]).max() < 0.012
    person = points[first.body_index == 0]
    assert np.nanmedian(person, axis=0)[:2] == pytest.approx([-0.1, 0], abs=0.12)
    assert np.nanmax(person[:, 2]) == pytest.approx(1.75, abs=0.04)
    change = (first.depth_mm.astype(float) - second.depth_mm)[first.body_index == 0]
    assert np.median(np.abs(change)) / 0.6745 / np.sqrt(2) == pytest.approx(5.5, abs=1.5)


def test_depth_video_follows_the_walker_and_repeats():
    lab = simulate(
        single(), walk(Walk(start_m=(1, 0), distance_m=1, from_standing=False, stop=False)), depth=True
    )
    frames = list(lab.recording.depth[0].frames())
    assert [stamp for stamp, _ in frames] == pytest.approx(lab.recording.streams[0].frame_stamps_s)
    nearest = [np.percentile(depth[100:220][depth[100:220] > 0], 1) for _, depth in (frames[0], frames[-1])]
    assert nearest[0] - nearest[1] == pytest.approx(1000, abs=200)
    assert np.array_equal(next(lab.recording.depth[0].frames())[1], frames[0][1])


def test_the_walker_follows_a_file_in_any_axes(tmp_path):
    source = walk(Walk(distance_m=5))
    times = source.times()
    turned = Pose.from_rpy_deg([3, 1, 2], [-90, 20, 70]).apply(source.positions(times))
    header = ",".join(["time", *(f"{name}_{axis}" for name in j.NAMES for axis in "XYZ")])
    table = np.column_stack([times + 50, turned.reshape(len(times), -1)])
    np.savetxt(tmp_path / "walk.csv", table, delimiter=",", header=header, comments="")
    motion = simulate(single(motion=str(tmp_path / "walk.csv"), walker={})).motions[0]
    assert np.abs(motion.positions(times) - source.positions(times)).max() < 0.02
    with pytest.raises(InputError, match=r"gone\.csv: no such file"):
        simulate(single(motion=str(tmp_path / "gone.csv")))


@pytest.mark.parametrize(
    ("rig", "cause"),
    [
        (lambda: single(walkr={}), "simulation: unknown key `walkr`; did you mean `walker`"),
        (lambda: single({"kinect": {"noise_m": -1}}), "kinect1.settings.kinect: noise_m cannot be negative"),
        (lambda: single(markers=[{"id": 16, "position_m": [0, 0, 0]}]), "ids 0 to 15"),
        (lambda: single(others=[{}] * 6), "up to 6 people"),
    ],
)
def test_bad_settings_are_named(rig, cause):
    with pytest.raises(ConfigError, match=cause):
        simulate(rig())


class Clock:
    now_s = 1.8e9

    def sleep(self, seconds):
        self.now_s += seconds


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(time, "time", lambda: clock.now_s)
    monkeypatch.setattr(time, "monotonic", lambda: clock.now_s - 1.7e9)
    monkeypatch.setattr(time, "sleep", clock.sleep)
    return clock


def opened(rig):
    backend = SimBackend(rig.sensors[0], rig)
    backend.open()
    return backend


def watch(backend, clock, seconds):
    end_s, captures = clock.now_s + seconds, []
    while clock.now_s < end_s:
        captures.append(backend.read(0.2, set()))
    return [capture for capture in captures if capture]


def pelvis_x(rig, capture):
    return true_calibration(rig).sensors["kinect1"].pose.apply(capture.skeletons.positions_m)[0, 0, 0]


def test_the_live_walker_waits_for_each_cue_which_is_in_true_time(clock):
    rig = single({"host_clock_error_s": 7.0}, kinect=EXACT)
    backend, motion = opened(rig), simulate(rig).motions[0]
    assert pelvis_x(rig, watch(backend, clock, 3)[-1]) == pytest.approx(-0.1, abs=0.01)
    ids = set()
    for _ in range(2):
        backend.cue(cue_s := clock.now_s - 7.0 + 0.5)
        captures = watch(backend, clock, 3.5)
        walked_s = captures[-1].arrived_s - backend.latency_s - 7.0 - cue_s
        assert pelvis_x(rig, captures[-1]) == pytest.approx(motion.positions(walked_s)[0, 0, 0], abs=0.01)
        assert np.diff([capture.stamp_s for capture in captures]) == pytest.approx(1 / 30, abs=0.0011)
        ids.add(captures[-1].skeletons.body_ids[0])
    assert len(ids) == 2


def test_a_looping_walker_needs_no_cue_and_images_come_only_when_asked(clock):
    rig = single(loop=True)
    backend = opened(rig)
    captures = watch(backend, clock, 10)
    assert np.ptp([pelvis_x(rig, c) for c in captures if len(c.skeletons.body_ids)]) > 3
    assert all(c.depth_mm is None and c.color_rgb is None and c.body_index is None for c in captures)
    full = backend.read(0.2, IMAGES)
    assert full.depth_mm.shape == full.body_index.shape == (424, 512)
    assert full.color_rgb.shape == (full.color_intrinsics.height, full.color_intrinsics.width, 3)


def test_an_unplugged_sensor_is_silent_and_returns(clock):
    backend = opened(single({"unplugged_s": [1, 3]}))
    backend.cue(clock.now_s)
    stamps = [capture.stamp_s for capture in watch(backend, clock, 4)]
    assert np.diff(stamps).max() == pytest.approx(2.03, abs=0.04)
