"""Differences between groups of people, tested as by Dubois 2018."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from report_pkg.drawing import box_plot, image
from report_pkg.numerics import FORMAT, for_json, present, undefined_is_nan
from report_pkg.page import Block, Picture, Table, Verdict, number, p_value, render_page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_GROUPS = 20
ALPHA = 0.05


def compare_groups(measures: Mapping[str, Mapping[str, ArrayLike]]) -> dict[str, Any]:
    """Per measure and group, one value per person. NaN is missing."""
    with undefined_is_nan():
        tests = {name: _test(name, groups) for name, groups in measures.items()}
    for test in tests.values():
        test["p_adjusted"] = np.minimum(test["kruskal_p"] * len(tests), 1)
    warnings = [
        f"{name}: {group} has {len(values)} usable values of {np.size(given)}"
        for name, groups in measures.items()
        for group, given in groups.items()
        if len(values := present(given)) < max(np.size(given), 5)
    ]
    return dict(for_json({"format": FORMAT, "measures": tests, "warnings": warnings}))


def _test(name: str, given: Mapping[str, ArrayLike]) -> dict[str, Any]:
    from scipy import stats

    groups = {group: values for group in given if len(values := present(given[group]))}
    if not 2 <= len(groups) <= MAX_GROUPS:
        raise ConfigError(f"{name} has values in {len(groups)} groups; 2 to {MAX_GROUPS} can be compared")
    varies = np.ptp(np.concatenate(list(groups.values()))) > 0
    h, p = stats.kruskal(*groups.values()) if varies else (nan, nan)
    return {
        "groups": {group: _describe(values) for group, values in groups.items()},
        "levene_p": stats.levene(*groups.values()).pvalue if varies else nan,
        "kruskal_h": h,
        "kruskal_p": p,
        "post_hoc": _dunn(groups),
    }


def _describe(values: Floats) -> dict[str, Any]:
    from scipy.stats import shapiro

    normal_p = shapiro(values).pvalue if len(values) > 2 and np.ptp(values) > 0 else nan
    figures = {"mean": values.mean(), "sd": values.std(ddof=1), "median": np.median(values)}
    return {"n": len(values), **figures, "shapiro_p": normal_p, "values": values}


def _dunn(groups: Mapping[str, Floats]) -> list[dict[str, Any]]:
    from scipy import stats

    ranks = stats.rankdata(np.concatenate(list(groups.values())))
    ends = np.cumsum([len(values) for values in groups.values()])
    ranked, pairs = dict(zip(groups, np.split(ranks, ends[:-1]), strict=True)), list(combinations(groups, 2))
    tests = []
    for a, b in pairs:
        error = np.sqrt(ranks.var(ddof=1) * (1 / len(ranked[a]) + 1 / len(ranked[b])))  # It allows for ties.
        z = (ranked[a].mean() - ranked[b].mean()) / error
        tests.append(
            {"a": a, "b": b, "z": z, "p_adjusted": np.minimum(2 * stats.norm.sf(abs(z)) * len(pairs), 1)}
        )
    return tests


def verdict(result: Mapping[str, Any]) -> Verdict:
    p_values = {name: test["p_adjusted"] for name, test in result["measures"].items()}
    differing = ", ".join(name for name, p in p_values.items() if p is not None and p < ALPHA)
    headline = (
        f"The groups differ in {differing}" if differing else "No difference between the groups was shown"
    )
    note = "Each value counts as another person. Average a person's walks first, or give --subject."
    return Verdict("neutral", headline, result["warnings"], [note])


def tables(result: Mapping[str, Any]) -> list[Table]:
    return [table for name, test in result["measures"].items() for table in _tables(name, test)]


def _tables(name: str, test: Mapping[str, Any]) -> list[Table]:
    rows = [
        [
            group,
            one["n"],
            *(number(one[key], ".4g") for key in ("mean", "sd", "median")),
            p_value(one["shapiro_p"]),
        ]
        for group, one in test["groups"].items()
    ]
    note = f"Kruskal-Wallis H {number(test['kruskal_h'])}, p {p_value(test['kruskal_p'])}; adjusted for the "
    note += f"number of measures, p {p_value(test['p_adjusted'])}. Levene p {p_value(test['levene_p'])}."
    pairs = [
        [f"{t['a']} against {t['b']}", number(t["z"]), p_value(t["p_adjusted"])] for t in test["post_hoc"]
    ]
    return [
        Table(name, ["Group", "n", "Mean", "SD", "Median", "Shapiro-Wilk p"], rows, note),
        Table(f"{name}: Dunn's post-hoc tests", ["Pair", "z", "p, Bonferroni"], pairs),
    ]


def render(result: Mapping[str, Any]) -> str:
    measures = list(result["measures"].items())[:12]
    columns = min(len(measures), 3)
    rows = -(-len(measures) // columns)

    def draw(figure: Figure) -> None:
        for place, (name, test) in enumerate(measures, 1):
            groups = {group: one["values"] for group, one in test["groups"].items()}
            box_plot(figure.add_subplot(rows, columns, place), name, groups)

    blocks: list[Block] = [Picture("Box plots", image(draw, 2.6 * rows)), *tables(result)]
    return render_page("Groups", result.get("source", ""), verdict(result), [], blocks)
