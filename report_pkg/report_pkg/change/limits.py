"""Control limits for the means of visits, which allow for being estimated from a short baseline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import numpy as np

from core_pkg.arrays import Bools, Floats
from report_pkg.numerics import t_reach

FALSE_ALARM_RATE = 0.0027  # Per point: that of Shewhart's three sigma.
MIN_BASELINE_VISITS = 3  # Two would put the limits 290 SDs out.


@dataclass(frozen=True, eq=False)
class Chart:
    """The arrays are [visit]. NaN limits raise no alarm."""

    means: Floats
    centre: float
    low: Floats
    high: Floats
    outside: Bools


def chart_of(visits: Sequence[Floats], baseline: int, least: float) -> Chart:
    """From each visit's walks. The limits lie at least `least` from the centre."""
    means = np.array([values.mean() for values in visits])
    counts = np.array([len(values) or nan for values in visits], float)
    later = np.arange(len(visits)) >= baseline
    in_baseline = np.isfinite(means) & ~later
    centre = float(means[in_baseline].mean())
    reach = np.full(len(visits), nan)
    if in_baseline.sum() >= MIN_BASELINE_VISITS:
        reach = np.maximum(_reach(visits, means[in_baseline], counts[in_baseline], counts), least)
    return Chart(means, centre, centre - reach, centre + reach, later & (abs(means - centre) > reach))


def _reach(visits: Sequence[Floats], base_means: Floats, base_counts: Floats, counts: Floats) -> Floats:
    """[visit] Half the prediction interval of a visit's mean.

    Only the baseline's means show how a person varies between days. So their number sets the degrees of
    freedom, however many walks each one has.
    """
    base_visits = len(base_means)
    walk_degrees = float(np.nansum(counts - 1))
    squares = sum(((values - values.mean()) ** 2).sum() for values in visits)
    walk_variance = squares / walk_degrees if walk_degrees else 0.0
    in_base_mean = walk_variance * np.mean(1 / base_counts)  # What the walks' scatter leaves in a mean.
    in_this_mean = walk_variance / counts

    for_fewer_walks = np.maximum(in_this_mean - in_base_mean, 0)
    variance = base_means.var(ddof=1) * (1 + 1 / base_visits) + for_fewer_walks
    by_visits = t_reach(base_visits - 1, FALSE_ALARM_RATE) * np.sqrt(variance)
    # The baseline's means may agree by chance, more closely than their walks allow.
    degrees = walk_degrees + base_visits - 1
    by_walks = t_reach(degrees, FALSE_ALARM_RATE) * np.sqrt(in_this_mean + in_base_mean / base_visits)
    return np.asarray(np.maximum(by_visits, by_walks))
