from dataclasses import replace

import numpy as np
import pytest

from core_pkg.skeletons import Frame
from fusion_pkg.fuser import fuse_streams
from fusion_pkg.live import LiveFusion
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk

LAB = simulate("mueller", walk(Walk(distance_m=7)))
POSES = {name: placement.pose for name, placement in LAB.calibration.sensors.items()}
ARRIVALS = [(f.stamp_s, stream.sensor, f) for stream in LAB.recording.streams for f in stream.frames()]
(OFFLINE,) = fuse_streams(LAB.recording.streams, POSES).tracks


def play(arrivals, live=None):
    """Each fused frame, and when it came out."""
    live, fused = live or LiveFusion(list(POSES)), []
    for now_s, sensor, frame in sorted(arrivals, key=lambda arrival: arrival[0]):
        live.add(sensor, frame, now_s)
        fused += [(now_s, ready) for ready in live.fuse_ready(POSES, now_s)]
    return fused


def assert_equals_offline(fused):
    seen_m = np.array([frame.positions_m[0] for _, frame in fused if len(frame.body_ids)])
    assert len(seen_m) >= len(OFFLINE.times_s) - 2
    assert seen_m == pytest.approx(OFFLINE.positions_m[: len(seen_m)], abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("speed", [0.05, 1, 20])
def test_any_replay_speed_gives_the_offline_result(speed):
    assert_equals_offline(play([(now_s / speed, *rest) for now_s, *rest in ARRIVALS]))


def test_a_sensor_that_lags_steadily_is_waited_for():
    late = [(t + 0.3 * (name == "kinect3" and t > 1) * min(t - 1, 1), name, f) for t, name, f in ARRIVALS]
    assert_equals_offline(play(late))


def test_a_silent_sensor_stalls_nothing_and_is_taken_back():
    live = LiveFusion([*POSES, "never_started"])
    fused = play([(t, name, f) for t, name, f in ARRIVALS if not (name == "kinect3" and 3 < t < 5)], live)
    assert np.diff([frame.stamp_s for _, frame in fused]) == pytest.approx(1 / 30)
    assert max(now_s - frame.stamp_s for now_s, frame in fused) < 0.18
    assert {int(i) for _, frame in fused for i in frame.body_ids} == {1}
    faults = {name: live.timeline.fault(name, fused[-1][0]) for name in ("kinect3", "never_started")}
    assert faults == {"kinect3": "", "never_started": "silent"}


@pytest.mark.parametrize("stamp_s", [-50.0, 0.5, 2e9])
def test_stray_stamps_are_dropped(stamp_s):
    live = LiveFusion(list(POSES))
    strays = [(t, "kinect1", Frame(stamp_s + t / 100)) for t in np.arange(2, 6, 0.25)]
    assert_equals_offline(play(ARRIVALS + strays, live))
    assert live.timeline.dropped("kinect1") == len(strays)


def test_a_sensor_on_a_wrong_clock_is_outvoted_even_when_heard_first():
    wrong = [
        (t - 0.1, n, replace(f, stamp_s=t + 60)) if n == "kinect1" else (t, n, f) for t, n, f in ARRIVALS
    ]
    live = LiveFusion(list(POSES))
    assert sum(len(frame.body_ids) for _, frame in play(wrong, live)) > 200
    assert "clock" in live.timeline.fault("kinect1", wrong[-1][0])


def test_a_loop_gives_the_same_twice():
    length_s = max(now_s for now_s, *_ in ARRIVALS) + 0.05
    fused = play(ARRIVALS + [(now_s + length_s, *rest) for now_s, *rest in ARRIVALS])
    for person in (1, 2):
        assert_equals_offline([(now_s, frame) for now_s, frame in fused if person in frame.body_ids])
