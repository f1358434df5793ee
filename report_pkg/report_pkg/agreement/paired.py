"""Every agreement statistic of two paired series."""

from __future__ import annotations

from collections.abc import Sequence
from math import nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.errors import ConfigError
from core_pkg.signals import mean_present
from report_pkg.agreement.coefficients import MAX_BOOTSTRAP_PAIRS, concordance, correlations, icc
from report_pkg.agreement.repeated import (
    LIMIT_SDS,
    group_means,
    limits,
    repeated_measures,
    replicate_variance,
)
from report_pkg.numerics import FORMAT, for_json, t_reach, undefined_is_nan

FEW_PAIRS = 10
Labels = Sequence[object] | None


def agree(
    a: ArrayLike,
    b: ArrayLike,
    subjects: Labels = None,
    occasions: Labels = None,
    names: Sequence[str] = ("A", "B"),
) -> dict[str, Any]:
    """A and B are [row], or [row, replicate] for repeated readings of one value. NaN is missing."""
    readings = [np.atleast_2d(np.asarray(values, float).T).T for values in (a, b)]
    if len({len(values) for values in (*readings, subjects, occasions) if values is not None}) > 1:
        raise ConfigError("the series to compare differ in length")
    with undefined_is_nan():
        x, y = (mean_present(values, axis=1) for values in readings)
        keep = np.isfinite(x) & np.isfinite(y)
        if not keep.any():
            raise ConfigError(f"no row has a number for both {names[0]} and {names[1]}")
        x, y = x[keep], y[keep]
        result = statistics(x, y, sum(replicate_variance(values[keep]) for values in readings))
        if subjects is not None:
            people = _numbered(subjects, keep)
            visits = np.zeros_like(people) if occasions is None else _numbered(occasions, keep)
            result["repeated"] = repeated_measures(x, y, people, visits)
            result["per_subject"] = statistics(group_means(x, people), group_means(y, people))
        head = {"format": FORMAT, "names": list(names), "dropped": int((~keep).sum())}
        return dict(for_json({**head, **result, "warnings": _warnings(x, y, keep, subjects is not None)}))


def statistics(a: Floats, b: Floats, extra_variance: float = 0.0) -> dict[str, Any]:
    """Of one or more complete pairs, taken as independent."""
    difference, n, mean = a - b, len(a), abs(np.mean([a, b]))
    bias, scatter = float(difference.mean()), float(difference.std(ddof=1)) if n > 1 else nan
    sd, ends = float(np.sqrt(scatter**2 + extra_variance)), t_reach(n - 1) * np.array([-1, 1])
    found = limits(bias, sd)
    limit_error = nan if extra_variance else sd * np.sqrt(1 / n + LIMIT_SDS**2 / (2 * max(n - 1, 1)))
    return {
        "n": n,
        "mean_a": a.mean(),
        "mean_b": b.mean(),
        **found,
        "bias_ci": bias + ends * scatter / np.sqrt(n),
        **{f"{name}_ci": found[name] + ends * limit_error for name in ("loa_low", "loa_high")},
        "rpc": LIMIT_SDS * sd,
        "cv_percent": 100 * sd / mean,
        "percentage_error": 200 * sd / mean,
        **icc(np.column_stack([a, b])),
        **concordance(a, b),
        **correlations(a, b),
        "pairs": np.column_stack([a, b]),
    }


def _numbered(labels: Sequence[object], keep: Bools) -> Ints:
    return np.unique(np.array([str(label) for label in labels])[keep], return_inverse=True)[1]


def _warnings(a: Floats, b: Floats, keep: Bools, repeated: bool) -> list[str]:
    checks = {
        f"{(~keep).sum()} of {len(keep)} rows lack a value and were left out": not keep.all(),
        f"only {len(a)} pairs, so the limits and coefficients are very uncertain": len(a) < FEW_PAIRS,
        "a series does not vary, so correlations are undefined": len(a) > 1 and not np.ptp(a) * np.ptp(b),
        f"Spearman has no interval past {MAX_BOOTSTRAP_PAIRS} pairs": len(a) > MAX_BOOTSTRAP_PAIRS,
        "subjects repeat, so the intervals over all pairs are too narrow; quote the repeated-measures "
        "or per-subject figures": repeated,
    }
    return [text for text, holds in checks.items() if holds]
