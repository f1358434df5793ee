import numpy as np
import pytest

from core_pkg.errors import ConfigError, DeviceError
from core_pkg.rig import Rig, Sensor
from formats_pkg.reading import read_recording
from recording_pkg import replay
from tests.support.table_walks import indexed_text, made_up_walk


class Clock:
    now_s = 1.8e9

    def time(self):
        return self.now_s

    def sleep(self, seconds):
        self.now_s += seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(replay, "time", clock := Clock())
    return clock


@pytest.fixture
def folder(tmp_path):
    stamps, positions = made_up_walk()
    for name, rows in (("1", slice(0, 60)), ("2", slice(40, 100))):
        text = indexed_text((stamps[rows] + 58.3 + 0.007 * int(name)) % 60, positions[rows])
        (tmp_path / f"walk_kinect{name}.csv").write_text(text)
    return tmp_path


def opened(name, **settings):
    sensor = Sensor(name, "replay", settings=settings)
    backend = replay.ReplayBackend(sensor, Rig((sensor,)))
    backend.open()
    return backend


def play(backend, clock, seconds):
    end_s, frames = clock.now_s + seconds, []
    while clock.now_s < end_s:
        if capture := backend.read(0.02, frozenset()):
            assert capture.host_stamped and capture.stamp_s <= clock.now_s + 1e-6
            frames.append(capture.skeletons)
    return frames


def seen(frames):
    return np.array([frame.stamp_s for frame in frames if len(frame.body_ids)])


def test_processes_that_start_apart_keep_the_timing_of_the_files(folder, clock):
    shifts = []
    for stream, late_s in zip(read_recording(folder).streams, (0.0, 2.345), strict=True):
        clock.now_s = 1.8e9 + late_s
        frames = play(opened(f"kinect{stream.sensor}", path=folder), clock, 20)
        gaps = np.diff([frame.stamp_s for frame in frames])
        assert gaps.min() > 0.01 and gaps.max() < 0.07
        laps = {int(frame.body_ids[0]) for frame in frames if len(frame.body_ids)}
        shifts.append({})
        for lap in laps:
            stamps = seen([frame for frame in frames if lap in frame.body_ids])
            if len(stamps) == len(stream.stamps_s):
                assert np.ptp(stamps - stream.stamps_s) < 1e-5
                shifts[-1][lap] = stamps[0] - stream.stamps_s[0]
    both = shifts[0].keys() & shifts[1].keys()
    assert both and all(abs(shifts[0][lap] - shifts[1][lap]) < 1e-5 for lap in both)


def test_each_cue_plays_the_walk_once(folder, clock):
    backend, streams = opened("far", path=folder, sensor=2, start="cue"), read_recording(folder).streams
    assert len(idle := play(backend, clock, 2)) > 55 and not len(seen(idle))
    for _ in range(2):
        backend.cue(cue_s := clock.now_s + 0.5)
        frames = play(backend, clock, 15)
        np.testing.assert_allclose(
            seen(frames) - cue_s, streams[1].stamps_s - streams[0].stamps_s[0], atol=1e-5
        )
        np.testing.assert_array_equal(np.concatenate([f.positions_m for f in frames]), streams[1].positions_m)


def test_one_file_plays_at_once_from_its_first_frame(folder, clock):
    stamps = seen(play(opened("kinect", path=folder / "walk_kinect1.csv", loop=False), clock, 12))
    assert len(stamps) == 60 and stamps[0] == 1.8e9


def test_wrong_settings_are_named(folder):
    with pytest.raises(ConfigError, match="did you mean `loop`"):
        opened("kinect1", path=folder, lop=True)
    with pytest.raises(ConfigError, match="no such file"):
        opened("kinect1", path=folder / "gone")
    with pytest.raises(DeviceError, match="one of: 1, 2"):
        opened("kinect3", path=folder)
    with pytest.raises(DeviceError, match="start: cue"):
        opened("kinect1", path=folder, loop=False)
