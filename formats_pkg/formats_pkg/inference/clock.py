"""Stamps that rise: wrapped, reset and coarse clocks."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.skeletons import RATE_HZ, Stream
from formats_pkg import codes
from formats_pkg.inference.anatomy import median

# A second, minute, hour, half day and day, and counters of milliseconds, microseconds and ticks.
_PERIODS_S = (1.0, 60.0, 3600.0, 43200.0, 86400.0, 2**16 / 1e3, 2**32 / 1e7, 2**32 / 1e6, 2**32 / 1e3)
_AFTER_RESET_S = 5.0  # Long enough that no step is measured across it.


@dataclass(frozen=True, eq=False)
class Clock:
    stamps_s: Floats  # NaN where a stamp is garbage.
    period_s: float | None = None  # Of a clock that wrapped.
    findings: list[Finding] = field(default_factory=list)


def repair(raw_s: Floats, sorted_otherwise: bool = False) -> Clock:
    """Rows `sorted_otherwise`, by body for one, go back in time without a fault of the clock."""
    stamps_s = np.where(np.abs(raw_s) < 1e12, raw_s, np.nan)
    steps = stamps_s[1:] - stamps_s[:-1]
    if ((steps >= 0) & (steps <= 1)).all():  # A sound clock.
        return Clock(stamps_s)
    stamps_s[_strays(stamps_s)] = np.nan
    known = np.flatnonzero(np.isfinite(stamps_s))
    values, steps = stamps_s[known], np.diff(stamps_s[known])
    jumps = np.flatnonzero(steps < -0.5)
    if sorted_otherwise or not len(jumps) or (steps < 0).mean() > 0.25:
        return Clock(stamps_s)
    added_s, period_s, resets = np.zeros(len(values)), None, 0
    highest, lowest = values.max(), values.min()
    for jump in jumps:
        # A wrap leaves a short step, unless it fell into a gap, and then the clock's range must give it away.
        fits = (
            p for p in _PERIODS_S if highest - lowest <= p and 0 < steps[jump] + p < (0.5 if p == 1 else 30)
        )
        if wrap_s := next(fits, None):
            added_s[jump + 1], period_s = wrap_s, wrap_s
        else:
            added_s[jump + 1], resets = _AFTER_RESET_S - steps[jump], resets + 1
    stamps_s[known] += np.cumsum(added_s)
    note = f"the clock jumps back {resets} time(s); what follows each jump was put {_AFTER_RESET_S:g} s later"
    return Clock(stamps_s, period_s, [codes.TIMES_DOUBTFUL.found(note)] if resets else [])


def _strays(stamps_s: Floats) -> list[int]:
    """Single stamps far from neighbours that agree with each other."""
    known = np.flatnonzero(np.isfinite(stamps_s))
    values = stamps_s[known]
    if len(values) < 4 or np.abs(np.diff(values)).max() <= 1:
        return []
    before, after = np.diff(values)[:-1], np.diff(values)[1:]
    lone = (np.minimum(np.abs(before), np.abs(after)) > 1) & (np.abs(before + after) < 1)
    if lone.mean() > 0.1 or median(np.abs(before)) > 0.6:
        return []
    far_s = max(3600.0, 10 * float(np.ptp(values[1:-1])))
    before, after = (
        np.where((np.abs(s[:, None] + _PERIODS_S[1:]) < 1).any(axis=1), 0, s)
        for s in (before[:1], after[-1:])
    )
    ends = [
        end
        for end, step in ((0, before[0]), (-1, after[-1]))
        if abs(step) > far_s or (step < -1 and values[end] == 0)
    ]
    return [*known[1:-1][lone], *known[ends]]


def refine(stamps_s: Floats) -> Floats | None:
    """For a clock that ticks more slowly than the frames come, the frames spread between its ticks."""
    ticks = np.flatnonzero(np.diff(stamps_s) > 0) + 1
    if len(ticks) > 0.7 * len(stamps_s) or len(stamps_s) < 4:
        return None
    tick_s = float(median(np.diff(stamps_s)[ticks - 1]))
    counts = np.diff(ticks, prepend=0, append=len(stamps_s))
    step_s = tick_s / counts[1:-1].mean() if len(ticks) > 1 else 1 / RATE_HZ
    refined = []
    for part in np.split(stamps_s, ticks[np.diff(stamps_s)[ticks - 1] > 1.5 * tick_s]):
        own = np.flatnonzero(np.diff(part) > 0) + 1
        rows, at = np.arange(len(part)), own if len(own) else np.array([0])
        beyond = rows - np.clip(rows, at[0], at[-1])
        refined.append(np.interp(rows, at, part[at]) + beyond * step_s)
    return np.concatenate(refined)


def unwrap_together(streams: list[Stream], period_s: float | None) -> list[Stream]:
    """Sensors whose files begin after the clock wrapped belong one period later."""
    seen = [stream.frame_stamps_s for stream in streams if len(stream.frame_stamps_s)]
    if not seen:
        return streams
    starts, ends = (np.array([stamps_s[i] for stamps_s in seen]) for i in (0, -1))
    if period_s is None:
        late = starts > starts.min() + 30
        within_a_minute = starts.min() >= 0 and ends.max() < 60
        if not (within_a_minute and late.any() and starts[late].min() - ends[~late].max() > 30):
            return streams
        period_s = 60.0
    ordered = np.sort(starts)
    first_s = ordered[(np.argmax(np.diff(ordered, append=ordered[0] + period_s)) + 1) % len(ordered)]
    return [stream.shifted(period_s * (stream.frame_stamps_s[:1] < first_s).sum()) for stream in streams]
