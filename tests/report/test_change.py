import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from report_pkg.change import compare, render_comparison, render_trend, trend
from report_pkg.change.limits import chart_of
from report_pkg.change.permutation import adjusted_p, permutation_p
from walkway_pkg.saved_walks import load_walks


def test_one_measure_is_scipys_permutation_test():
    a, b = np.random.default_rng(0).normal(size=(2, 5, 1))
    theirs = stats.permutation_test((a[:, 0], b[:, 0]), lambda x, y: x.mean() - y.mean()).pvalue
    assert permutation_p(a, b) == approx([theirs])


def test_false_alarms_stay_at_alpha_over_many_measures():
    trials = np.random.default_rng(0).standard_t(3, size=(1000, 11, 20))
    assert 0.03 < np.mean([permutation_p(walks[:5], walks[5:]).min() <= 0.05 for walks in trials]) < 0.065


def test_shorter_steps_are_found_and_named(walks):
    found = compare(walks(5), walks(5, length_m=0.5))
    length = found["measures"]["step_length_m"]
    assert found["changed"] and length["changed"] and not found["measures"]["step_width_m"]["changed"]
    welch = stats.ttest_ind(length["after"]["values"], length["before"]["values"], equal_var=False)
    assert length["difference_ci"] == approx(list(welch.confidence_interval()))
    assert all(text in render_comparison(found) for text in ("Changed", "Star glyphs", "Box plots"))


@pytest.mark.parametrize("counts", [(0, 0), (1, 1), (3, 3), (1, 30)])
def test_too_few_walks_are_said_to_be(walks, counts):
    found = compare(walks(counts[0]), walks(counts[1], length_m=0.3))
    json.dumps(found, allow_nan=False)
    assert (found["changed"], found["verdict"]) == (False, "too few walks")


@pytest.mark.parametrize("before", [5, 8])
def test_a_wider_spread_does_not_pass_for_a_change(before):
    trials = np.random.default_rng(0).standard_t(4, size=(600, before + 4, 20))
    assert np.mean([adjusted_p(walks[:before], 2 * walks[before:]).min() <= 0.05 for walks in trials]) < 0.07


def test_copies_of_a_walk_count_once(walks):
    found = compare(walks(1) * 5, walks(1, length_m=0.6) * 5)
    assert (found["verdict"], len(found["failed"])) == ("too few walks", 8)


def test_entropy_counts_only_between_passes_of_like_length(walks):
    assert compare(walks(6), walks(6, entropy=1.5))["changed"]
    found = compare(walks(6), walks(6, entropy=1.5, samples=80))
    assert not found["changed"]
    assert ["short" in found["warnings"][0], "unequal" in found["warnings"][1]] == [True, True]


def test_trend_marks_the_visit_that_differs(walks):
    found = trend({**{f"v{i}": walks(6) for i in range(5)}, "<late>": walks(6, length_m=0.45), "void": []})
    assert [bool(visit["outside_limits"]) for visit in found["visits"]] == [False] * 5 + [True]
    assert found["visits"][-1]["speed_changed"] and "void" in found["warnings"][0]
    assert "&lt;late&gt;" in render_trend(found)


def test_the_baseline_ends_before_a_visit_that_differs(walks):
    visits = [*(walks(6) for _ in range(5)), *(walks(6, length_m=0.35) for _ in range(3))]
    found = trend({f"v{i}": visit for i, visit in enumerate(visits)})
    assert [bool(visit["outside_limits"]) for visit in found["visits"]].count(True) == 3


@pytest.mark.parametrize("baseline", [1, 2])
def test_too_little_baseline_is_said_and_raises_no_alarm(walks, baseline):
    found = trend({"a": walks(6), "b": walks(6), "c": walks(6, length_m=0.2)}, baseline)
    assert not any(visit["outside_limits"] for visit in found["visits"])
    assert found["findings"][0]["code"] == "short_baseline"


@pytest.mark.parametrize(("baseline", "later_walks"), [(3, 4), (8, 4), (8, 1)])
@pytest.mark.parametrize("day_sd", [0.3, 3])
def test_limits_keep_their_promise_when_days_differ(baseline, later_walks, day_sd):
    rng, chances = np.random.default_rng(0), []
    for _ in range(600):
        visits = [rng.normal(rng.normal(0, day_sd), 1, n) for n in [4] * baseline + [later_walks]]
        chart = chart_of(visits, baseline, least=0)
        chances.append([chart.low[-1], -chart.high[-1]])
    assert 2 * stats.norm.cdf(chances, scale=(day_sd**2 + 1 / later_walks) ** 0.5).mean() < 0.006


def test_speed_changes_above_5_cm_s_are_marked(walks):
    visits = {str(speed): walks(1) for speed in (1.0, 1.05, 1.06, 1.02, 0.96)}
    for speed, (walk,) in visits.items():
        walk["people"][0]["summary"]["speed_m_s"] = float(speed)
    found = trend(visits, baseline=1)
    assert [visit["speed_changed"] for visit in found["visits"]] == [False, False, True, False, True]
    assert "too little baseline for control limits" in render_trend(found)
    assert "Too few visits" in render_trend(trend({"void": []}))


def test_study_folders(walks, tmp_path, run):
    for visit, start_s, length_m in (("pre", 1, 0.65), ("post", 2, 0.45)):
        for number, content in enumerate(walks(6, length_m=length_m)):
            (trial := tmp_path / visit / f"trial-{number}").mkdir(parents=True)
            (trial / "result.json").write_text(json.dumps(content))
            decision = "kept" if number else "discarded"
            (trial / "trial.json").write_text(json.dumps({"start_s": start_s, "decision": decision}))
    (tmp_path / "post/trial-5/result.json").write_text('{"format": 1, "people": [3]}')
    status, found, errors = run("compare", "--before", tmp_path / "pre", "--after", tmp_path / "post")
    assert (status, found["changed"], len(found["before"]), len(found["after"])) == (1, True, 5, 4)
    assert "damaged" in errors and "discarded" in found["warnings"][0]
    assert [visit["name"] for visit in run("trend", tmp_path)[1]["visits"]] == ["pre", "post"]


def test_real_stiff_legged_walks_differ_and_normal_ones_do_not(data):
    paths = [
        [data / f"six-kinect/human3_{kind}{i + 1}" for i in range(n)]
        for kind, n in (("normal", 10), ("stiff_legged", 5))
    ]
    normal, stiff = load_walks(paths, workers=1)
    assert compare(normal[:5], stiff)["changed"]
    assert compare(normal[::2], normal[1::2])["verdict"] == "no change shown"
