"""Which of the candidate matches is the true one, and how surely.

A walk that wanders has one match far ahead of the rest. A straight walk has one for every stride. There,
the true match differs only by the sensors' noise, however long the overlap, while a match of different
strides differs more the longer it is, because no two strides are quite alike. Neither the noise nor the
walker's unevenness is known, so every plausible size of both is tried, and the results are averaged.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.walker.lags import NEAR_LAG_S
from calibration_pkg.walker.matching import Match
from core_pkg.arrays import Floats

SURE = 0.97
_CLEAR_LEAD = 2.0  # A match that lies this many times closer than its rivals needs no more thought,
_CLEAR_S = 3.0  # if it lasts this long.
_MIN_IN_STEP = 0.6
_MAX_APART_M = 0.15  # One body's joints, as two sensors place them.
_NOT_RULED_OUT = 0.02
_SURE_OF_A_FAR_LAG, _MIN_FAR_S = 0.99, 1.0  # No agreeing clocks speak for such a match.
# One person's views differ by about twice the wobble. Trackers that fix the bones' lengths show no wobble.
_MISMATCH_PER_WOBBLE, _MISMATCH_ANYWAY_M = 4.0, 0.045

# Before looking: clocks mostly agree. If not, each tenfold range of lag is as likely as the next.
_PRIOR_PER_STRIDE_AT_1_S = 0.05  # Against agreeing clocks. It falls as 1 / lag,
_FAR_LAG_S = 10.0  # but no further than this, since the walk was recorded by both.
_PRIOR_OF_NO_MATCH = 0.002

# The model is in natural logarithms of the mismatch. Its sizes come from real walks of three people.
_UNEVENNESS = np.array([0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.3])  # Excess of a wrong match of _FULL_S.
_FULL_S = 3.0
_SCATTER_AT_1_S = 0.18
_LEAST_SCATTER = 0.08
_WRONG_SCATTER, _WRONG_SCATTER_SHARE = 0.12, 0.2  # Added for a wrong match; the latter of its excess.
_BAD_FIT_SHARE = 0.02  # Of wrong matches, which fit far worse than the model says.
_LUCK_AT_1_S = 0.01  # The density of wrong matches that fit well by luck. Brief ones often do.


@dataclass(frozen=True, eq=False)
class Belief:
    match: Match
    probability: float


def believe(matches: Sequence[Match], wobble_m: float) -> Belief | None:
    """The sure match, or else the one for which the clocks agree, unless the walk rules that out.

    `wobble_m` is how noisy the two trackers are by themselves.
    """
    for match in matches:
        if match.lead > _CLEAR_LEAD and match.shared_s >= _CLEAR_S and match.apart_m < _MAX_APART_M:
            return Belief(match, 1.0)
    if not (alike := [match for match in matches if looks_alike(match)]):
        return None
    chances = probabilities(alike)
    for index in np.argsort(-chances).tolist():
        match, probability = alike[index], float(chances[index])
        if is_near(match):
            credible = probability > _NOT_RULED_OUT
        else:
            credible = probability >= _SURE_OF_A_FAR_LAG and match.shared_s >= _MIN_FAR_S
        if credible and within_noise(match, wobble_m):
            return Belief(match, probability)
    return None


def within_noise(match: Match, wobble_m: float) -> bool:
    return match.mismatch_m < max(_MISMATCH_ANYWAY_M, _MISMATCH_PER_WOBBLE * wobble_m)


def looks_alike(match: Match) -> bool:
    return match.in_step > _MIN_IN_STEP and match.apart_m < _MAX_APART_M


def is_near(match: Match) -> bool:
    return abs(match.lag_s) <= NEAR_LAG_S


def probabilities(matches: Sequence[Match]) -> Floats:
    """[match] that it is the true one. They sum to less than 1, as perhaps none is."""
    mismatch = np.log([match.mismatch_m for match in matches])
    shared_s = np.array([match.shared_s for match in matches])
    scatter = np.maximum(_SCATTER_AT_1_S / shared_s**0.25, _LEAST_SCATTER)

    noise = np.linspace(mismatch.min() - 0.8, mismatch.min() + 0.8, 33)[:, None, None]
    excess = _UNEVENNESS[:, None] * np.minimum(shared_s / _FULL_S, 1.3)  # [unevenness, match]
    # Likelihoods [noise, unevenness, match].
    if_true = _bell(mismatch - noise, scatter) + 1e-9
    if_wrong = _bell(
        mismatch - noise - excess, np.hypot(scatter, _WRONG_SCATTER + _WRONG_SCATTER_SHARE * excess)
    )
    if_wrong += _BAD_FIT_SHARE * (mismatch > noise) + _LUCK_AT_1_S / shared_s**3
    all_wrong = if_wrong.prod(axis=2, keepdims=True)
    evidence = (all_wrong * if_true / if_wrong).sum(axis=(0, 1)) / all_wrong.sum()

    lags_s = np.abs([match.lag_s for match in matches])
    prior = np.where(lags_s <= NEAR_LAG_S, 1.0, _PRIOR_PER_STRIDE_AT_1_S / np.clip(lags_s, 1.0, _FAR_LAG_S))
    odds = prior * evidence
    return np.asarray(odds / (odds.sum() + _PRIOR_OF_NO_MATCH))


def _bell(error: Floats, scatter: Floats) -> Floats:
    """The normal density."""
    return np.asarray(np.exp(-0.5 * (error / scatter) ** 2) / (scatter * np.sqrt(2 * np.pi)))
