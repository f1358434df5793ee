"""Stairs: the standing feet and the pelvis rise or sink together, and steeply."""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.findings import Finding
from core_pkg.signals import norm
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, describe

MIN_RISE_M = 0.24  # Two low stairs.
MIN_SLOPE_DEG = 13.0  # Stairs have 20° to 40°, and ramps up to 7°.
_MOST_STEPS = 4  # Two stairs take four steps when both feet are put on each.
_LEG_CHANGE = 0.4  # Of the rise. A lost ankle jumps without the pelvis, and sitting sinks the pelvis alone.


def stairs(passings: Passings, times_s: Floats) -> list[Finding]:
    climbing = np.zeros(len(passings), bool)
    for walk in passings.walks():
        for steps in range(2, _MOST_STEPS + 1):
            for first in np.flatnonzero(_climbs(passings.standing_m[walk], passings.pelvis_m[walk], steps)):
                climbing[walk][first : first + steps + 1] = True
    if not climbing.any():
        return []
    height_m = np.ptp(passings.standing_m[climbing, 2])
    when = describe(passings.spans(climbing, times_s))
    return [codes.STAIRS.found(f"the person went up or down {height_m:.2f} m of stairs {when}")]


def _climbs(feet_m: Floats, pelvis_m: Floats, steps: int) -> Bools:
    """For each passing, whether so many steps from it make a climb or a descent."""
    foot_moves_m = feet_m[steps:] - feet_m[:-steps]
    rise_m = foot_moves_m[:, 2]
    pelvis_rise_m = pelvis_m[steps:, 2] - pelvis_m[:-steps, 2]
    steep = np.abs(rise_m) > np.tan(np.radians(MIN_SLOPE_DEG)) * norm(foot_moves_m[:, :2])
    together = np.abs(pelvis_rise_m - rise_m) < _LEG_CHANGE * np.abs(rise_m)
    return np.asarray((np.abs(rise_m) > MIN_RISE_M) & steep & together)
