import numpy as np
import pytest

from core_pkg import joints as j
from core_pkg.pose import Pose
from core_pkg.skeletons import Track
from gait_pkg.posture import TILTS, analyze_posture, tilts_deg
from gait_pkg.posture.entropy import sample_entropy
from gait_pkg.results import Pass


def leaning(left_deg, yaw_deg=0):
    trunk_m = np.full((j.COUNT, 3), np.nan)
    trunk_m[[j.SPINE_BASE, j.HIP_LEFT, j.HIP_RIGHT]] = [0, 0, 1], [0, 0.1, 1], [0, -0.1, 1]
    trunk_m[[j.SPINE_SHOULDER, j.SHOULDER_LEFT, j.SHOULDER_RIGHT]] = [0, 0, 2], [0, 0.2, 2], [0, -0.2, 2]
    turned_m = trunk_m @ Pose.from_rpy_deg([0, 0, 0], [-left_deg, 0, yaw_deg]).rotation.T
    return Track(1, np.arange(300) / 30, np.tile(turned_m, (300, 1, 1)), np.ones((300, j.COUNT)))


@pytest.mark.parametrize("yaw_deg", [0, 70, 180])
def test_a_lean_to_the_left_is_positive_whichever_way_the_walker_faces(yaw_deg):
    assert tilts_deg(leaning(7, yaw_deg)) == pytest.approx(np.full((300, 3), 7))


def test_passes_have_directions_flags_and_warnings():
    posture = analyze_posture(leaning(-7), [Pass(0, 6, 1, {}), Pass(7, 9, 4, {})])
    assert [one["direction"] for one in posture["passes"]] == ["forward", "back"]
    assert all(posture["summary"][name]["over_5_deg"] for name in TILTS)
    assert [warning.split()[1] for warning in posture["warnings"]] == ["short", "unequal"]


def test_guessed_joints_give_no_tilt():
    track = leaning(3)
    track.quality[:, j.HIP_LEFT] = 0
    assert analyze_posture(track, [Pass(0, 9, 0, {})])["warnings"] == ["hip tilt was not measured"]


@pytest.mark.parametrize(("m", "expected"), [(1, 2.2248168592), (2, 2.1972245773), (3, 2.1552015876)])
def test_sample_entropy_matches_the_reference(data, m, expected):
    series = np.loadtxt(data / "statistics" / "sampentest.txt")
    assert sample_entropy(series, m) == pytest.approx(expected, abs=1e-9)


def test_an_hour_of_noise_with_gaps_has_the_entropy_of_theory():
    series = np.random.default_rng(0).normal(size=108_000)
    series[::50] = np.nan
    assert sample_entropy(series) == pytest.approx(2.185, abs=0.02)
