"""Why one threshold on the foot's speed would time the two legs of a limp differently.

A slower swing takes longer over its last centimetres, so it seems to land early. A longer step lands on a
steeper heel, over which the ankle rolls on, so it seems to land late. Left alone, these hide a third of a
limp's difference in step time. The sizes were chosen on simulated limps.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.signals import median_present, or_zero
from gait_pkg.body.neighbours import neighbours
from gait_pkg.legs import Legs

SLOWER_SWING_S = 0.095  # Per unit of the logarithm of the swing's top speed.
LONGER_STEP_S = 0.06  # Per leg length by which the foot lands ahead of the other.
NOISE_LAG_S = 0.0035  # Noise alone makes the legs seem to differ by this much.
MOST_LIMP_LAG_S = 0.03
OWN_SHARE = 0.35  # One swing's own departure from its leg's habit is mostly noise.
MOST_OWN_LAG_S = 0.005


def landing_lags_s(legs: Legs, foot_m_s: Floats, whole: Bools) -> Floats:
    """[swing]: how much later than it seems each foot lands, from its speeds [time, side].

    Only `whole` swings, seen from end to end, are compared. The lags are zero on average.
    """
    swings = legs.swings
    left = 1 - 2 * swings.sides  # 1 for the left foot, -1 for the right.
    tops_m_s = np.fmax.reduceat(foot_m_s, swings.firsts)[np.arange(len(left)), swings.sides]
    leads_m = left * legs.separation_m[swings.lasts]
    lags_s = -SLOWER_SWING_S * np.log(np.fmax(tops_m_s, 0.01)) - LONGER_STEP_S * leads_m / legs.length_m
    lags_s = np.where(whole, lags_s, np.nan)

    left_more_s = left * np.diff(lags_s, prepend=np.nan)
    left_more_s[1:][np.diff(left) == 0] = np.nan
    limp_s = left * or_zero(median_present(neighbours(left_more_s))) / 2
    trust = limp_s**2 / (limp_s**2 + NOISE_LAG_S**2)

    even_s = lags_s - limp_s
    own_s = OWN_SHARE * or_zero(even_s - median_present(neighbours(even_s)))
    limp_s = np.clip(trust * limp_s, -MOST_LIMP_LAG_S, MOST_LIMP_LAG_S)
    return np.asarray(limp_s + np.clip(own_s, -MOST_OWN_LAG_S, MOST_OWN_LAG_S))
