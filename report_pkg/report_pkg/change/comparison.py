"""Two groups of one person's walks, side by side."""

from __future__ import annotations

from collections.abc import Iterable
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from core_pkg.findings import Finding
from report_pkg.change.measures import MEASURES, Content
from report_pkg.change.permutation import adjusted_p, smallest_p, welch_degrees
from report_pkg.change.walks import entropy_doubts, gather, likeness_doubts
from report_pkg.numerics import FORMAT, for_json, present, t_reach, undefined_is_nan
from report_pkg.several.codes import TOO_FEW_WALKS
from report_pkg.several.left_out import told

ALPHA = 0.05


def compare(
    before: Iterable[Content], after: Iterable[Content], alpha: float = ALPHA, *, include_bad: bool = False
) -> dict[str, Any]:
    """`changed` needs a measure that differs beyond chance, and by at least its smallest change."""
    if not 0.001 <= alpha <= 0.5:
        raise ConfigError(f"alpha is {alpha:g}, and must be from 0.001 to 0.5")
    a, b = groups = [gather(contents, include_bad=include_bad) for contents in (before, after)]
    too_few = _too_few(len(a.usable), len(b.usable), alpha)
    notes, unequal_passes = entropy_doubts(groups)
    with undefined_is_nan():
        measures = _measures(a.values, b.values)
    for name, found in measures.items():
        comparable = not too_few and not (unequal_passes and MEASURES[name].is_entropy)
        large = abs(found["difference"]) >= MEASURES[name].least
        found["changed"] = bool(comparable and large and found["p_adjusted"] <= alpha)
    changed = any(found["changed"] for found in measures.values())
    findings = [*too_few, *likeness_doubts(groups), *a.findings, *b.findings, *notes]
    result = {
        "format": FORMAT,
        "changed": changed,
        "verdict": "too few walks" if too_few else "changed" if changed else "no change shown",
        "p_value": min(present([found["p_adjusted"] for found in measures.values()]), default=nan),
        "alpha": alpha,
        "before": a.sources,
        "after": b.sources,
        "measures": measures,
        **told(a.failed + b.failed, a.bad_trials + b.bad_trials, findings),
    }
    return dict(for_json(result))


def _too_few(before: int, after: int, alpha: float) -> list[Finding]:
    if min(before, after) > 1 and smallest_p(before, after) <= alpha:
        return []
    needed = next(n for n in range(2, 20) if smallest_p(n, n) <= alpha)
    text = f"too few walks to tell: {before} and {after} are usable; record {needed} or more of each"
    return [TOO_FEW_WALKS.found(text)]


def _measures(before: Floats, after: Floats) -> dict[str, dict[str, Any]]:
    """Of [walk, measure]."""
    fewest = np.minimum(np.isfinite(before).sum(axis=0), np.isfinite(after).sum(axis=0))
    tested = fewest > 1
    p = np.full(len(MEASURES), nan)
    if tested.any():
        p[tested] = adjusted_p(before[:, tested], after[:, tested])
    return {
        name: {**_effect(present(before[:, i]), present(after[:, i])), "p_adjusted": p[i]}
        for i, name in enumerate(MEASURES)
        if fewest[i]
    }


def _effect(a: Floats, b: Floats) -> dict[str, Any]:
    """After minus before, with Welch's interval, and Hedges' g with its normal-theory interval."""
    counts = np.array([len(a), len(b)], float)
    variances = np.array([a.var(ddof=1), b.var(ddof=1)])
    errors = variances / counts
    difference = b.mean() - a.mean()
    reach = t_reach(float(welch_degrees(errors, counts))) * np.sqrt(errors.sum())
    degrees = counts.sum() - 2
    pooled_sd = np.sqrt((counts - 1) @ variances / degrees)
    g = difference / pooled_sd * (1 - 3 / (4 * degrees - 1))
    g_reach = 1.96 * np.sqrt((1 / counts).sum() + g**2 / (2 * counts.sum()))
    return {
        "before": {"mean": a.mean(), "sd": np.sqrt(variances[0]), "values": a},
        "after": {"mean": b.mean(), "sd": np.sqrt(variances[1]), "values": b},
        "difference": difference,
        "difference_ci": [difference - reach, difference + reach],
        "hedges_g": g,
        "hedges_g_ci": [g - g_reach, g + g_reach],
    }
