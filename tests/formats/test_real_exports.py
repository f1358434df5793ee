import numpy as np
import pytest

import walkway

# Speed in m/s, cadence in steps/min and step length in m, from the heel or ankle markers.
WALKS = {
    "qualisys.tsv": (1.12, 109, 0.62),
    "opensim_treadmill.trc": (1.13, 97, 0.70),
    "davis.c3d": (1.31, 118, 0.66),
    "left_handed.trc": (1.18, 109, 0.66),
}
CODES = {
    "opensim_treadmill.trc": "stand_in",
    "davis.c3d": "unit_corrected",
    "left_handed.trc": "sides_swapped",
    "stairs.trc": "stairs",
    "running.trc": "running",
}


def figures(path):
    summary = walkway.analyze(path).people[0].summary
    return summary["speed_m_s"], summary["cadence_steps_min"], summary["step_length_m"]


@pytest.mark.parametrize("name", WALKS)
def test_a_lab_s_export_is_measured_with_default_options(data, name):
    assert figures(data / "exports" / name) == pytest.approx(WALKS[name], rel=0.05)


def test_a_nexus_export(data):
    """Its reference values include the step from standing, which our summary leaves out."""
    result = walkway.analyze(data / "exports" / "nexus.csv")
    steps = [(step["length_m"], step["duration_s"]) for step in result.steps if step["length_m"]]
    length_m, time_s = np.mean(steps, axis=0)
    assert (length_m / time_s, 60 / time_s, length_m) == pytest.approx((1.02, 102, 0.60), rel=0.03)
    assert result.verdict == "good"


@pytest.mark.parametrize("name", CODES)
def test_what_is_unusual_about_it_is_named(data, name):
    assert CODES[name] in [finding.code for finding in walkway.analyze(data / "exports" / name).findings]


def test_a_shared_header_gives_the_same_as_the_plain_file(data):
    expected = figures(data / "one-kinect" / "person01_1_normal.csv")
    assert figures(data / "exports" / "shared_header.csv") == pytest.approx(expected, rel=0.005)


def test_angles_are_refused_as_angles(data):
    with pytest.raises(walkway.WalkwayError, match=r"angles\.csv: it holds joint angles"):
        walkway.read(data / "exports" / "angles.csv")
