"""How probable each match of a straight walk is, when there is one for every stride.

The true match differs only by the sensors' noise, however long the overlap. A match of different strides
differs more the longer it is, because no two strides are quite alike. Neither the noise nor the walker's
unevenness is known, so every plausible size of both is tried, and the results are averaged.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calibration_pkg.walker.lags import NEAR_LAG_S
from calibration_pkg.walker.matching import Match
from core_pkg.arrays import Floats

# The odds before looking, against 1 for clocks that agree.
_ODDS_AT_A_LAG_OF_1_S = 0.05  # They fall as 1 / lag,
_FAR_LAG_S = 10.0  # but no further than this, since both did record the walk.
_ODDS_OF_NO_MATCH = 0.002
_MAX_MISSED = 0.25  # Of the passes.
_TRUE_YET_MISSED = 0.005  # How rarely a true match misses more.

# These count in natural logarithms of the mismatch. Their sizes come from real walks of three people.
_NOISES = np.linspace(-0.8, 0.8, 33)  # About the best match's.
_UNEVENNESS = np.array([0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.3])  # The excess of a wrong match,
_UNEVENNESS_OVER_S = 3.0  # when it lasts this long.
_STILL_GROWING_S = 3.9
_SCATTER_AT_1_S, _LEAST_SCATTER = 0.18, 0.08
_WRONG_SCATTER, _WRONG_SCATTER_SHARE = 0.12, 0.2  # Added for a wrong match; the latter of its excess.
_FAR_WORSE = 0.02  # The density of wrong matches that fit far worse than the model says,
_LUCKY_AT_1_S = 0.01  # and of those that fit well by luck, as brief ones often do.


def probabilities(matches: Sequence[Match]) -> Floats:
    """[match] that it is the true one. They sum to less than 1, as perhaps none is."""
    lags_s = np.abs([match.lag_s for match in matches])
    odds = np.where(lags_s <= NEAR_LAG_S, 1.0, _ODDS_AT_A_LAG_OF_1_S / np.clip(lags_s, 1.0, _FAR_LAG_S))
    odds *= _evidence_of_mismatch(matches)

    misses_passes = np.array([match.missed > _MAX_MISSED for match in matches])
    odds[misses_passes] *= _TRUE_YET_MISSED
    odds_of_none = _ODDS_OF_NO_MATCH
    if misses_passes.mean() > 0.5:  # Then a chance match of unrelated views would miss passes too.
        odds_of_none *= _TRUE_YET_MISSED
    return np.asarray(odds / (odds.sum() + odds_of_none))


def _evidence_of_mismatch(matches: Sequence[Match]) -> Floats:
    """[match] how much more probable all the mismatches are if this one is true than if none is."""
    mismatch = np.log([match.mismatch_m for match in matches])
    shared_s = np.array([match.shared_s for match in matches])
    walks = np.array([match.walks for match in matches])

    # Arrays broadcast to [noise, unevenness, match].
    above_noise = mismatch - mismatch.min() - _NOISES[:, None, None]
    excess = _UNEVENNESS[:, None] * np.minimum(shared_s, _STILL_GROWING_S) / _UNEVENNESS_OVER_S
    scatter = np.maximum(_SCATTER_AT_1_S / shared_s**0.25, _LEAST_SCATTER)
    added_scatter = (_WRONG_SCATTER + _WRONG_SCATTER_SHARE * excess) / np.sqrt(walks)

    if_true = _bell(above_noise, scatter)
    if_wrong = _bell(above_noise - excess, np.hypot(scatter, added_scatter))
    if_wrong += _FAR_WORSE * (above_noise > 0) + _LUCKY_AT_1_S / shared_s**3
    all_wrong = if_wrong.prod(axis=2, keepdims=True)
    this_one_true = all_wrong / if_wrong * if_true
    return np.asarray(this_one_true.sum(axis=(0, 1)) / all_wrong.sum())


def _bell(error: Floats, scatter: Floats) -> Floats:
    """The normal density."""
    return np.asarray(np.exp(-0.5 * (error / scatter) ** 2) / (scatter * np.sqrt(2 * np.pi)))
