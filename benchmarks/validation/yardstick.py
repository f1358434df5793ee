"""The least that a step method needs, to measure ours against. It has no footfalls, screening or intervals.

Steps run from one passing of the ankles to the next, and are as long as the pelvis's travel. A foot lands
when it is furthest ahead of the pelvis, and lifts when it is furthest behind.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot, norm, or_zero, unit
from core_pkg.skeletons import Track
from gait_pkg.results import OFF, SIDES, STRIKE

RATE_HZ = 120
TOE_SHARE = 0.35
LAGS_S = {STRIKE: 0.035, OFF: 0.01}
FULL_PACE = 0.8  # Of the upper quartile of the steps' paces.
_CLEAR_LEAD = 0.25  # Of the usual lead of one ankle over the other. A smaller one may be noise.
_FIGURES = ("speed_m_s", "step_length_m", "step_time_s", "cadence_steps_min", "stance_s")


def measure(track: Track) -> tuple[list[Event], dict[str, Any]]:
    """The events, and the means of the steps at full pace."""
    pelvis_m, ankles_m = body.pelvis(track.positions_m), track.positions_m[:, j.ANKLES]
    seen_s = track.times_s[np.isfinite(pelvis_m[:, 0] + ankles_m[..., 0].sum(axis=1))]
    if len(seen_s) < 2:
        return [], dict.fromkeys(_FIGURES, np.nan)
    times_s = np.arange(seen_s[0], seen_s[-1], 1 / RATE_HZ)

    def filled(points_m: Floats) -> Floats:
        known = np.isfinite(points_m[:, 0])
        return np.column_stack([np.interp(times_s, track.times_s[known], axis) for axis in points_m[known].T])

    path_m = filled(pelvis_m)
    velocity_m_s = np.gradient(_smoothed(path_m, 0.5), axis=0) * RATE_HZ

    def ahead_m(points_m: Floats) -> Floats:
        return _smoothed(dot(filled(points_m) - path_m, unit(velocity_m_s)), 0.045)

    feet_m = ankles_m + TOE_SHARE * or_zero(track.positions_m[:, j.TOES] - ankles_m)
    reaches_m = [ahead_m(feet_m[:, side]) for side in range(2)]
    passings = _passings(ahead_m(ankles_m[:, 0]) - ahead_m(ankles_m[:, 1]))
    edges = [0, *(sample for sample, _ in passings), len(times_s) - 1]
    events = []
    for (now, side), before, after in zip(passings, edges, edges[2:], strict=False):
        off = before + np.argmin(reaches_m[side][before : now + 1])
        strike = now + np.argmax(reaches_m[side][now : after + 1])
        for kind, sample, whole in ((OFF, off, off > before), (STRIKE, strike, strike < after)):
            if whole:
                events.append(Event(times_s[sample] + LAGS_S[kind], SIDES[side], kind))

    samples = edges[1:-1]
    if len(samples) < 2:
        return events, dict.fromkeys(_FIGURES, np.nan)
    paces_m_s = np.array([norm(velocity_m_s[start:end]).mean() for start, end in pairwise(samples)])
    steady = paces_m_s > FULL_PACE * np.percentile(paces_m_s, 75)
    length_m = norm(np.diff(_smoothed(path_m, 0.1)[samples], axis=0))[steady].mean()
    time_s = np.diff(times_s[samples])[steady].mean()
    figures = (length_m / time_s, length_m, time_s, 60 / time_s, _stance_s(events))
    return events, dict(zip(_FIGURES, figures, strict=True))


def _passings(lead_m: Floats) -> list[tuple[int, int]]:
    """The sample in which one ankle passes the other, and its side, from the left one's lead."""
    clear = np.flatnonzero(np.abs(lead_m) > _CLEAR_LEAD * np.percentile(np.abs(lead_m), 80))
    overtaken = clear[1:][np.diff(np.sign(lead_m[clear])) != 0]
    return [(int(np.flatnonzero(lead_m[:i] * lead_m[i] <= 0)[-1]), int(lead_m[i] < 0)) for i in overtaken]


def _stance_s(events: list[Event]) -> float:
    by_foot = sorted(events, key=lambda event: (event.side, event.time_s))
    pairs = [(a, b) for a, b in pairwise(by_foot) if (a.kind, b.kind, a.side) == (STRIKE, OFF, b.side)]
    return float(np.mean([off.time_s - strike.time_s for strike, off in pairs])) if pairs else np.nan


def _smoothed(values: Floats, sigma_s: float) -> Floats:
    """The ends are continued through their last point, so that a trend survives."""
    margin = [(len(values) - 1,) * 2] + [(0, 0)] * (values.ndim - 1)
    padded = np.pad(values, margin, mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, sigma_s * RATE_HZ, axis=0)[len(values) - 1 : 2 * len(values) - 1]
