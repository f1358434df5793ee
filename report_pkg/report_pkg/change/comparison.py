"""Two groups of one person's walks, side by side."""

from __future__ import annotations

from collections.abc import Iterable
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from report_pkg.change.measures import MEASURES, Content, Walks, entropy_doubts, gather, method_doubts
from report_pkg.change.permutation import adjusted_p, smallest_p
from report_pkg.numerics import FORMAT, for_json, present, t_reach, undefined_is_nan

ALPHA = 0.05
_UNEVEN_RATIO = 1.5


def compare(before: Iterable[Content], after: Iterable[Content], alpha: float = ALPHA) -> dict[str, Any]:
    """`changed` needs a measure that differs beyond chance, and by at least its smallest change."""
    if not 0.001 <= alpha <= 0.5:
        raise ConfigError(f"alpha is {alpha:g}, and must be from 0.001 to 0.5")
    a, b = groups = gather(before), gather(after)
    counts = len(a.sources), len(b.sources)
    enough = min(counts) > 1 and smallest_p(*counts) <= alpha
    notes, unequal = entropy_doubts(groups)
    with undefined_is_nan():
        measures = _measures(a, b)
    for name, found in measures.items():
        counts_here = abs(found["difference"]) >= MEASURES[name].least and not (unequal and "entropy" in name)
        found["changed"] = bool(enough and counts_here and found["p_adjusted"] <= alpha)
    needed = next(n for n in range(2, 20) if smallest_p(n, n) <= alpha)
    few = f"too few walks to tell: {counts[0]} and {counts[1]} are usable; record {needed} or more of each"
    changed = any(found["changed"] for found in measures.values())
    if changed and max(counts) > _UNEVEN_RATIO * min(counts):
        notes.append("the groups differ in size, so a wider spread in the smaller one can pass for a change")
    result = {
        "format": FORMAT,
        "changed": changed,
        "verdict": "changed" if changed else "no change shown" if enough else "too few walks",
        "p_value": min(present([found["p_adjusted"] for found in measures.values()]), default=nan),
        "alpha": alpha,
        "before": a.sources,
        "after": b.sources,
        "measures": measures,
        "failed": a.failed + b.failed,
        "warnings": [*[few] * (not enough), *method_doubts(groups), *a.warnings, *b.warnings, *notes],
    }
    return dict(for_json(result))


def _measures(a: Walks, b: Walks) -> dict[str, dict[str, Any]]:
    fewest = np.minimum(np.isfinite(a.values).sum(axis=0), np.isfinite(b.values).sum(axis=0))
    p, tested = np.full(len(MEASURES), nan), fewest > 1
    if tested.any():
        p[tested] = adjusted_p(a.values[:, tested], b.values[:, tested])
    return {
        name: {**_effect(present(a.values[:, i]), present(b.values[:, i])), "p_adjusted": p[i]}
        for i, name in enumerate(MEASURES)
        if fewest[i]
    }


def _effect(a: Floats, b: Floats) -> dict[str, Any]:
    """After minus before, with Welch's interval, and Hedges' g with its normal-theory interval."""
    n, variances = np.array([len(a), len(b)]), np.array([a.var(ddof=1), b.var(ddof=1)])
    difference, errors, degrees = b.mean() - a.mean(), variances / n, n.sum() - 2
    reach = t_reach(errors.sum() ** 2 / (errors**2 / (n - 1)).sum()) * np.sqrt(errors.sum())
    g = difference / np.sqrt((n - 1) @ variances / degrees) * (1 - 3 / (4 * degrees - 1))
    g_reach = 1.96 * np.sqrt((1 / n).sum() + g**2 / (2 * n.sum()))
    return {
        "before": {"mean": a.mean(), "sd": np.sqrt(variances[0]), "values": a},
        "after": {"mean": b.mean(), "sd": np.sqrt(variances[1]), "values": b},
        "difference": difference,
        "difference_ci": [difference - reach, difference + reach],
        "hedges_g": g,
        "hedges_g_ci": [g - g_reach, g + g_reach],
    }
