"""Our default detector: a swing begins and ends where the foot's speed passes a share of walking speed.

The shares and lags were chosen on motion capture with the labs' own labels; see docs/validation.md.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, or_zero, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.events.landing import landing_lags_s
from gait_pkg.events.shank import shank_offs_s
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE


@dataclass(frozen=True)
class Rule:
    speed_share: float  # The foot's speed at the event, over walking speed.
    toe_share: float  # 0 follows the ankle, 1 the toe.
    lag_s: float  # From passing that speed to the event on a force plate.


STRIKE_RULE = Rule(speed_share=0.95, toe_share=0.4, lag_s=0.022)
OFF_RULE = Rule(speed_share=1.3, toe_share=0.45, lag_s=0.005)
TOELESS_OFF_RULE = Rule(speed_share=1.55, toe_share=0.0, lag_s=0.006)  # An ankle is up to speed sooner.
SPEED_SIGMA_S = 0.047
EARLIER_S_PER_M_S = 0.002  # The faster the walk, the faster the ankle still moves as the heel lands.
SHANK_SHARE = 0.25  # Of a foot off's time that the shank's tilt decides. Without toes, it decides alone.
MOST_SHANK_SHIFT_S = 0.1

_OUTWARDS = np.arange(-round(0.4 * RATE_HZ), round(0.25 * RATE_HZ) + 1)  # Samples from a swing's end.
_LEAST_INWARDS = 4


class VelocityDetector:
    """Foot speed relative to walking speed, timed between frames (the default)."""

    def detect(self, legs: Legs) -> list[Event]:
        swings = legs.swings
        if not len(swings.sides):
            return []
        ankle_m_s, toe_m_s = _forward_speeds(legs)
        toeless = np.isnan(legs.toes_m).all()
        off_rule = TOELESS_OFF_RULE if toeless else OFF_RULE
        lifting_m_s = ankle_m_s + off_rule.toe_share * (toe_m_s - ankle_m_s)
        landing_m_s = ankle_m_s + STRIKE_RULE.toe_share * (toe_m_s - ankle_m_s)

        offs_s = _passing_s(legs, lifting_m_s, off_rule, swings.firsts, outwards=-1)
        shank_share = 1.0 if toeless else SHANK_SHARE
        shank_later_s = or_zero(shank_offs_s(legs) - offs_s)
        offs_s += shank_share * np.clip(shank_later_s, -MOST_SHANK_SHIFT_S, MOST_SHANK_SHIFT_S)

        strikes_s = _passing_s(legs, landing_m_s, STRIKE_RULE, swings.lasts, outwards=1)
        strikes_s -= EARLIER_S_PER_M_S * legs.speed_m_s[swings.lasts]
        strikes_s += landing_lags_s(legs, landing_m_s, whole=offs_s < strikes_s)
        return [
            Event(time_s, SIDES[side], kind)
            for kind, times_s in ((OFF, offs_s), (STRIKE, strikes_s))
            for time_s, side in zip(times_s.tolist(), swings.sides.tolist(), strict=True)
            if time_s <= legs.times_s[-1]
        ]


def _forward_speeds(legs: Legs) -> tuple[Floats, Floats]:
    """[time, side] of ankles and toes, since the sample before. An unseen toe follows its ankle."""
    feet_m = np.stack([legs.steady_ankles_m, legs.toes_m - legs.jitter_m[:, None]], axis=1)
    moves_m = np.full(feet_m.shape[:3], np.nan)  # [time, (ankle, toe), side]
    moves_m[1:] = dot(np.diff(feet_m, axis=0), legs.forward[1:, None, None])
    moves_m[:, 1] = np.where(np.isnan(moves_m[:, 1]), moves_m[:, 0], moves_m[:, 1])
    speeds_m_s = smooth(moves_m, SPEED_SIGMA_S * RATE_HZ) * RATE_HZ
    speeds_m_s = np.where(np.isnan(moves_m[:, :1]), np.nan, speeds_m_s)
    return speeds_m_s[:, 0], speeds_m_s[:, 1]


def _passing_s(legs: Legs, foot_m_s: Floats, rule: Rule, ends: Ints, outwards: int) -> Floats:
    """When the foot passes the rule's speed near that end of each swing; NaN when that is out of view.

    That is where the foot's lead over a point moving at that speed is at its extreme. Unlike a threshold
    on the speed itself, this is not set off by a single noisy frame.
    """
    swings = legs.swings
    samples = ends[:, None] + outwards * _OUTWARDS  # [swing, sample], from within the swing outwards.
    inwards = np.maximum((swings.lasts - swings.firsts) // 2, _LEAST_INWARDS)
    inside = (-inwards[:, None] <= _OUTWARDS) & (samples >= 0) & (samples < len(foot_m_s))
    speeds_m_s = np.where(inside, foot_m_s[samples * inside, swings.sides[:, None]], np.nan)
    # A foot that is thrown forwards and drawn back before it lands is still swinging.
    speeds_m_s = np.where(_OUTWARDS <= 0, np.abs(speeds_m_s), speeds_m_s)

    excess_m_s = speeds_m_s - rule.speed_share * legs.speed_m_s[ends, None]
    unknown = np.isnan(excess_m_s)
    leads = np.where(unknown, -np.inf, np.cumsum(np.where(unknown, 0, excess_m_s), axis=1))
    last_faster = np.minimum(np.argmax(leads, axis=1), len(_OUTWARDS) - 2)

    rows = np.arange(len(ends))
    above, below = excess_m_s[rows, last_faster], excess_m_s[rows, last_faster + 1]
    between = above / np.where((above > 0) & (below <= 0), above - below, np.nan)
    passing = samples[rows, last_faster] + outwards * between - 0.5  # A speed lies between two samples.
    return np.asarray(legs.times_s[0] + passing / RATE_HZ + rule.lag_s)
