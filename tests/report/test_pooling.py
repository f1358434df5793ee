import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core_pkg.errors import ConfigError
from report_pkg.change import pool, render_pooled


def test_walks_that_differ_get_students_interval(walks):
    contents = walks(5)
    cadences = [content["people"][0]["summary"]["cadence_steps_min"] for content in contents]
    summary = pool(contents).summary
    assert summary["cadence_steps_min"] == approx(np.mean(cadences))
    expected = stats.ttest_1samp(cadences, 0).confidence_interval()
    assert summary["ci95"]["cadence_steps_min"] == approx(list(expected), abs=0.01)
    assert (summary["used_steps"], summary["left"]["used_steps"], summary["stance_s"]) == (40, 20, None)


def test_one_walk_keeps_its_own_intervals(walks):
    (content,) = walks(1)
    pooled, own = pool([content]), content["people"][0]["summary"]["ci95"]
    assert pooled.summary["ci95"]["speed_m_s"] == approx(own["speed_m_s"], abs=1e-4)
    assert [finding.code for finding in pooled.findings] == ["too_few_walks"]


def test_walks_that_agree_by_chance_are_no_surer_than_their_steps(walks):
    contents = walks(3)
    for content in contents:
        content["people"][0]["summary"]["cadence_steps_min"] = 110.0
    assert pool(contents).precision["cadence_steps_min"].reached > 0.5


def test_the_advised_number_of_walks_reaches_the_precision(walks):
    contents = walks(6)
    sd = np.std([content["people"][0]["summary"]["cadence_steps_min"] for content in contents], ddof=1)
    needed = next(n for n in range(6, 99) if stats.t.ppf(0.975, n - 1) * sd / n**0.5 <= 1.5)
    advice = pool(contents, {"cadence_steps_min": 1.5}).advice
    assert advice == f"About {needed - 6} more walks would give cadence to ±1.5 steps/min."
    assert pool(walks(4), {"speed_m_s": 1}).precision["speed_m_s"].more_walks == 0
    assert pool(walks(4), {"speed_m_s": 1e-5}).precision["speed_m_s"].more_walks is None


@pytest.mark.parametrize("precision", [{"sped_m_s": 1}, {"speed_m_s": 0}, {"speed_m_s": float("nan")}])
def test_a_senseless_precision_is_refused(precision):
    with pytest.raises(ConfigError, match="speed_m_s"):
        pool([], precision)


def test_unlike_walks_are_warned_of(walks):
    contents = walks(3)
    contents[0] |= {"subject": {"code": "a"}}
    del contents[0]["people"][0]["summary"]["ci95"]
    contents[1] |= {"subject": {"code": "b"}}
    contents[2]["people"][0]["protocol"] = {"name": "10mwt", "pace": "maximum"}
    assert [finding.code for finding in pool(contents).findings] == ["unlike_walks"] * 3


def test_the_command(walks, saved, run, tmp_path):
    status, found, _ = run("pool", *saved(walks(4)), "--precision", "Speed_m_s=0,03", "--out", tmp_path)
    assert (status, found["precision"]["speed_m_s"]["wanted"]) == (0, 0.03)
    assert found == json.loads((tmp_path / "pool.json").read_text())
    assert found["advice"] in (tmp_path / "pool.html").read_text(encoding="utf-8")
    assert "No usable walk" in render_pooled(pool([]))
