"""Which steps were seen well enough. No step is left out for being unusual, only for being impossible."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import norm, or_zero
from core_pkg.skeletons import RATE_HZ
from gait_pkg.body.labels import FACING_AWAY
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, Reason
from gait_pkg.steps.footfalls import Footfalls

AROUND_EVENT = 3  # Frames on either side, of which half must show the foot.
SETTLING_S = 0.3
QUICK_STEP_S = 0.35
LONGEST_BLIND_S = 0.45  # With neither foot seen, for any longer a whole swing could be missed.
MOST_ERROR = 0.1  # Of leg length, in a footfall.
SHORTEST_STEP_S = 0.2
WIDEST_REACH = 1.6  # Leg lengths between two footfalls.


def tracking_faults(legs: Legs, strikes: Sequence[Event], footfalls: Footfalls) -> list[Reason]:
    """For each strike, what was wrong with the tracking since the one before, if anything."""
    sides = np.array([SIDES.index(strike.side) for strike in strikes])
    strikes_s = np.array([strike.time_s for strike in strikes])
    ends = legs.indices(strikes_s)
    starts = np.append(ends[:1], ends[:-1])

    def per_step(values: Floats | Bools) -> Floats:
        totals = np.append(0, np.cumsum(values))
        return np.asarray(totals[ends + 1] - totals[starts])

    unseen = (unseen_share(legs, sides, strikes_s) > 0.5) | np.isnan(footfalls.places_m[:, 0])
    # As a tracker takes hold of a body, its feet jump to their places, which can look like a strike.
    earlier_s = strikes_s - SETTLING_S
    just_seen = (earlier_s < legs.times_s[0]) | np.isnan(legs.pelvis_m[legs.indices(earlier_s), 0])
    unseen |= just_seen & (np.diff(strikes_s, append=np.inf) < QUICK_STEP_S)
    blind = per_step(~legs.seen[:, 0] & ~legs.seen[:, 1]) > LONGEST_BLIND_S * RATE_HZ
    out_of_view = per_step(np.isnan(legs.pelvis_m[:, 0])) > 0
    unsure = norm(footfalls.errors_m) > MOST_ERROR * legs.length_m
    too_quick = np.diff(strikes_s, prepend=-np.inf) < SHORTEST_STEP_S
    too_far = norm(np.diff(footfalls.places_m, axis=0, prepend=np.nan)) > WIDEST_REACH * legs.length_m
    facing = per_step(or_zero(legs.facing)) / (ends + 1 - starts)

    reasons = [Reason.NONE] * len(strikes)
    for reason, applies in (  # A later one overrules an earlier one.
        (Reason.IMPLAUSIBLE, too_quick | too_far),
        (Reason.BADLY_SEEN, _at_either_end(unsure)),
        (Reason.BACKWARDS, facing < FACING_AWAY),
        (Reason.SAME_FOOT, np.diff(sides, prepend=-1) == 0),
        (Reason.GAP, _at_either_end(unseen) | blind | out_of_view),
    ):
        for i in np.flatnonzero(applies):
            reasons[i] = reason
    return reasons


def unseen_share(legs: Legs, sides: Ints, times_s: Floats) -> Floats:
    """[event]: the share of the frames around each that lack that ankle."""
    frames = legs.indices(times_s + np.arange(-AROUND_EVENT, AROUND_EVENT)[:, None] / RATE_HZ)
    return np.asarray(1 - legs.seen[frames, sides].mean(axis=0))


def _at_either_end(of_strikes: Bools) -> Bools:
    return np.asarray(of_strikes | np.append(False, of_strikes[:-1]))
