"""Our default detector: a swing begins and ends where the foot's speed passes a share of walking speed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.events.swings import Swings, find_swings
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE


@dataclass(frozen=True)
class Rule:
    sign: int  # 1 for the end of a swing, -1 for its start.
    speed_share: float  # The foot's speed at the event, over walking speed.
    toe_share: float  # 0 follows the ankle, 1 the toe.
    sigma_s: float
    lag_s: float  # From passing that speed to the event on a force plate.


STRIKE_RULE = Rule(1, speed_share=0.85, toe_share=0.25, sigma_s=0.035, lag_s=0.019)
OFF_RULE = Rule(-1, speed_share=1.3, toe_share=0.5, sigma_s=0.045, lag_s=0.002)
_LEAST_REACH = 6
_OFFSETS = np.arange(-round(0.5 * RATE_HZ), round(0.3 * RATE_HZ) + 1)


class VelocityDetector:
    """Foot speed relative to walking speed, timed between frames (the default)."""

    def detect(self, legs: Legs) -> list[Event]:
        swings = find_swings(legs)
        if not len(swings.sides):
            return []
        events = []
        for kind, rule in ((OFF, OFF_RULE), (STRIKE, STRIKE_RULE)):
            samples = _swing_ends(legs, swings, rule)
            times_s = legs.times_s[0] + samples / RATE_HZ + rule.lag_s
            timed = zip(times_s.tolist(), swings.sides.tolist(), strict=True)
            events += [
                Event(time_s, SIDES[side], kind) for time_s, side in timed if time_s <= legs.times_s[-1]
            ]
        return events


def _travel_m(legs: Legs, rule: Rule) -> Floats:
    """[time, side]: how far each foot has come along the walk."""
    ankles_m, toes_m = np.diff(legs.ankles_m, axis=0), np.diff(legs.toes_m, axis=0)
    toeing_m = np.where(np.isnan(toes_m), 0, toes_m - ankles_m)
    moves_m = smooth(
        dot(ankles_m + rule.toe_share * toeing_m, legs.forward[1:, None]), rule.sigma_s * RATE_HZ
    )
    travel_m = np.cumsum(np.vstack([[0, 0], np.where(np.isnan(moves_m), 0, moves_m)]), axis=0)
    return np.where(np.isnan(legs.ankles_m[..., 0]), np.nan, travel_m)


def _swing_ends(legs: Legs, swings: Swings, rule: Rule) -> Floats:
    """The fractional sample at which each swing passes the rule's speed; NaN when that is out of view.

    That is where the foot's lead over a point moving at that speed is at its extreme. Unlike a threshold
    on the speed itself, this is not set off by a single noisy frame.
    """
    near, travel_m = swings.ahead if rule.sign > 0 else swings.behind, _travel_m(legs, rule)
    half = np.maximum((swings.ahead - swings.behind + 1) // 2, _LEAST_REACH)
    samples = near[:, None] + rule.sign * _OFFSETS
    inside = (np.abs(_OFFSETS) <= half[:, None]) & (samples >= 0) & (samples < len(travel_m))
    windows_m = np.where(inside, rule.sign * travel_m[samples * inside, swings.sides[:, None]], np.nan)
    pace_m = legs.speed_m_s[near] / RATE_HZ
    limit_m = rule.speed_share * pace_m * (_vigour(windows_m, pace_m) if rule.sign > 0 else 1)
    leads_m = windows_m - limit_m[:, None] * _OFFSETS
    peaks = np.clip(np.argmax(np.where(np.isnan(leads_m), -np.inf, leads_m), axis=1), 1, len(_OFFSETS) - 2)
    before, top, after = (leads_m[np.arange(len(peaks)), peaks + shift] for shift in (-1, 0, 1))
    between = (before - after) / np.minimum(2 * (before - 2 * top + after), -1e-12)
    return np.asarray(
        np.where(np.abs(between) <= 0.5, near + rule.sign * (_OFFSETS[peaks] + between), np.nan)
    )


def _vigour(windows_m: Floats, pace_m: Floats) -> Floats:
    """Each swing's top speed against the other leg's. Without it, a limp's slower leg seems to land early."""
    tops = np.fmax(np.fmax.reduce(np.diff(windows_m), axis=1) / np.maximum(pace_m, 1e-6), 2)
    return np.asarray(np.sqrt(np.clip(tops / np.append(tops[:1], tops[:-1]), 0.6, 1 / 0.6)))
