"""Which steps were seen well enough. No step is left out for being unusual, only for being impossible."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import cross, means_between, norm
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, Reason
from gait_pkg.steps.footfalls import Footfalls

AROUND_EVENT = 3  # Frames on either side, of which half must show the foot.


def tracking_faults(legs: Legs, strikes: Sequence[Event], footfalls: Footfalls) -> list[Reason]:
    """For each strike, what was wrong with the tracking since the one before, if anything."""
    sides = np.array([SIDES.index(strike.side) for strike in strikes])
    strikes_s = np.array([strike.time_s for strike in strikes])
    ends = legs.indices(strikes_s)
    starts = np.append(ends[:1], ends[:-1])

    def per_step(values: Floats | Bools) -> Floats:
        return means_between(np.asarray(values, float), starts, ends + 1)

    unseen = (unseen_share(legs, sides, strikes_s) > 0.5) | np.isnan(footfalls.places_m[:, 0])
    blind = per_step(~legs.seen[:, 0] & ~legs.seen[:, 1]) > tuning.MOSTLY
    out_of_view = per_step(np.isnan(legs.pelvis_m[:, 0])) > 0
    too_quick = np.diff(strikes_s, prepend=-np.inf) < tuning.SHORTEST_STEP_S
    offsets_m = np.diff(footfalls.places_m, axis=0, prepend=np.nan)
    too_far = norm(offsets_m) > tuning.LONGEST_STEP_LEGS * legs.length_m
    too_far |= np.abs(cross(legs.forward[ends], offsets_m)) > tuning.WIDEST_STEP_M

    reasons = [Reason.NONE] * len(strikes)
    for reason, applies in (  # A later one overrules an earlier one.
        (Reason.IMPLAUSIBLE, too_quick | too_far),
        (Reason.BACKWARDS, per_step(legs.facing) < tuning.FACING_AWAY),
        (Reason.SAME_FOOT, np.diff(sides, prepend=-1) == 0),
        (Reason.GAP, unseen | np.append(False, unseen[:-1]) | blind | out_of_view),
    ):
        for i in np.flatnonzero(applies):
            reasons[i] = reason
    return reasons


def unseen_share(legs: Legs, sides: Ints, times_s: Floats) -> Floats:
    """[event]: the share of the frames around each that lack that ankle."""
    frames = legs.indices(times_s + np.arange(-AROUND_EVENT, AROUND_EVENT)[:, None] / RATE_HZ)
    return np.asarray(1 - legs.seen[frames, sides].mean(axis=0))
