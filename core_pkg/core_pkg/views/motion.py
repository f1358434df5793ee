"""How fast each sighted body's joints go, and whether that body is moving at all."""

from __future__ import annotations

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ
from core_pkg.views.resample import Sightings

# Somebody moves if one of these joints goes MOVING_M, between MOVING_TICKS before and after.
MOVING_JOINTS = np.array([j.SPINE_BASE, j.ANKLE_LEFT, j.ANKLE_RIGHT])
MOVING_M = 0.1
MOVING_TICKS = 12


def moving(sightings: Sightings) -> Bools:
    """[row]. The ankles count as well as the pelvis, which stays in place on a treadmill."""
    points_m = sightings.measured_m(MOVING_JOINTS)
    before, after = _rows_around(sightings, MOVING_TICKS)
    moves_m = points_m.take(after, axis=0) - points_m.take(before, axis=0)
    return np.asarray((norm(moves_m) > MOVING_M).any(axis=1))


def velocities_m_s(sightings: Sightings, points_m: Floats, reach_ticks: int) -> Floats:
    """Of points [row, joint, xyz], between so many ticks before and after. NaN for a body seen only once."""
    before, after = _rows_around(sightings, reach_ticks)
    moves_m = points_m.take(after, axis=0) - points_m.take(before, axis=0)
    elapsed_s = (sightings.ticks[after] - sightings.ticks[before]) / RATE_HZ
    elapsed_s[after == before] = np.nan
    return np.asarray(moves_m / elapsed_s[:, None, None])


def _rows_around(sightings: Sightings, reach_ticks: int) -> tuple[Ints, Ints]:
    """For each row, the first and the last that show the same sensor's same body within so many ticks."""
    by_body = np.lexsort((sightings.body_ids, sightings.sensors))
    sensors, body_ids = sightings.sensors[by_body], sightings.body_ids[by_body]
    ticks = sightings.ticks[by_body]
    same_body = (sensors[1:] == sensors[:-1]) & (body_ids[1:] == body_ids[:-1])
    # The bodies lie one after another on one clock, each out of the next one's reach.
    clock = np.zeros(len(by_body), np.int64)
    clock[1:] = np.where(same_body, ticks[1:] - ticks[:-1], reach_ticks + 1).cumsum()
    before, after = np.empty_like(by_body), np.empty_like(by_body)
    before[by_body] = by_body[clock.searchsorted(clock - reach_ticks, "left")]
    after[by_body] = by_body[clock.searchsorted(clock + reach_ticks, "right") - 1]
    return before, after
