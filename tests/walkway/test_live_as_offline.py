"""Real and odd files, frame by frame through the live fusion and gait, against their offline analysis."""

from dataclasses import replace

import pytest

from formats_pkg.reading import read_recording
from fusion_pkg.live import LiveFusion
from gait_pkg.analysis import assess
from gait_pkg.live.passes import PassUpdate
from gait_pkg.live.walkers import LiveGait
from walkway_pkg.pipeline import analyze

ODD = ("clean", "burst_stamps", "mirrored", "smoothed", "rate_7hz", "hip_centred", "moving_sensor", "freeze")
FILES = [
    *(f"odd/{name}.csv" for name in ODD),
    "reported/depth_holes.csv",
    "reported/flat_zero.trc",
    "reported/flat_neutral.trc",
    "reported/slow_clock.csv",
    "one-kinect/person11_3_right_limp.csv",
    "parkinson/patient02a_1.csv",
    "video/Val_023_T7.csv",
    "zed/route1_02.csv",
]


def played(stream, pose):
    """The walker, and the summary of each pass, as the nodes would give them."""
    fusion, gait, poses, updates = LiveFusion([stream.sensor]), LiveGait(), {stream.sensor: pose}, []
    for frame in stream.frames():
        fusion.add(stream.sensor, replace(frame, floor=None), frame.stamp_s)
        for fused in fusion.fuse_ready(poses, frame.stamp_s):
            updates += gait.push(fused)
        if check := fusion.check(poses):
            gait.hear(check)
    updates += gait.finish()
    ended = [(walker, one) for walker, one in updates if isinstance(one, PassUpdate) and one.complete]
    return ended[0][0], [one.so_far.summary for _, one in ended]


@pytest.mark.parametrize("name", FILES)
def test_live_gives_the_offline_figures_and_findings(data, name):
    offline = analyze(data / name)
    (stream,) = read_recording(data / name).streams
    walker, summaries = played(stream, offline.calibration.sensors[stream.sensor].pose)
    gait = offline.people[0].gait

    _, live = assess(walker.track(), walker.setting)
    assert {finding.code for finding in live.findings} == {finding.code for finding in gait.findings}
    for summary, one in zip(summaries, gait.passes, strict=True):
        assert summary["speed_m_s"] == pytest.approx(one.summary["speed_m_s"], rel=0.03)
        assert summary["double_support_percent"] == pytest.approx(
            one.summary["double_support_percent"], abs=2.5, nan_ok=True
        )
        left_m = one.summary["left"]["step_length_m"]
        assert summary["left"]["step_length_m"] == pytest.approx(left_m, abs=0.02, nan_ok=True)
