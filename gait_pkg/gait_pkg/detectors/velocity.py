"""Our default detector: a swing begins and ends where the foot's speed passes a share of walking speed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE
from gait_pkg.swings import Swings, find_swings


@dataclass(frozen=True)
class Rule:
    speed_share: float  # The foot's speed at the event, over walking speed.
    toe_share: float  # 0 follows the ankle, 1 the toe.
    sigma_s: float
    lag_s: float  # From passing that speed to the event on a force plate.


STRIKE_RULE = Rule(0.85, 0.25, 0.035, 0.016)
OFF_RULE = Rule(1.3, 0.5, 0.045, 0.0)
_OFFSETS = np.arange(-round(0.5 * RATE_HZ), round(0.3 * RATE_HZ) + 1)


class VelocityDetector:
    """Foot speed relative to walking speed, timed between frames (the default)."""

    def detect(self, legs: Legs) -> list[Event]:
        swings = find_swings(legs)
        if not len(swings.sides):
            return []
        events = []
        for kind, rule, sign in ((OFF, OFF_RULE, -1), (STRIKE, STRIKE_RULE, 1)):
            samples = _swing_ends(_lead_m(legs, rule), swings, sign)
            times_s = legs.times_s[0] + samples / RATE_HZ + rule.lag_s
            timed = zip(times_s.tolist(), swings.sides.tolist(), strict=True)
            events += [
                Event(time_s, SIDES[side], kind) for time_s, side in timed if time_s <= legs.times_s[-1]
            ]
        return events


def _lead_m(legs: Legs, rule: Rule) -> Floats:
    """[time, side]: each foot's lead over a point that travels at the rule's speed.

    Its extremes are where the foot passes that speed. Unlike a threshold on the speed itself, they
    are not set off by a single noisy frame.
    """
    ankles_m, toes_m = np.diff(legs.ankles_m, axis=0), np.diff(legs.toes_m, axis=0)
    moves_m = dot(ankles_m + rule.toe_share * np.nan_to_num(toes_m - ankles_m), legs.forward[1:, None])
    gains_m = smooth(moves_m - rule.speed_share * legs.speed_m_s[1:, None] / RATE_HZ, rule.sigma_s * RATE_HZ)
    lead_m = np.cumsum(np.vstack([[0, 0], np.nan_to_num(gains_m)]), axis=0)
    return np.where(np.isnan(legs.ankles_m[..., 0]), np.nan, lead_m)


def _swing_ends(lead_m: Floats, swings: Swings, sign: int) -> Floats:
    """The fractional sample of each swing's end (sign 1) or start (sign -1); NaN when it is out of view."""
    near = swings.ahead if sign > 0 else swings.behind
    half = np.maximum((swings.ahead - swings.behind + 1) // 2, 6)
    samples = near[:, None] + sign * _OFFSETS
    inside = (np.abs(_OFFSETS) <= half[:, None]) & (samples >= 0) & (samples < len(lead_m))
    windows = np.where(inside, sign * lead_m[samples * inside, swings.sides[:, None]], np.nan)
    peaks: Ints = np.clip(
        np.argmax(np.where(np.isnan(windows), -np.inf, windows), axis=1), 1, len(_OFFSETS) - 2
    )
    before, top, after = (windows[np.arange(len(peaks)), peaks + shift] for shift in (-1, 0, 1))
    between = (before - after) / np.minimum(2 * (before - 2 * top + after), -1e-12)
    return np.asarray(np.where(np.abs(between) <= 0.5, near + sign * (_OFFSETS[peaks] + between), np.nan))
