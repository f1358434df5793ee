"""Running. A walker vaults over the standing leg and is highest there; a runner sinks into it."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import runs
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, describe

MIN_SINK_M = 0.025  # Runners sink by 5 to 10 cm, and walkers rise by 1 to 5 cm.
MAX_STEP_S = 0.48  # Nobody runs at under 125 steps a minute.
MIN_STEPS = 3


def running(positions_m: Floats, passings: Passings, times_s: Floats) -> list[Finding]:
    height_m = body.pelvis(positions_m)[:, 2]
    middles = passings.middles
    over_the_feet_m = (height_m[middles[1:]] + height_m[middles[:-1]]) / 2
    between_m = height_m[(middles[1:] + middles[:-1]) // 2]
    bounding = (between_m - over_the_feet_m > MIN_SINK_M) & (np.diff(middles) < MAX_STEP_S * RATE_HZ)
    ran = np.zeros(len(passings), bool)
    for first, stop in runs(bounding).tolist():
        ran[first : stop + 1] = stop - first >= MIN_STEPS
    if not ran.any():
        return []
    return [codes.RUNNING.found(f"the person ran {describe(passings.spans(ran, times_s))}")]
