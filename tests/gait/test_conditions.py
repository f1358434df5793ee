import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks.validation import oddities
from benchmarks.validation.conditions import CODES, ODDITIES, codes_of
from core_pkg import body, joints
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream
from formats_pkg.reading import read_recording
from fusion_pkg.checks import check_stream
from gait_pkg.legs import legs_of
from sim_pkg.walker import Walk, squat, stand, step_on_spot, timed_up_and_go, walk
from tests.support.walks import track_of
from walkway_pkg.pipeline import analyze


def stream_of(motion):
    track = track_of(motion, noise_m=0.002)
    return Stream.of_one_body("only", track.times_s, track.positions_m)


def analysed(stream):
    return analyze(Recording("made", (stream,)))


def named(result):
    return {finding.code for finding in result.findings} & CODES


LIMP = stream_of(walk(Walk(1.1, distance_m=9, length_asymmetry=0.2)))


# The simulated foot brakes so sharply that the mildest smoothing leaves it within the real range.
CLEAR = [oddity for oddity in ODDITIES if oddity[0] != "Smoothing of 0.6"]


@pytest.mark.parametrize(("label", "code", "make_odd"), CLEAR, ids=[label for label, *_ in CLEAR])
def test_each_oddity_is_named(label, code, make_odd):
    assert code in codes_of(Recording(label, (make_odd(LIMP),)))


@pytest.mark.parametrize(
    "motion",
    [
        walk(Walk(0.25, 55, distance_m=3)),
        walk(Walk(2.2, 150, distance_m=12)),
        walk(Walk(0.7, 140, height_m=1.0)),
        walk(Walk(distance_m=4, out_and_back=True, laps=2)),
        walk(Walk(treadmill=True, duration_s=10)),
        timed_up_and_go(),
        stand(),
        squat(),
        step_on_spot(),
    ],
)
def test_nothing_is_named_in_what_is_not_odd(motion):
    assert not codes_of(Recording("made", (stream_of(motion),)))


def test_lost_frames_with_true_stamps_keep_them():
    stream = oddities.losing_frames(LIMP, 0.25, counted=False)
    checked, check = check_stream(stream, Pose())
    assert not check.mended_s
    assert not check.lost_share
    assert np.array_equal(checked.stamps_s, stream.stamps_s)


@pytest.mark.parametrize("lacking", [[], [joints.FOOT_LEFT, joints.FOOT_RIGHT]])
@pytest.mark.parametrize("markers", [True, False])
def test_a_left_limp_stays_left_in_a_left_handed_file(lacking, markers):
    positions_m = LIMP.positions_m.copy()
    positions_m[:, lacking] = np.nan
    stream = replace(Stream.of_one_body("only", LIMP.stamps_s, positions_m), sides_known=markers)
    plain, mirrored = analysed(stream), analysed(oddities.mirrored(stream))
    assert (named(plain), named(mirrored)) == (set(), {"sides_swapped"})
    for side in ("left", "right"):
        assert mirrored.people[0].summary[side] == pytest.approx(plain.people[0].summary[side], rel=0.01)


def test_a_backward_walker_keeps_their_sides_and_gives_no_figures_to_trust():
    result = analysed(oddities.backwards(LIMP))
    assert (named(result), result.verdict) == ({"backwards"}, "bad")
    positions_m = legs_of(result.people[0].track).track.positions_m
    assert (np.sum(body.frontward(positions_m) * body.toes_ahead_m(positions_m), axis=1) > 0).all()


def test_a_stiff_knee_does_not_hide_walking_backwards():
    positions_m = LIMP.positions_m.copy()
    positions_m[:, joints.KNEE_LEFT] = positions_m[:, [joints.HIP_LEFT, joints.ANKLE_LEFT]].mean(axis=1)
    stiff = replace(LIMP, positions_m=positions_m)
    assert "backwards" not in codes_of(Recording("forwards", (stiff,)))
    assert "backwards" in codes_of(Recording("reversed", (oddities.backwards(stiff),)))


def test_a_pelvis_pinned_under_a_tilted_camera_is_not_on_stairs():
    assert codes_of(Recording("pinned", (oddities.hip_centred_in_plan(LIMP, 12),))) == {"moving_origin"}


@pytest.mark.parametrize(
    ("name", "make_odd", "expected"),
    [
        ("odd/clean.csv", partial(oddities.moving_sensor, along_m_s=-0.3), {"moving_origin"}),
        ("odd/clean.csv", partial(oddities.moving_sensor, along_m_s=0.15), {"moving_origin"}),
        ("odd/clean.csv", partial(oddities.smoothed, kept=0.85), {"smoothed"}),
        ("one-kinect/person11_3_right_limp.csv", oddities.backwards, {"backwards"}),
        ("one-kinect/person11_3_right_limp.csv", partial(oddities.smoothed, kept=0.7), {"smoothed"}),
        ("one-kinect/person11_3_right_limp.csv", partial(oddities.slowed, every=2), set()),
    ],
)
def test_real_walks_made_odd_get_their_own_finding_alone(data, name, make_odd, expected):
    (stream,) = read_recording(data / name).streams
    levelled = replace(stream, positions_m=body.stand_upright(stream).apply(stream.positions_m))
    assert codes_of(Recording(name, (make_odd(levelled),))) == expected


def test_a_pause_has_its_times_from_the_start_of_the_recording():
    frozen = oddities.frozen(LIMP, 3.0, tremble_m=0.02)
    start_s = frozen.stamps_s[
        np.argmax((frozen.positions_m[: len(LIMP.stamps_s)] != LIMP.positions_m).any((1, 2)))
    ]
    (pause,) = (finding for finding in analysed(frozen.shifted(500)).findings if finding.code == "pause")
    times_s = [float(number) for number in re.findall(r"\d+\.\d", pause.message)[:2]]
    assert times_s == pytest.approx([start_s, start_s + 3], abs=0.3)


@pytest.mark.parametrize("rows", [0, 1, 2, 3, 11, 31])
@pytest.mark.parametrize("spoil", [lambda p: p, lambda p: p * np.nan, lambda p: p * 0, lambda p: p * 1e30])
def test_scraps_and_garbage_raise_nothing(rows, spoil):
    stream = LIMP.rows(slice(60, 60 + rows))
    stream = replace(stream, frame_stamps_s=stream.stamps_s, positions_m=spoil(stream.positions_m))
    assert not codes_of(Recording("scrap", (stream,)))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("odd/hip_centred.csv", "moving_origin"),
        ("odd/moving_sensor.csv", "moving_origin"),
        ("odd/panning_sensor.csv", "moving_origin"),
        ("odd/smoothed.csv", "smoothed"),
        ("odd/rate_5hz.csv", "low_rate"),
        ("odd/rate_7hz.csv", "low_rate"),
        ("odd/burst_stamps.csv", "uneven_stamps"),
        ("odd/mirrored.csv", "sides_swapped"),
        ("odd/backwards.csv", "backwards"),
        ("odd/freeze.csv", "pause"),
        ("exports/left_handed.trc", "sides_swapped"),
        ("exports/stairs.trc", "stairs"),
        ("exports/running.trc", "running"),
    ],
)
def test_real_odd_files_are_named_and_not_trusted(data, name, code):
    result = analyze(data / name)
    assert named(result) == {code}
    assert result.verdict == ("bad" if code in ("backwards", "stairs", "running") else "caution")


@pytest.mark.parametrize("folder", ["one-kinect", "video", "tug", "optotrak"])
def test_real_ordinary_walks_are_not(data, folder):
    for path in sorted((data / folder).glob("*.csv"))[::8]:
        assert not codes_of(read_recording(path)), path.name
