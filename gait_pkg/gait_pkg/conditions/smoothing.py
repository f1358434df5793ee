"""A tracker's own smoothing, which makes each joint lag behind the body.

It leaves two marks, and both must show. The jitter from frame to frame is gone, as it also is in clean
motion capture. And a foot creeps to its rest, as it also does in a cautious walk.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import dot, slope
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.backwards import FEWEST_SWINGS
from gait_pkg.conditions import codes
from gait_pkg.legs import Legs

_AFTER_SAMPLES = 15


def smoothed(legs: Legs) -> list[Finding]:
    """One program recorded all the sensors, so most must lack their jitter."""
    filtered = [check for check in legs.setting.checks if check.filtered]
    if 2 * len(filtered) <= len(legs.setting.checks) or legs.setting.rate_hz < tuning.LEAST_RATE_HZ:
        return []
    brakings_s = _brakings_s(legs)
    if len(brakings_s) < FEWEST_SWINGS:
        return []
    quick_s = np.quantile(
        brakings_s, 1 - tuning.MOSTLY
    )  # Smoothing slows every landing, and a limp only some.
    swing_s = np.median(legs.swings.lasts - legs.swings.firsts) / RATE_HZ
    blur_s = max(1 / legs.setting.rate_hz - 1 / RATE_HZ, 0)  # Frames that are far apart draw a landing out.
    if quick_s - blur_s < max(tuning.SLOWEST_BRAKING_S, tuning.SLOWEST_BRAKING_SWINGS * swing_s):
        return []
    cause = f"were smoothed: a foot takes {quick_s:.2f} s or more to brake"
    return [
        codes.SMOOTHED.found(f"the joints of sensor {c.sensor} {cause}", sensor=c.sensor) for c in filtered
    ]


def _brakings_s(legs: Legs) -> Floats:
    """How long the foot takes to slow down, in each swing whose end was seen."""
    speeds_m_s = dot(slope(legs.steady_ankles_m), legs.forward[:, None]) * RATE_HZ
    swings, brakings_s = legs.swings, []
    for first, last, side in zip(swings.firsts, swings.lasts, swings.sides, strict=True):
        own_m_s = speeds_m_s[first : last + _AFTER_SAMPLES, side]
        swinging_m_s = own_m_s[: last + 1 - first]
        if first == last or np.isnan(own_m_s).any():
            continue
        falling_m_s = np.minimum.accumulate(own_m_s[np.argmax(swinging_m_s) :])
        top_m_s = np.sort(swinging_m_s)[-2]  # The highest may be a spike.
        rest_m_s = max(falling_m_s[-1], 0)  # Before a camera that comes nearer, a foot never stops.
        levels_m_s = rest_m_s + np.multiply(tuning.BRAKING_SPEEDS, top_m_s - rest_m_s)
        if rest_m_s < top_m_s * tuning.BRAKING_SPEEDS[1]:
            begins, stops = np.interp(-levels_m_s, -falling_m_s, np.arange(len(falling_m_s)))
            brakings_s.append((stops - begins) / RATE_HZ)
    return np.array(brakings_s)
