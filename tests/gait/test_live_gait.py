import numpy as np
import pytest

from core_pkg.recording import Event
from core_pkg.skeletons import Frame
from gait_pkg.analysis import analyze_track
from gait_pkg.live.passes import PassUpdate, ProvisionalStep
from gait_pkg.live.walkers import LiveGait
from gait_pkg.results import Step
from gait_pkg.setting import Setting
from sim_pkg.walker import Walk, walk
from tests.support.walks import track_of, used

TRACK = track_of(walk(Walk(distance_m=8, out_and_back=True, laps=2)), noise_m=0.008)


def push(live, track):
    """Each finding, with the stamp of the frame that brought it out."""
    states = np.full((1, 25), 2)
    frames = [
        Frame(t, np.array([1]), p[None], states)
        for t, p in zip(track.times_s, track.positions_m, strict=True)
    ]
    return [(frame.stamp_s, finding) for frame in frames for _, finding in live.push(frame)]


def of(kind, findings):
    return [finding for _, finding in findings if isinstance(finding, kind)]


@pytest.mark.parametrize("detector", ["velocity", "geerse2015", "mueller2017"])
def test_live_steps_and_passes_are_the_offline_ones(detector):
    live, offline = LiveGait(Setting(detector)), analyze_track(TRACK, detector)
    findings = push(live, TRACK) + live.finish()
    for step, expected in zip([s for s in of(Step, findings) if s.used], used(offline), strict=True):
        for name in ("time_s", "length_m", "width_m", "duration_s"):
            assert getattr(step, name) == pytest.approx(getattr(expected, name), abs=0.003)
    speeds = [u.so_far.summary["speed_m_s"] for u in of(PassUpdate, findings) if u.complete]
    assert speeds == pytest.approx([one.summary["speed_m_s"] for one in offline.passes], abs=0.003)


def test_a_strike_comes_out_once_and_within_a_third_of_a_second_of_frames():
    strikes = [
        (at_s, e) for at_s, e in push(LiveGait(), TRACK) if isinstance(e, Event) and e.kind == "foot_strike"
    ]
    for step in (step for step in analyze_track(TRACK).steps if step.used):
        ((at_s, event),) = [(at_s, e) for at_s, e in strikes if abs(e.time_s - step.time_s) < 0.2]
        assert event.time_s == pytest.approx(step.time_s, abs=0.01)
        assert at_s - event.time_s < 0.3


def test_a_provisional_step_comes_within_a_second_and_before_the_settled_one():
    updates = push(LiveGait(), TRACK)
    early = [(at_s, update.step) for at_s, update in updates if isinstance(update, ProvisionalStep)]
    settled = [(at_s, update) for at_s, update in updates if isinstance(update, Step) and update.used]
    assert len(settled) > 30
    for settled_s, step in settled:
        ((at_s, first),) = [(at_s, first) for at_s, first in early if abs(first.time_s - step.time_s) < 0.1]
        assert at_s < min(step.time_s + 0.8, settled_s)
        assert first.position_m == pytest.approx(step.position_m, abs=0.04)


@pytest.mark.parametrize(
    "walker", [Walk(distance_m=2.1), Walk(0.5, 75, time_asymmetry=0.25, distance_m=7)], ids=["short", "limp"]
)
def test_short_and_limping_walks_are_the_same_live(walker):
    track, live = track_of(walk(walker), noise_m=0.008), LiveGait()
    steps = [step for step in of(Step, push(live, track) + live.finish()) if step.used]
    for step, expected in zip(steps, used(analyze_track(track)), strict=True):
        for name in ("time_s", "length_m", "width_m", "duration_s"):
            assert getattr(step, name) == pytest.approx(getattr(expected, name), abs=0.003)


def test_no_stride_spans_a_jump_back_in_time():
    live, part = LiveGait(), TRACK.between(0, 7)
    steps = [step for step in of(Step, push(live, part) + push(live, part) + live.finish()) if step.used]
    assert len(steps) >= 10
    lengths_m = [step.length_m for step in steps]
    assert lengths_m[: len(steps) // 2] * 2 == pytest.approx(lengths_m, abs=1e-4)
