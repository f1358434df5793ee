from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_pkg import joints
from core_pkg.azure import markers_to_frame
from kinect_driver_pkg import host_time
from kinect_driver_pkg.backends.ticks import BODIES, Ticks


def test_a_missing_image_holds_skeletons_up_for_one_frame_at_most(monkeypatch):
    monkeypatch.setattr(host_time, "steady_s", lambda: 0.0)
    ticks = Ticks()
    ticks.add(1.006, "color", "red")
    ticks.add(1.0, BODIES, "first")
    ticks.add(1.033, BODIES, "second")
    first = ticks.pop({"color"})
    assert (first.stamp_s, first.parts) == (1.0, {"color": "red", BODIES: "first"})
    assert ticks.pop({"color"}) is None
    ticks.add(1.067, BODIES, "third")
    assert ticks.pop({"color"}).parts == {BODIES: "second"}


def test_a_stale_part_is_dropped_but_a_reset_clock_is_followed():
    ticks, popped = Ticks(), []
    for stamp_s in (50.0, 50.0, 49.9, 50.033, 0.0, 0.033):
        ticks.add(stamp_s, BODIES, None)
        popped += [tick.stamp_s] if (tick := ticks.pop(set())) else []
    assert popped == [50.0, 50.033, 0.0, 0.033]


@given(st.lists(st.tuples(st.integers(-50, 900), st.floats(width=32), st.sampled_from([0, 0, 2, 3]))))
def test_any_body_markers_give_a_consistent_frame(markers):
    header = SimpleNamespace(stamp=SimpleNamespace(sec=1, nanosec=0))

    def marker(number, x, action):
        pose = SimpleNamespace(position=SimpleNamespace(x=x, y=0.0, z=1.0))
        return SimpleNamespace(id=number, action=action, header=header, pose=pose)

    frame = markers_to_frame(SimpleNamespace(markers=[marker(*values) for values in markers]))
    assert len(frame.body_ids) <= joints.MAX_PEOPLE
    assert np.array_equal(np.isfinite(frame.positions_m).all(axis=-1), frame.states == joints.TRACKED)


def test_ticks_learn_to_wait_for_a_tracker_that_is_seconds_late(monkeypatch):
    now_s, ticks, tracked = [0.0], Ticks(), []
    monkeypatch.setattr(host_time, "steady_s", lambda: now_s[0])
    for frame in range(300):
        now_s[0] = frame / 30
        ticks.add(frame / 30, "info", None)
        if frame >= 90:
            ticks.add((frame - 90) / 30, BODIES, frame - 90)
        while tick := ticks.pop(set()):
            tracked += [tick.parts[BODIES]] if BODIES in tick.parts else []
    assert tracked[-140:] == list(range(70, 210))  # Only those of the first two seconds left too early.
    assert "3.0 s behind" in ticks.lateness()
