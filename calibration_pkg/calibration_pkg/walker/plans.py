"""The walker's joints on the floor plan, as complex numbers x + iy. A turn is then a multiplication."""

from __future__ import annotations

from dataclasses import dataclass
from math import floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calibration_pkg.walker.trails import PELVIS, UPPER_BODY, Witness
from core_pkg.signals import runs

_EDGE_TICKS = 4  # A tracker is unsteady just after it finds a body, and just before it loses it.

Plane = NDArray[np.complexfloating[Any, Any]]


@dataclass(frozen=True, eq=False)
class Plan:
    """One walk, as one sensor or a group of sensors saw it."""

    first_tick: int
    points_m: Plane  # [tick, joint]; NaN is missing.

    @property
    def stop_tick(self) -> int:
        return self.first_tick + len(self.points_m)

    def delayed(self, ticks: float) -> Plan:
        """With `ticks` added to its clock, and interpolated onto whole ticks again."""
        whole = floor(ticks)
        later_m, earlier_m = self.points_m[1:], self.points_m[:-1]
        return Plan(self.first_tick + whole + 1, later_m + (ticks - whole) * (earlier_m - later_m))


Plans = dict[int, Plan]  # By walk.


def plans_of(witness: Witness) -> Plans:
    """The edges of a view still help to find the stride, but not to judge the upper body's finer sway."""
    plans = {}
    for walk, trail in witness.trails.items():
        points_m = trail.points_m[..., 0] + 1j * trail.points_m[..., 1]
        for start, stop in runs(np.isfinite(points_m[:, PELVIS])).tolist():
            points_m[start : start + _EDGE_TICKS, UPPER_BODY] = np.nan
            points_m[max(stop - _EDGE_TICKS, 0) : stop, UPPER_BODY] = np.nan
        plans[walk] = Plan(trail.first_tick, points_m)
    return plans


def shared_ticks(ours: Plan, theirs: Plan, lag: int) -> tuple[Plane, Plane]:
    """The rows of each that coincide once `lag` is added to their ticks."""
    start = max(ours.first_tick, theirs.first_tick + lag)
    stop = max(min(ours.stop_tick, theirs.stop_tick + lag), start)
    our_rows = slice(start - ours.first_tick, stop - ours.first_tick)
    their_rows = slice(start - lag - theirs.first_tick, stop - lag - theirs.first_tick)
    return ours.points_m[our_rows], theirs.points_m[their_rows]


def moved(plans: Plans, lag_ticks: float, turn: complex, shifts_m: Plane) -> Plans:
    """Each joint has its own shift, so that none jumps where one view ends and another goes on."""
    return {
        walk: Plan(plan.first_tick, plan.points_m * turn + shifts_m).delayed(lag_ticks)
        for walk, plan in plans.items()
    }


def merged(ours: Plans, theirs: Plans) -> Plans:
    """The mean of two views in one frame and on one clock. It is less noisy than either."""
    return {**ours, **theirs, **{walk: _mean(ours[walk], theirs[walk]) for walk in ours if walk in theirs}}


def _mean(first: Plan, second: Plan) -> Plan:
    start, stop = min(first.first_tick, second.first_tick), max(first.stop_tick, second.stop_tick)
    if stop - start > 2 * (len(first.points_m) + len(second.points_m)):  # A clock jumped in this walk.
        return first
    both_m = np.full((2, stop - start, first.points_m.shape[1]), np.nan, complex)
    for layer, plan in zip(both_m, (first, second), strict=True):
        layer[plan.first_tick - start : plan.stop_tick - start] = plan.points_m
    either_m = np.where(np.isnan(both_m), both_m[::-1], both_m)
    return Plan(start, either_m.mean(axis=0))
