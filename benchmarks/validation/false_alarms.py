"""How often `compare` and `trend` report a change in simulated figures that have none."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from benchmarks.markdown import table
from report_pkg.change.limits import FALSE_ALARM_RATE, chart_of
from report_pkg.change.permutation import adjusted_p
from report_pkg.numerics import undefined_is_nan

COMPARISONS = 4000
MEASURES = 20
CHARTS = 4000
WALKS = 4
SHIFT_SDS = 6


def comparison_alarms(before: int, after: int, spread: float) -> float:
    rng = np.random.default_rng(0)
    walks = before + after
    trials = rng.standard_t(4, (COMPARISONS, walks, MEASURES)) + rng.normal(size=(COMPARISONS, walks, 1))
    return float(np.mean([adjusted_p(t[:before], spread * t[before:]).min() <= 0.05 for t in trials]))


def trend_alarms(baseline: int, day_sd: float) -> tuple[float, float]:
    """The chance that the next visit lies outside the limits: as it is, and shifted. Walks have an SD of 1."""
    rng = np.random.default_rng(baseline)
    shape = (CHARTS, baseline + 1)
    people = rng.normal(size=(*shape, WALKS)) + rng.normal(0, day_sd, (*shape, 1))
    with undefined_is_nan():
        charts = [chart_of(list(visits), baseline, least=0.0) for visits in people]
    # Given the limits, that chance is known exactly, which is far steadier than counting rare alarms.
    visit_sd = np.sqrt(day_sd**2 + 1 / WALKS)
    low, high = np.array([(chart.low[-1], chart.high[-1]) for chart in charts]).T / visit_sd
    false, true = (np.nan_to_num(ndtr(low - shift) + ndtr(shift - high)).mean() for shift in (0, SHIFT_SDS))
    return float(false), float(true)


def section() -> str:
    comparisons = [
        [f"{a} against {b}", *(f"{comparison_alarms(a, b, spread):.1%}" for spread in (1, 2))]
        for a, b in ((5, 5), (4, 8), (8, 4))
    ]
    trends = []
    for baseline in (1, 3, 5, 8):
        false, true = zip(*(trend_alarms(baseline, day_sd) for day_sd in (0, 1, 3)), strict=True)
        trends.append([baseline, *(f"{share:.2%}" for share in false), f"{true[1]:.0%}"])
    header = ["Baseline visits", "Days alike", "Days vary as walks do", "Three times as much", "Shift found"]
    return f"""## False alarms (simulated)

Both tables leave out the smallest changes, which remove further alarms. `compare`, at alpha 5 %, on {COMPARISONS} draws of
{MEASURES} correlated, heavy-tailed measures with equal means:

{table(["Walks", "Same spread", "Twice the spread after"], [*comparisons, ["Target", "7%", "7%"]])}

`trend`, per point, on {CHARTS} charts with {WALKS} normally distributed walks a visit. The limits promise {FALSE_ALARM_RATE:.2%}. The
last column is how often they find a true shift of {SHIFT_SDS} SDs of a visit's mean.

{table(header, trends)}
"""
