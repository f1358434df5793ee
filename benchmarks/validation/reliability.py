"""How far a figure moves between one person's repeated walks, and whether its interval allows for that."""

from __future__ import annotations

from collections.abc import Sequence
from math import nan, sqrt

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation.repeated_walks import PEOPLE, past_six, up_to_one
from gait_pkg.precision.errors import Path
from gait_pkg.precision.student import NORMAL_QUANTILE
from report_pkg.change.measures import MEASURES, Measure, figure_at
from report_pkg.change.walks import Walks, gather
from report_pkg.numerics import present

_FURTHER = (
    Measure("Stride length, cm", nan, ("summary", "stride_length_m"), scale=100),
    Measure("Step time, ms", nan, ("summary", "step_time_s"), ".0f", 1000),
    Measure("Stride time, ms", nan, ("summary", "stride_time_s"), ".0f", 1000),
    Measure("Stance, ms", nan, ("summary", "stance_s"), ".0f", 1000),
    Measure("Swing, ms", nan, ("summary", "swing_s"), ".0f", 1000),
    Measure("Single support, ms", nan, ("summary", "single_support_s"), ".0f", 1000),
)
_OF_STEPS = [measure for measure in MEASURES.values() if measure.path[0] == "summary"]
SHOWN = (*_OF_STEPS[:4], *_FURTHER, *_OF_STEPS[4:])
_FEWEST_DEGREES = 5


def standard_error(people: Sequence[Walks], path: Path) -> float:
    """The SD within a person, pooled."""
    repeats = [present([figure_at(walk.summary, path) for walk in own.usable]) for own in people]
    repeats = [values for values in repeats if len(values) > 1]
    degrees = sum(len(values) - 1 for values in repeats)
    squares = sum(len(values) * values.var() for values in repeats)
    return sqrt(squares / degrees) if degrees >= _FEWEST_DEGREES else nan


def held_share(people: Sequence[Walks], path: Path) -> float:
    """How often a walk's interval holds the mean of that person's other walks."""
    held = []
    for own in people:
        for walk in own.usable:
            others = present([figure_at(other.summary, path) for other in own.usable if other is not walk])
            intervals = walk.summary["ci95"] if len(path) == 1 else walk.summary["ci95"].get(path[0], {})
            if (ends := intervals.get(path[-1])) and len(others):
                held.append(ends[0] <= others.mean() <= ends[1])
    return float(np.mean(held)) if held else nan


def _cell(people: Sequence[Walks], measure: Measure) -> str:
    error = measure.scale * standard_error(people, measure.path[1:])
    if np.isnan(error):
        return "–"
    return f"{error:{measure.spec}} / {NORMAL_QUANTILE * sqrt(2) * error:{measure.spec}}"


def section() -> str:
    one = [gather(own) for own in up_to_one()]
    normal, stiff = ([gather(past_six(name, kind)) for name in PEOPLE] for kind in ("normal", "stiff_legged"))
    rows = []
    for measure in SHOWN:
        held = held_share(normal + stiff, measure.path[1:])
        cells = [_cell(people, measure) for people in (one, normal, stiff)]
        rows.append([measure.label, *cells, "–" if np.isnan(held) else f"{held:.0%}"])
    header = ["SEM / SDC", "One sensor", "Six sensors", "Six, stiff-legged", "Interval holds"]
    return f"""## Repeated walks (real)

The standard error of measurement (SEM) is the SD of one walk's figure within a person. The smallest detectable change
(SDC) between two walks is 2.77 SEM; for means of n walks, divide both by √n. One sensor: {sum(len(own.usable) > 1 for own in one)} people with two normal
walks each. Six sensors: {len(PEOPLE)} other people with ten walks of each kind. The figures include the walker's own variation
within a session, but not that between days. The last column says how often one six-sensor walk's 95 % interval holds the
mean of the other nine. It falls short where people change their pace from walk to walk, which only `walkway pool` allows for.

{table(header, rows)}
"""
