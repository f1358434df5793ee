"""One person's gait over visits, on control charts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from core_pkg.signals import mean_present
from report_pkg.change.measures import MEASURES, Content, entropy_doubts, gather, method_doubts
from report_pkg.numerics import FORMAT, for_json, present, t_reach, undefined_is_nan

SPEED_CHANGE_M_S = 0.05
BASELINE_VISITS = 3
_SETTLED_VISITS = 8


def trend(visits: Mapping[str, Iterable[Content]], baseline: int | None = None) -> dict[str, Any]:
    """Visits are in order of time. The first `baseline` of them set the limits: by default half, up to 3."""
    gathered = {name: gather(walks) for name, walks in visits.items()}
    usable = {name: walks for name, walks in gathered.items() if walks.sources}
    groups = list(usable.values())
    if baseline is not None and not 1 <= baseline <= len(groups):
        raise ConfigError(f"the baseline is {baseline} visits, but {len(groups)} have usable walks")
    baseline = baseline or min(max(len(groups) // 2, 1), BASELINE_VISITS)
    notes, unequal = entropy_doubts(groups)
    with undefined_is_nan():
        series = {name: [present(group.values[:, i]) for group in groups] for i, name in enumerate(MEASURES)}
        charts = {
            name: _chart(values, baseline, nan if unequal and "entropy" in name else MEASURES[name].least)
            for name, values in series.items()
            if any(map(len, values))
        }
    speeds = np.array([mean_present(values, axis=0) for values in series["speed_m_s"]])
    rows = [
        {"name": name, "walks": usable[name].sources, **_speed(speeds, i, baseline)}
        | {"outside_limits": [key for key, chart in charts.items() if chart["outside"][i]]}
        for i, name in enumerate(usable)
    ]
    warnings = [
        f"visit {name} has no usable walk and was left out" for name in gathered if name not in usable
    ]
    warnings += [*method_doubts(groups), *(w for group in groups for w in group.warnings), *notes]
    result = {"format": FORMAT, "baseline_visits": baseline, "provisional": baseline < _SETTLED_VISITS}
    failed = [failure for walks in gathered.values() for failure in walks.failed]
    return dict(
        for_json({**result, "visits": rows, "charts": charts, "failed": failed, "warnings": warnings})
    )


def _speed(speeds: Floats, index: int, baseline: int) -> dict[str, Any]:
    since_last = speeds[index] - speeds[index - 1] if index else nan
    since_baseline = speeds[index] - speeds[:baseline].mean() if index >= baseline else nan
    return {
        "speed_m_s": speeds[index],
        "speed_change_m_s": since_last,
        "speed_from_baseline_m_s": since_baseline,
        "speed_changed": any(round(abs(c), 9) > SPEED_CHANGE_M_S for c in (since_last, since_baseline)),
    }


def _chart(visits: Sequence[Floats], baseline: int, least: float) -> dict[str, Any]:
    """A Shewhart chart of visit means, widened for how little is known of the centre and the spread."""
    means, counts = (
        np.array([values.mean() for values in visits]),
        np.array([len(values) for values in visits]),
    )
    base, base_counts = present(means[:baseline]), counts[:baseline][counts[:baseline] > 0]
    degrees = np.maximum(counts - 1, 0).sum()
    within = np.divide(sum(((values - values.mean()) ** 2).sum() for values in visits), degrees)
    between = base.var(ddof=1) - np.nan_to_num(within) * np.mean(1 / base_counts)
    between = np.fmax(between, 0) if degrees else between
    of_centre = (between + np.nan_to_num(within) * np.mean(1 / base_counts)) / len(base)
    sigma = np.sqrt(between + np.nan_to_num(within) / counts + of_centre)
    reach = np.maximum(3 * t_reach(degrees + len(base) - 1) / 1.96 * sigma, least)
    centre = base.mean()
    outside = (abs(means - centre) > reach) & (np.arange(len(visits)) >= baseline)
    limits = {"centre": centre, "low": centre - reach, "high": centre + reach}
    return {"means": means, **limits, "outside": outside, "values": list(visits)}
