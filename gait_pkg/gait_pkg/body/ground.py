"""How the ground moves under the walker, as a treadmill's belt does.

Only standing feet show it, and every tracker lets those creep or slide. So the estimate is applied only
while the pelvis stays put, or where the user asks for it. Otherwise it merely raises a finding.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.body import GRAVITY_M_S2
from core_pkg.signals import dot, mean_present, median_present, norm, or_zero, runs, slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.neighbours import neighbours
from gait_pkg.body.swings import Swings

_SAMPLES = 5  # Of each stance.
_POINT_SIDES = np.array([0, 1, 0, 1])


def rough_velocity_m_s(ankles_m: Floats, heights_m: Floats) -> Floats:
    """[time, xy] of the ground, near enough to find the swings by. `heights_m` [time, side] are the ankles'.

    The standing foot is the slower one, or in a run the lower one: it has the less energy.
    """
    feet_m_s = slope(ankles_m) * RATE_HZ
    energies = norm(feet_m_s) ** 2 / 2 + GRAVITY_M_S2 * heights_m
    standing_m_s = np.where(energies[:, :1] < energies[:, 1:], feet_m_s[:, 0], feet_m_s[:, 1])
    standing_m_s[np.isnan(energies).any(axis=1)] = np.nan
    return or_zero(smooth(standing_m_s, RATE_HZ))


def on_belt(ground_m_s: Floats, pelvis_m_s: Floats, seen: Bools) -> Bools:
    """[time] where the ground [time, xy] moves, while the pelvis's speed says that it stays put.

    The feet must have been `seen` [time] to slide for a stride.
    """
    belt_m_s = norm(ground_m_s)
    stays = (belt_m_s > tuning.MOVING_M_S) & (smooth(pelvis_m_s, RATE_HZ) < tuning.STAYS_PUT * belt_m_s)
    for start, end in runs(stays):
        stays[start:end] = belt_m_s[start:end] @ seen[start:end] / RATE_HZ > tuning.SHORTEST_BELT_M
    return stays


def slides_m_s(feet_m: Floats, swings: Swings, part: tuple[float, float]) -> Floats:
    """[sample, swing, point, xy]: the standing foot's velocity, in this part of the other's swing.

    The feet are [time, (both ankles, both toes), xy]. The points of the swinging foot are NaN.
    """
    shares = np.linspace(*part, _SAMPLES)[:, None]
    samples = np.rint(swings.firsts + shares * (swings.lasts - swings.firsts)).astype(np.int64)
    standing = swings.sides[:, None] != _POINT_SIDES
    return np.where(standing[..., None], slope(feet_m)[samples] * RATE_HZ, np.nan)


def velocity_m_s(feet_m: Floats, forward: Floats, swings: Swings) -> Floats:
    """[time, xy] of the ground: the usual slide around each moment, of the two points that creep least.

    A tracker drags an ankle along with the shin, and a hidden foot even more.
    """
    if not len(swings):
        return np.zeros((len(feet_m), 2))
    slid_m_s = slides_m_s(feet_m, swings, tuning.FLAT_FOOT).mean(axis=0)
    creeps_m_s = median_present(dot(slid_m_s, forward[swings.middles, None]))
    stillest = np.argsort(creeps_m_s)[:2]  # NaN comes last.
    usual_m_s = median_present(neighbours(mean_present(slid_m_s[:, stillest], axis=1)))
    usual_m_s = or_zero(mean_present(neighbours(usual_m_s), axis=0))
    samples = np.arange(len(feet_m))
    return np.column_stack([np.interp(samples, swings.firsts, axis) for axis in usual_m_s.T])
