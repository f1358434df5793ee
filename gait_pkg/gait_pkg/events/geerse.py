"""Geerse et al. 2015, after Zeni et al. 2008."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present
from gait_pkg.events.stance import stance_samples
from gait_pkg.events.swings import find_swings
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE, Step
from gait_pkg.summary import HEADLINES, known

_LONGEST_STANCE_S = 2.0


class GeerseDetector:
    """Geerse et al. 2015: extremes of the ankle ahead of the pelvis, stance medians, median figures."""

    def detect(self, legs: Legs) -> list[Event]:
        ahead_m = dot(legs.ankles_m - legs.pelvis_m[:, None], legs.forward[:, None])
        swings, events = find_swings(legs), []
        for side, behind, ahead in zip(swings.sides, swings.behind, swings.ahead, strict=True):
            reach = max((ahead - behind) // 2, 2)
            for kind, near, sign in ((OFF, behind, -1), (STRIKE, ahead, 1)):
                start = max(near - reach, 0)
                window = sign * ahead_m[start : near + reach + 1, side]
                peak = int(np.argmax(np.nan_to_num(window, nan=-np.inf)))
                if 0 < peak < len(window) - 1 and np.isfinite(window[peak - 1 : peak + 2]).all():
                    events.append(Event(float(legs.times_s[start + peak]), SIDES[side], kind))
        return events

    def locate(self, legs: Legs, events: Sequence[Event]) -> Floats:
        """The median over single support: from the other foot's off to its strike."""
        sides, spans_s = [], []
        for index, strike in enumerate(events):
            if strike.kind == STRIKE:
                other = {
                    e.kind: e.time_s for e in reversed(events[index + 1 : index + 4]) if e.side != strike.side
                }
                start_s = other.get(OFF, strike.time_s)
                sides.append(strike.side)
                spans_s.append((start_s, min(other.get(STRIKE, start_s + 0.3), start_s + _LONGEST_STANCE_S)))
        return median_present(stance_samples(legs, sides, *np.reshape(spans_s, (-1, 2)).T)[:, :, 0])

    def summarise(self, legs: Legs, steps: Sequence[Step]) -> dict[str, float]:
        values = {name: known(steps, field) for name, field in HEADLINES.items()}
        figures = {name: float(np.median(found)) for name, found in values.items() if found}
        figures["cadence_steps_min"] = 60 * len(steps) / sum(step.duration_s for step in steps)
        travel_m = [self._shoulder_travel_m(legs, step) for step in steps]
        speed_m_s = float(mean_present(np.array(travel_m), axis=0)) * figures["cadence_steps_min"] / 60
        return figures if np.isnan(speed_m_s) else {**figures, "speed_m_s": speed_m_s}

    def _shoulder_travel_m(self, legs: Legs, step: Step) -> float:
        start, end = legs.index(step.time_s - step.duration_s), legs.index(step.time_s)
        moved_m = np.diff(legs.track.positions_m[[start, end], j.SPINE_SHOULDER, :2], axis=0)[0]
        return float(moved_m @ [np.cos(step.heading_rad), np.sin(step.heading_rad)])
