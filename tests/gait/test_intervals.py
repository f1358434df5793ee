from dataclasses import replace
from math import isnan, nan

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from gait_pkg.precision.student import t_quantile
from gait_pkg.results import SIDES, Step
from gait_pkg.summary import asymmetry_shown, summarise, with_figures, without_asymmetry


def steps_of(rng, count, own_s=0.02, noise_s=0.0, limp_s=0.0):
    """Each strike is seen with an error of its own, which one step gains and the next one loses."""
    true_s = 0.55 + limp_s * (-1) ** np.arange(count + 1) + rng.normal(0, own_s, count + 1)
    strikes_s = np.cumsum(true_s) + rng.normal(0, noise_s, count + 1)
    return [
        Step(
            strikes_s[i],
            SIDES[i % 2],
            length_m=rng.normal(0.65, 0.02),
            duration_s=strikes_s[i] - strikes_s[i - 1],
            stride_time_s=strikes_s[i] - strikes_s[i - 2] if i > 1 else nan,
            duration_sd_s=noise_s * 2**0.5,
        )
        for i in range(1, count + 1)
    ]


def test_t_is_scipys():
    degrees = [*range(1, 40), 1000]
    assert list(map(t_quantile, degrees)) == approx(stats.t.ppf(0.975, degrees), abs=1e-3)


@pytest.mark.parametrize("count", [4, 30])
@pytest.mark.parametrize("noise_s", [0, 0.02])
def test_intervals_hold_the_truth_whether_the_walker_or_the_sensor_varies(count, noise_s):
    rng, held = np.random.default_rng(0), []
    for _ in range(300):
        found = summarise(steps_of(rng, count, noise_s=noise_s, limp_s=0.055))["ci95"]
        pairs = [
            (found["step_time_s"], 0.55),
            (found["stride_time_s"], 1.1),
            (found["speed_m_s"], 0.65 / 0.55),
            (found["left"]["step_time_s"], 0.605),
            (found["asymmetry_percent"]["step_time_s"], 20),
        ]
        held.append([low <= truth <= high for (low, high), truth in pairs])
    shares = np.mean(held, axis=0)
    assert shares.min() > 0.9
    # Four steps make too few strides to show their scatter, so that interval errs on the wide side.
    assert np.delete(shares, [1] if count == 4 else []).max() < 0.99


def test_a_limp_is_shown_and_an_even_gait_is_not():
    even, limping = (summarise(steps_of(np.random.default_rng(1), 12, limp_s=s)) for s in (0, 0.05))
    assert [asymmetry_shown(summary, "step_time_s") for summary in (even, limping)] == [False, True]
    withheld = without_asymmetry(limping, ["step_time_s"])
    assert isnan(withheld["asymmetry_percent"]["step_time_s"])
    assert not asymmetry_shown(withheld, "step_time_s")
    assert not asymmetry_shown({"asymmetry_percent": {"step_time_s": 20}}, "step_time_s")


def test_a_view_from_one_side_can_make_a_slight_limp():
    steps = steps_of(np.random.default_rng(1), 60, own_s=0.01, limp_s=0.008)
    shown = [asymmetry_shown(summarise(steps, foot_hidden=flag), "step_time_s") for flag in (False, True)]
    assert shown == [True, False]


def test_a_belts_speed_makes_lengths_less_sure_and_leaves_times_alone():
    steps = steps_of(np.random.default_rng(1), 100)
    ground, belt = (summarise(steps, on_belt=flag)["ci95"] for flag in (False, True))
    assert np.ptp(belt["speed_m_s"]) > 1.03 * np.ptp(ground["speed_m_s"])
    assert belt["step_time_s"] == ground["step_time_s"]


def test_three_steps_have_intervals_and_fewer_have_wider_ones():
    steps = steps_of(np.random.default_rng(0), 3, own_s=0.1)
    found = summarise(steps)["ci95"]
    assert found["speed_m_s"][0] >= 0 and found["asymmetry_percent"]["stride_time_s"]
    assert found["stance_s"] is None
    even = steps_of(np.random.default_rng(0), 8)
    widths_s = [np.ptp(summarise(even[:count])["ci95"]["step_time_s"]) for count in (1, 2, 8)]
    assert widths_s[0] > widths_s[1] > 3 * widths_s[2]


def test_steps_without_sides_have_intervals_for_the_means_alone():
    steps = [replace(step, side="") for step in steps_of(np.random.default_rng(0), 6)]
    found = summarise(steps)["ci95"]
    assert found["step_time_s"] and not any([*found["left"].values(), *found["asymmetry_percent"].values()])


def test_an_interval_holds_a_published_methods_own_figure():
    summary = summarise(steps_of(np.random.default_rng(0), 12))
    low, high = with_figures(summary, {"step_length_m": 0.8})["ci95"]["step_length_m"]
    assert low == summary["ci95"]["step_length_m"][0] and high > 0.8


def test_noise_is_taken_out_of_the_sd_of_lengths():
    rng = np.random.default_rng(0)
    seen_m = np.diff(np.cumsum(rng.normal(0.65, 0.02, 2001)) + rng.normal(0, 0.008, 2001))
    steps = [Step(i, SIDES[i % 2], length_m=m, length_sd_m=0.008 * 2**0.5) for i, m in enumerate(seen_m)]
    assert seen_m.std() > 0.022 > summarise(steps)["sd"]["step_length_m"] > 0.02


def test_a_drifting_pace_widens_the_interval():
    steps = steps_of(np.random.default_rng(0), 100)
    drifting = [
        replace(step, length_m=m) for step, m in zip(steps, sorted(s.length_m for s in steps), strict=True)
    ]
    even, wide = (np.ptp(summarise(some)["ci95"]["step_length_m"]) for some in (steps, drifting))
    assert wide > 1.15 * even


def test_a_crossover_step_counts_as_negative():
    widths_m = [0.1, 0.1, -0.05, -0.05]
    steps = [Step(i, SIDES[i % 2], width_m=abs(w), signed_width_m=w) for i, w in enumerate(widths_m)]
    summary = summarise(steps)
    assert [summary["step_width_m"], summary["sd"]["step_width_m"]] == approx([0.025, 0.15 / 2**0.5])
