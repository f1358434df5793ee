"""The joints that two sensors saw at the same moments, by the present estimates of their poses and clocks."""

from __future__ import annotations

from dataclasses import dataclass
from math import floor

import numpy as np

from calibration_pkg.walker.linking import Estimate
from calibration_pkg.walker.trails import ANKLES, PELVIS, WITHOUT_ARMS, Trail, Witness
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ

_MAX_TICKS = 1500  # A longer overlap is thinned out.
_MIN_TICKS = 5


@dataclass(frozen=True, eq=False)
class Overlap:
    """A row per joint and moment, in the common frame."""

    first_m: Floats  # [row, xyz] as the first sensor saw it
    second_m: Floats
    velocity_m_s: Floats
    joints: Ints  # [row], as columns of JOINTS

    @property
    def apart_m(self) -> Floats:
        return norm(self.first_m - self.second_m)

    @property
    def is_ankle(self) -> Bools:
        return np.asarray((self.joints == ANKLES[0]) | (self.joints == ANKLES[1]))


def overlap_of(first: Witness, second: Witness, ours: Estimate, theirs: Estimate) -> Overlap | None:
    lag = (theirs.offset_s - ours.offset_s) * RATE_HZ
    walks = sorted(first.trails.keys() & second.trails.keys())
    parts = [
        part
        for walk in walks
        if (part := _same_moments(first.trails[walk], second.trails[walk], lag)) is not None
    ]
    if not parts:
        return None
    series = np.concatenate(parts, axis=1)
    series = series[:, :: series.shape[1] // _MAX_TICKS + 1]
    seen = np.isfinite(series[..., 0].sum(axis=0))  # [tick, joint]
    if seen[:, PELVIS].sum() < _MIN_TICKS:
        return None
    first_m, second_m, velocity_m_s = series[:, seen]
    return Overlap(
        ours.pose.apply(first_m),
        theirs.pose.apply(second_m),
        velocity_m_s @ ours.pose.rotation.T,
        np.nonzero(seen)[1],
    )


def _same_moments(ours: Trail, theirs: Trail, lag: float) -> Floats | None:
    """[(our points, theirs, our velocity), tick, joint, xyz], with `lag` ticks added to their clock."""
    their_start = theirs.first_tick - ours.first_tick + floor(lag) + 1  # Our row just after their first.
    start = max(their_start, 0)
    stop = min(their_start + len(theirs.points_m) - 1, len(ours.points_m))
    if stop <= start:
        return None
    around_m = theirs.points_m[start - their_start : stop - their_start + 1, WITHOUT_ARMS]
    their_m = around_m[1:] + lag % 1 * (around_m[:-1] - around_m[1:])
    rows = slice(start, stop), WITHOUT_ARMS
    return np.array([ours.points_m[rows], their_m, ours.velocity_m_s[rows]])
