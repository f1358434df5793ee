"""Which of the candidate matches to believe, and how surely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.walker.lags import NEAR_LAG_S
from calibration_pkg.walker.matching import Match
from calibration_pkg.walker.odds import probabilities

SURE = 0.97
_SURE_OF_A_FAR_LAG = 0.99  # From a single walk, as no agreeing clocks speak for it.
_MIN_FAR_S, _MIN_FAR_S_PER_WALK = 1.0, 0.45  # Any two briefer stretches of a walk look alike.
_FAR_STRICTNESS = 0.75  # Of the mismatch that is allowed.
_NOT_RULED_OUT = 0.02

# A walk that wanders has one match far ahead of the rest.
_CLEAR_LEAD = 2.0
_CLEAR_S = 3.0  # Per walk.

_MIN_IN_STEP = 0.6
_MAX_APART_M = 0.15  # One body's joints, as two sensors place them.
# One person's views differ by about 1.5 wobbles. Trackers that fix the bones' lengths show no wobble.
_MISMATCH_PER_WOBBLE, _MISMATCH_ANYWAY_M = 2.2, 0.04


@dataclass(frozen=True, eq=False)
class Belief:
    match: Match
    probability: float


def believe(matches: Sequence[Match], wobble_m: float) -> Belief | None:
    """The sure match, or else the one for which the clocks agree, unless the walk rules that out.

    `wobble_m` is how noisy the two trackers are by themselves.
    """
    alike = [match for match in matches if looks_alike(match)]
    near_mismatch_m = min((match.mismatch_m for match in alike if is_near(match)), default=np.inf)
    for match in matches:
        if _is_clearly_ahead(match) and match.mismatch_m <= near_mismatch_m:
            return Belief(match, 1.0)
    if not alike:
        return None
    beliefs = [Belief(*each) for each in zip(alike, probabilities(alike).tolist(), strict=True)]
    credible = [each for each in beliefs if _is_probable_enough(each) and within_noise(each.match, wobble_m)]
    return max(credible, key=lambda belief: belief.probability, default=None)


def _is_clearly_ahead(match: Match) -> bool:
    ample = match.shared_s >= _CLEAR_S * match.walks and match.in_most_walks
    return ample and match.lead > _CLEAR_LEAD and match.apart_m < _MAX_APART_M


def _is_probable_enough(belief: Belief) -> bool:
    if is_near(belief.match):
        return belief.probability > _NOT_RULED_OUT
    needed = SURE if belief.match.walks > 1 else _SURE_OF_A_FAR_LAG
    least_s = max(_MIN_FAR_S, _MIN_FAR_S_PER_WALK * belief.match.walks)
    ample = belief.match.shared_s >= least_s and belief.match.in_most_walks
    return ample and belief.probability >= needed


def within_noise(match: Match, wobble_m: float) -> bool:
    limit_m = max(_MISMATCH_ANYWAY_M, _MISMATCH_PER_WOBBLE * wobble_m)
    return match.mismatch_m < limit_m * (1.0 if is_near(match) else _FAR_STRICTNESS)


def looks_alike(match: Match) -> bool:
    return match.in_step > _MIN_IN_STEP and match.apart_m < _MAX_APART_M


def is_near(match: Match) -> bool:
    return abs(match.lag_s) <= NEAR_LAG_S
