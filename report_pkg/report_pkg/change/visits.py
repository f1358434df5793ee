"""One person's gait over visits, on control charts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import nan
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from core_pkg.findings import Finding
from core_pkg.signals import mean_present
from report_pkg.change.limits import FALSE_ALARM_RATE, MIN_BASELINE_VISITS, chart_of
from report_pkg.change.measures import MEASURES, Content
from report_pkg.change.walks import Walks, entropy_doubts, gather, likeness_doubts
from report_pkg.numerics import FORMAT, for_json, present, undefined_is_nan
from report_pkg.several.codes import SHORT_BASELINE, TOO_FEW_WALKS
from report_pkg.several.left_out import told

SPEED_CHANGE_M_S = 0.05
SETTLED_VISITS = 8  # From here on the limits are within 5 SDs of the centre; with 3 visits they are at 22.


def trend(
    visits: Mapping[str, Iterable[Content]], baseline: int | None = None, *, include_bad: bool = False
) -> dict[str, Any]:
    """Visits are in order of time. The first `baseline` of them set the limits: by default up to 8."""
    gathered = {name: gather(walks, include_bad=include_bad) for name, walks in visits.items()}
    usable = {name: walks for name, walks in gathered.items() if walks.usable}
    groups = list(usable.values())
    if baseline is not None and not 1 <= baseline <= len(groups):
        raise ConfigError(f"the baseline is {baseline} visits, but {len(groups)} have usable walks")
    notes, unequal_passes = entropy_doubts(groups)
    with undefined_is_nan():
        baseline = baseline or _steady_start(groups, unequal_passes=unequal_passes)
        charts = _charts(groups, baseline, unequal_passes=unequal_passes)
    speeds = charts["speed_m_s"]["means"] if "speed_m_s" in charts else np.full(len(groups), nan)
    rows = [
        {
            "name": name,
            "walks": usable[name].sources,
            **_speed(speeds, index, baseline),
            "outside_limits": [key for key, chart in charts.items() if chart["outside"][index]],
        }
        for index, name in enumerate(usable)
    ]
    result = {
        "format": FORMAT,
        "baseline_visits": baseline,
        "provisional": baseline < SETTLED_VISITS,
        "false_alarm_rate": FALSE_ALARM_RATE,
        "visits": rows,
        "charts": charts,
        **told(
            [failure for walks in gathered.values() for failure in walks.failed],
            [trial for walks in gathered.values() for trial in walks.bad_trials],
            [*_doubts(gathered, baseline), *notes],
        ),
    }
    return dict(for_json(result))


def _steady_start(groups: Sequence[Walks], *, unequal_passes: bool) -> int:
    """How many visits make the baseline. Each joins it if it lies within the limits of those before it."""
    longest = max(min(len(groups) - 1, SETTLED_VISITS), 1)  # The latest visit stays outside, to be judged.
    for baseline in range(MIN_BASELINE_VISITS, longest):
        charts = _charts(groups, baseline, unequal_passes=unequal_passes)
        if any(chart["outside"][baseline] for chart in charts.values()):
            return baseline
    return longest


def _charts(groups: Sequence[Walks], baseline: int, *, unequal_passes: bool) -> dict[str, dict[str, Any]]:
    tables, charts = [group.values for group in groups], {}
    for column, (name, measure) in enumerate(MEASURES.items()):
        visits = [present(table[:, column]) for table in tables]
        least = nan if unequal_passes and measure.is_entropy else measure.least
        if any(map(len, visits)):
            charts[name] = {**vars(chart_of(visits, baseline, least)), "values": visits}
    return charts


def _doubts(visits: Mapping[str, Walks], baseline: int) -> list[Finding]:
    findings = [
        TOO_FEW_WALKS.found(f"visit {name} has no usable walk and was left out")
        for name, walks in visits.items()
        if not walks.usable
    ]
    if baseline < MIN_BASELINE_VISITS:
        text = f"too little baseline: control limits need {MIN_BASELINE_VISITS} visits, and it has {baseline}"
        findings.append(SHORT_BASELINE.found(f"{text}, so no alarm is raised"))
    groups = list(visits.values())
    return [*findings, *likeness_doubts(groups), *(finding for walks in groups for finding in walks.findings)]


def _speed(speeds: Floats, index: int, baseline: int) -> dict[str, Any]:
    since_last = speeds[index] - speeds[index - 1] if index else nan
    since_baseline = speeds[index] - mean_present(speeds[:baseline], axis=0) if index >= baseline else nan
    return {
        "speed_m_s": speeds[index],
        "speed_change_m_s": since_last,
        "speed_from_baseline_m_s": since_baseline,
        "speed_changed": any(round(abs(c), 9) > SPEED_CHANGE_M_S for c in (since_last, since_baseline)),
    }
