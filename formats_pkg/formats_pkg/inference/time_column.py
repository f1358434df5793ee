"""Which column tells the time, and in what unit."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.errors import ConfigError
from core_pkg.schema import require, suggest
from core_pkg.skeletons import RATE_HZ
from formats_pkg.inference.anatomy import median
from formats_pkg.reading import TIME_UNITS_S, ReadOptions
from formats_pkg.tables.grid import Grid

_TIME = re.compile(
    r"time|stamp|zeit|tiempo|temps|tempo|tijd|clock|elapsed|ticks|\b(t|ts|[mun]?s|[mun]?secs?)\b|second"
)
_FRAME = re.compile(r"frame|index|sample|count")
_STATED = {
    "ms": r"\bms\b|msec|milli",
    "us": r"\b[uµμ]s\b|usec|micro",
    "ns": r"\bns\b|nsec|nano",
    "ticks": "ticks",
    "s": r"\b(s|secs?|seconds?)\b",
}
_PARTS = {"h|hours?|hh": 3600.0, "m|min|minutes?|mm": 60.0, "s|secs?|seconds?|ss": 1.0}
_PARTS |= {"ms|msecs?|millis(econds?)?": 1e-3, "usecs?|microseconds?": 1e-6, "nsecs?|nanosec(ond)?s?": 1e-9}
_SHORTEST_S, _LONGEST_S = 0.0035, 0.6
_MAX_SPARE = 200


@dataclass(frozen=True, eq=False)
class Times:
    values: Floats  # [row]
    unit: str  # Of TIME_UNITS_S, or "frames".
    column: str
    doubt: str = ""


def find_times(
    grid: Grid, labels: list[str], spare: list[int], rows: Ints, options: ReadOptions
) -> Times | None:
    """The best of the `spare` columns, judged on the `rows` that hold a new pose."""
    if (options.time_column or "").lower() == "none":
        return None
    if options.time_column:
        column = find_column(options.time_column, labels)
        times = _as_times(grid, column, _words(labels[column]) or "time", rows, options.time_unit)
        require(times, f"the column `{options.time_column}` does not rise like a time; state --time-unit")
        return times
    named = {column: _words(labels[column]) for column in spare[:_MAX_SPARE]}
    if parts := _from_parts(grid, named):
        return parts
    found = {c: t for c, name in named.items() if (t := _as_times(grid, c, name, rows, options.time_unit))}
    best = next(iter(found), None)
    if len(found) > 1:
        best = min(found, key=lambda c: _rank(found[c], named[c], rows))
    if best is not None and found[best].unit != "frames":
        return Times(found[best].values, found[best].unit, labels[best] or str(best + 1), found[best].doubt)
    for column, name in named.items():
        if column not in found and _TIME.search(name) and _step(grid.values[rows, column]):
            raise ConfigError(
                f"the steps of `{labels[column]}` fit no frame rate; state --time-unit or --rate-hz"
            )
    return None if best is None else Times(found[best].values, "frames", labels[best] or str(best + 1))


def find_column(asked: str, labels: list[str]) -> int:
    names = [label.lower() for label in labels]
    if asked.isdecimal() and len(asked) < 9 and 1 <= int(asked) <= len(labels):
        return int(asked) - 1
    require(asked.lower() in names, f"no column `{asked}`; {suggest(asked.lower(), filter(None, names))}")
    return names.index(asked.lower())


def _words(label: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)).lower().strip()


def _step(values: Floats) -> float | None:
    """The usual step of a column that nearly always moves one way."""
    changes = np.diff(values[np.isfinite(values)])
    rises, falls = changes[changes > 0], -changes[changes < 0]
    steps, against = (rises, falls) if len(rises) >= len(falls) else (falls, rises)
    if not len(steps) or len(against) > max(0.1 * len(steps), len(steps) > 3):
        return None
    steps.sort()
    usual, long = steps[len(steps) // 2], steps[len(steps) * 17 // 20]
    # People of one frame may be stamped an instant apart.
    return float(median(steps[steps > long / 4]) if long > 8 * usual and len(steps) > 10 else usual)


def _as_times(grid: Grid, column: int, name: str, rows: Ints, given: str | None) -> Times | None:
    values, is_time = grid.values[:, column], bool(_TIME.search(name))
    seen = values[rows]
    if len(seen) > 1 and (seen == seen[0]).all():
        return None
    step = _step(seen) or (
        _step(np.unique(seen)) if is_time and len(np.unique(seen)) > len(seen) / 7 else None
    )
    known = seen[np.isfinite(seen)]
    if step is None or len(known) < len(seen) / 2:
        return Times(values, given or "s", str(column + 1)) if is_time and len(seen) == 1 else None
    # Without a name, a column that seldom changes or that falls is something else.
    if not (is_time or column in grid.clocks) and np.count_nonzero(seen[1:] > seen[:-1]) < 0.12 * len(seen):
        return None
    counts = step <= 3 and bool((known == np.rint(known)).all())
    if column in grid.clocks or (counts and is_time and len(np.unique(seen)) < len(seen) / 7):
        unit: str | None = "s"
    elif given and (is_time or not counts):
        unit = given
    elif counts or (_FRAME.search(name) and not is_time):
        unit = "frames"
    elif name and not is_time and not name.isdigit() and not (column < 3 and _is_even(seen, step)):
        unit = None
    else:
        unit = _unit(step, name, is_time)
    unsure = (
        unit in ("us", "ticks") and not given and 7e4 < step < 2.5e5 and not re.search(_STATED[unit], name)
    )
    doubt = f"times may be in microseconds or 100 ns ticks, and were read as {unit}; see --time-unit" * unsure
    return Times(values, unit, str(column + 1), doubt) if unit else None


def _is_even(values: Floats, step: float) -> bool:
    return bool(median(np.abs(np.abs(np.diff(values)) - step)) < 0.2 * step)


def _unit(step: float, name: str, is_time: bool) -> str | None:
    """The stated unit if it gives a camera's frame rate, or else the one that comes nearest to 30 Hz."""
    units = [unit for unit in TIME_UNITS_S if unit != "min" or "min" in name]
    possible = [unit for unit in units if _SHORTEST_S <= step * TIME_UNITS_S[unit] <= _LONGEST_S]
    for unit, spelled in _STATED.items():
        if name and unit in possible and re.search(spelled, name):
            return unit
    if not possible and is_time and 9e-4 < step <= 3:
        return "s"
    if "us" in possible and step < 2.5e5:  # Ticks come from the Kinect v2, which is no faster than 30 Hz.
        return "us"
    return min(possible, key=lambda unit: abs(math.log(step * TIME_UNITS_S[unit] * RATE_HZ)), default=None)


