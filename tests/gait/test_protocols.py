import numpy as np
import pytest

from core_pkg import joints, plugins
from core_pkg.errors import InputError, PluginError
from core_pkg.skeletons import Track
from gait_pkg.protocols import Attempt, load_test
from gait_pkg.protocols.trials import mean_of_trials


def gliding(knots_s, x_m, z_m):
    times_s = np.arange(0, knots_s[-1], 1 / 30)
    path_m = np.column_stack(
        [np.interp(times_s, knots_s, x_m), 0 * times_s, np.interp(times_s, knots_s, z_m)]
    )
    positions_m = np.repeat(path_m[:, None], joints.COUNT, axis=1)
    positions_m[:, [joints.ANKLE_LEFT, joints.ANKLE_RIGHT], 2] = 0.08
    return Track(1, times_s, positions_m, np.ones(positions_m.shape[:2]))


@pytest.mark.parametrize(("cue_s", "marked", "time_s"), [(1.5, True, 10.5), (None, False, 10.0)])
def test_time_runs_from_the_cue_or_the_first_movement(cue_s, marked, time_s):
    result = load_test("10mwt", {}).measure(Attempt(gliding([0, 2, 13], [0, 0, 11], [1] * 3), cue_s, marked))
    assert result["time_s"] == pytest.approx(time_s, abs=0.15)
    assert any("no cue" in warning for warning in result["warnings"]) == (cue_s is None)


def test_up_and_go_has_its_phases():
    track = gliding([0, 1, 2, 5, 8, 9, 10], [0, 0, 0.3, 3.3, 0.3, 0, 0], [0.5, 0.5, 1, 1, 1, 0.5, 0.5])
    result = load_test("tug", {}).measure(Attempt(track, 1.0))
    assert list(result["phases"].values()) == pytest.approx([0.85, 2.75, 0.8, 2.75, 0.8], abs=0.15)


@pytest.mark.parametrize("name", plugins.installed("protocols"))
def test_a_walk_that_stops_short_has_no_time(name):
    result = load_test(name, {}).measure(Attempt(gliding([0, 2, 11], [0, 0, 9], [1] * 3), 1.5))
    assert (result["name"], result["complete"], result["time_s"]) == (name, False, None)


def test_bad_settings_are_refused():
    with pytest.raises(PluginError, match="distance_m"):
        load_test("10mwt", {"distance_m": -1})


def test_the_mean_needs_two_valid_trials():
    trials = [{"name": "10mwt", "complete": True, "time_s": time_s, "warnings": []} for time_s in (6.0, 8.0)]
    invalid = trials[0] | {"valid": False}
    assert mean_of_trials([*trials, invalid])["time_s"] == 7
    with pytest.raises(InputError, match="needs two"):
        mean_of_trials([trials[0], invalid, None])
