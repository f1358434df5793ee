"""Geerse et al. 2015, after Zeni et al. 2008."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE, Step
from gait_pkg.summary import HEADLINES, known

MOST_MISSING = 0.5  # The paper excludes a time series with more of its values missing.
_LONGEST_STANCE_S = 2.0
_USUAL_SINGLE_SUPPORT_S = 0.3  # For the last footfall, which no strike follows.


class GeerseDetector:
    """Geerse et al. 2015: extremes of the ankle ahead of the pelvis, stance medians, median figures."""

    def detect(self, legs: Legs) -> list[Event]:
        pelvis_m = _splined(body.pelvis(legs.track.positions_m)[:, :2])
        ahead_m = dot(_ankles_m(legs) - pelvis_m[:, None], legs.forward[:, None])
        swings, events = legs.swings, []
        for side, first, last in zip(swings.sides, swings.firsts, swings.lasts, strict=True):
            reach = max((last - first) // 2, 3)
            for kind, near, sign in ((OFF, first, -1), (STRIKE, last, 1)):
                start = max(near - reach, 0)
                window = sign * ahead_m[start : near + reach + 1, side]
                peak = int(np.argmax(np.nan_to_num(window, nan=-np.inf)))
                if 0 < peak < len(window) - 1 and np.isfinite(window[peak - 1 : peak + 2]).all():
                    events.append(Event(float(legs.times_s[start + peak]), SIDES[side], kind))
        return events

    def locate(self, legs: Legs, events: Sequence[Event]) -> Floats:
        """The median over single support: from the other foot's off to its strike."""
        ankles_m, places_m = _ankles_m(legs), []
        for index, strike in enumerate(events):
            if strike.kind != STRIKE:
                continue
            following = reversed(events[index + 1 : index + 4])
            other_s = {event.kind: event.time_s for event in following if event.side != strike.side}
            start_s = other_s.get(OFF, strike.time_s)
            end_s = min(other_s.get(STRIKE, start_s + _USUAL_SINGLE_SUPPORT_S), start_s + _LONGEST_STANCE_S)
            support = slice(legs.index(start_s), legs.index(max(start_s, end_s)) + 1)
            places_m.append(median_present(ankles_m[support, SIDES.index(strike.side)]))
        return np.reshape(places_m, (-1, 2))

    def summarise(self, legs: Legs, steps: Sequence[Step]) -> dict[str, float]:
        values = {name: known(steps, field) for name, field in HEADLINES.items()}
        values["step_width_m"] = known(steps, "width_m")  # The paper's width has no sign.
        figures = {name: float(np.median(found)) for name, found in values.items() if found}
        figures["cadence_steps_min"] = 60 * len(steps) / sum(step.duration_s for step in steps)
        travel_m = [self._shoulder_travel_m(legs, step) for step in steps]
        speed_m_s = float(mean_present(np.array(travel_m), axis=0)) * figures["cadence_steps_min"] / 60
        return figures if np.isnan(speed_m_s) else {**figures, "speed_m_s": speed_m_s}

    def _shoulder_travel_m(self, legs: Legs, step: Step) -> float:
        start, end = legs.index(step.time_s - step.duration_s), legs.index(step.time_s)
        moved_m = np.diff(legs.track.positions_m[[start, end], j.SPINE_SHOULDER, :2], axis=0)[0]
        return float(moved_m @ [np.cos(step.heading_rad), np.sin(step.heading_rad)])


def _ankles_m(legs: Legs) -> Floats:
    """[time, side, xy], with the gaps filled as the paper does."""
    in_view = np.isfinite(legs.pelvis_m[:, 0]).sum()
    ankles_m = np.full_like(legs.ankles_m, np.nan)
    for side, joint in enumerate((j.ANKLE_LEFT, j.ANKLE_RIGHT)):
        measured = legs.track.quality[:, joint, None] >= j.MEASURED_QUALITY
        if measured.sum() >= (1 - MOST_MISSING) * in_view:
            ankles_m[:, side] = _splined(np.where(measured, legs.track.positions_m[:, joint, :2], np.nan))
    return ankles_m


def _splined(series_m: Floats) -> Floats:
    """[time, xy], with every inner gap filled by a cubic spline through all the samples."""
    present = np.flatnonzero(np.isfinite(series_m).all(axis=1))
    if len(present) in (0, 1, len(series_m)):
        return series_m
    return np.asarray(CubicSpline(present, series_m[present], extrapolate=False)(np.arange(len(series_m))))
