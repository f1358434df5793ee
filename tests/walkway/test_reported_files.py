"""Real walks that were altered as users have reported, with the right figures of the unaltered ones."""

from dataclasses import replace
from math import isnan

import numpy as np
import pytest

from core_pkg import body
from formats_pkg.reading import read_recording
from walkway_pkg.cli import main
from walkway_pkg.pipeline import analyze

KEYS = ("speed_m_s", "cadence_steps_min", "step_length_m")


def codes(result):
    return [finding.code for finding in result.findings]


def figures(result):
    return [result.people[0].summary[key] for key in KEYS]


@pytest.mark.parametrize("name", ["flat_neutral.trc", "flat_zero.trc"])
def test_a_flat_side_view_gives_all_but_what_needs_depth(data, name):
    result = analyze(data / "reported" / name)
    person = result.people[0]
    assert "no_depth" in codes(result)
    assert figures(result) == pytest.approx([1.59, 126, 0.755], rel=0.02)
    assert isnan(person.summary["step_width_m"])
    assert all(isnan(step.width_m) for step in person.gait.steps)
    assert person.posture is None
    assert "knee_flexion_left_deg" in person.kinematics.angles_deg
    assert "hip_abduction_left_deg" not in person.kinematics.angles_deg
    assert isnan(person.kinematics.summary["margin_of_stability_side_m"])


@pytest.mark.parametrize("axis", range(3))
def test_a_flat_view_keeps_its_sides_whichever_way_its_axes_point(data, axis):
    recording = read_recording(data / "reported" / "flat_neutral.trc")
    (stream,) = recording.streams
    turned = replace(stream, positions_m=stream.positions_m * np.where(np.arange(3) == axis, -1, 1))
    plain, other = (analyze(replace(recording, streams=(one,))).people[0].summary for one in (stream, turned))
    assert other["left"]["step_time_s"] == pytest.approx(plain["left"]["step_time_s"], abs=0.003)


def test_a_giant_is_odd(data):
    result = analyze(data / "reported" / "too_large.csv")
    assert ("odd_body" in codes(result), result.verdict) == (True, "caution")


def test_legs_that_take_the_depth_of_the_wall_are_still_measured(data):
    result = analyze(data / "reported" / "depth_holes.csv")
    assert result.verdict == "good"
    assert figures(result) == pytest.approx([1.06, 99, 0.65], rel=0.02)


def test_a_slow_clock_is_a_note_and_a_slow_walker_is_not(data):
    result = analyze(data / "reported" / "slow_clock.csv")
    assert ("slow_clock" in codes(result), result.verdict) == (True, "good")
    assert "slow_clock" not in codes(analyze(data / "slow" / "walk_036.c3d"))


@pytest.mark.parametrize("start_s", [1.0, 1.15, 1.3])
@pytest.mark.parametrize("duration_s", [0.6, 1.0])
def test_a_short_run_over_ground_is_called_running_before_anything_else(data, start_s, duration_s):
    recording = read_recording(data / "exports" / "running.trc")
    stream = recording.streams[0].between(start_s, start_s + duration_s)
    upright_m = body.stand_upright(recording.streams[0]).apply(stream.positions_m)
    ahead = body.frontward(upright_m).mean(axis=0)
    over_ground_m = upright_m + 3.8 * stream.stamps_s[:, None, None] * np.append(ahead, 0)
    result = analyze(replace(recording, streams=(replace(stream, positions_m=over_ground_m),)))
    assert result.people[0].findings[0].code == "running"
    assert "moving_origin" not in codes(result)


def test_a_ground_that_is_not_understood_is_refused(data, capsys):
    assert main(["analyze", str(data / "odd" / "clean.csv"), "--ground", "fast"]) != 0
    assert "ground: expected auto, fixed, moving" in capsys.readouterr().err
