"""Müller et al. 2017."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, STRIKE, Step

_BEHIND_M = 0.04


class MuellerDetector:
    """Müller et al. 2017: a foot's placement is where and when the other ankle passes it.

    The event is reported as that foot's strike, although it lies in mid-stance. There are no foot offs.
    """

    def detect(self, legs: Legs) -> list[Event]:
        separation_m, swings, events = legs.separation_m, legs.swings, []
        for side, first, ahead in zip(swings.sides, swings.firsts, swings.lasts, strict=True):
            behind = max(first - 1, 0)
            lead_m = separation_m[behind : ahead + 1] * (-1 if side else 1)
            if lead_m[0] > -_BEHIND_M:  # From standing, noise alone decides whether the ankles cross.
                continue
            for i in np.flatnonzero((lead_m[:-1] < 0) & (lead_m[1:] >= 0))[-1:]:
                between_s = lead_m[i] / (lead_m[i] - lead_m[i + 1]) / RATE_HZ
                events.append(Event(float(legs.times_s[behind + i] + between_s), SIDES[1 - side], STRIKE))
        return events

    def locate(self, legs: Legs, events: Sequence[Event]) -> Floats:
        return np.array([legs.ankles_m[legs.index(e.time_s), SIDES.index(e.side)] for e in events]).reshape(
            -1, 2
        )

    def summarise(self, legs: Legs, steps: Sequence[Step]) -> dict[str, float]:
        return {"speed_m_s": sum(step.length_m for step in steps) / sum(step.duration_s for step in steps)}