def _rank(times: Times, name: str, rows: Ints) -> tuple[bool, bool, bool, float]:
    """A device's clock is steadier than the times at which a program got round to writing."""
    steps = np.abs(np.diff(times.values[rows]))
    usual = float(median(steps[steps > 0]))
    jitter = float(median(np.abs(steps[steps > 0] - usual))) / usual if usual > 0 else 1.0
    coarse = times.unit != "frames" and usual * TIME_UNITS_S[times.unit] > _LONGEST_S
    return times.unit == "frames", coarse, not _TIME.search(name), round(jitter, 2)


def _from_parts(grid: Grid, named: dict[int, str]) -> Times | None:
    """Seconds and their fraction in columns of their own, perhaps after hours and minutes."""
    parts = {
        s: c
        for form, s in _PARTS.items()
        for c, name in named.items()
        if name and re.fullmatch(rf"(.* )?({form})", name)
    }
    fraction = min(parts, default=1.0)
    if 1.0 not in parts or fraction == 1.0:
        return None
    seconds, small = grid.values[:, parts[1.0]], grid.values[:, parts[fraction]]
    if (np.abs(seconds - np.round(seconds)) > 0).any() or (small * fraction >= 1).any():
        return None
    total = grid.values[:, list(parts.values())] @ np.array(list(parts))
    return Times(total, "s", " + ".join(named[column] for column in parts.values()))
