"""The lags at which two views might show the same movement. A steady walk has one for every stride."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.walker.plans import Plan, Plane
from calibration_pkg.walker.trails import ANKLES, KNEES, PELVIS
from core_pkg.arrays import Floats, Ints
from core_pkg.skeletons import RATE_HZ

NEAR_LAG_S = 0.6  # About half a stride.
MIN_SHARED_TICKS = 10
_JOINTS = [PELVIS, *KNEES, *ANKLES]  # Enough to find the stride.
_DISTINCT_TICKS = 12  # Dips that lie closer than this are one.
_CLOSEST, _MOST_EXPLAINED = 6, 3  # How many dips to keep, by two measures.
_COMPARABLE = 1 / 3  # A rival must share this much of a lag's own overlap, as any two brief views agree.


@dataclass(frozen=True)
class Lag:
    ticks: int  # Added to the second view's.
    lead: float  # How many times further apart the joints are at the best rival lag; 1 if there is none.


def candidate_lags(pairs: Sequence[tuple[Plan, Plan]]) -> list[Lag]:
    """From the two views of each walk."""
    lags, left_m2, movement_m2, shared_ticks = _fit_at_every_lag(pairs)
    is_dip = (left_m2[1:-1] <= left_m2[:-2]) & (left_m2[1:-1] < left_m2[2:])
    dips = 1 + np.flatnonzero(is_dip)
    closest = dips[np.argsort(left_m2[dips])]
    most_explained = dips[np.argsort(left_m2[dips] / movement_m2[dips])]
    near_zero = closest[np.abs(lags[closest]) <= NEAR_LAG_S * RATE_HZ]

    chosen: list[int] = []
    for ranking, wanted in ((closest, _CLOSEST), (most_explained, _MOST_EXPLAINED), (near_zero, 1)):
        for dip in _distinct(ranking, lags, wanted):
            if all(abs(lags[dip] - lags[other]) >= _DISTINCT_TICKS for other in chosen):
                chosen.append(dip)

    found = []
    for dip in chosen:
        distinct = np.abs(lags[dips] - lags[dip]) >= _DISTINCT_TICKS
        rivals = dips[distinct & (shared_ticks[dips] >= _COMPARABLE * shared_ticks[dip])]
        lead = np.sqrt(left_m2[rivals].min() / left_m2[dip]) if len(rivals) else 1.0
        found.append(Lag(int(lags[dip]), float(lead)))
    return found


def _distinct(ranking: Ints, lags: Ints, wanted: int) -> list[int]:
    """The first few of the ranking, passing over those that lie beside a better one."""
    kept: list[int] = []
    while len(ranking) and len(kept) < wanted:
        kept.append(int(ranking[0]))
        ranking = ranking[np.abs(lags[ranking] - lags[ranking[0]]) >= _DISTINCT_TICKS]
    return kept


def _fit_at_every_lag(pairs: Sequence[tuple[Plan, Plan]]) -> tuple[Ints, Floats, Floats, Floats]:
    """[lag] the lag, the variance left by the best turn and shifts, that of the movement, and the overlap.

    That least-squares fit needs only five sums over the shared ticks. Each of them, as a function of the
    lag, is a correlation, so one Fourier transform gives it for all lags. Too little overlap gives NaN.
    """
    per_walk = [_sums_by_lag(*pair) for pair in pairs]
    lags, row = np.unique(np.concatenate([lags for lags, _ in per_walk]), return_inverse=True)
    sums = np.zeros((5, len(lags), len(_JOINTS)), complex)
    for rows, (_, own) in zip(
        np.split(row, np.cumsum([len(lags) for lags, _ in per_walk])), per_walk, strict=False
    ):
        sums[:, rows] += own
    count, ours, theirs, squares, products = sums  # Each [lag, joint].
    count = np.maximum(count.real, 1e-6)
    movement = (squares.real - (np.abs(ours) ** 2 + np.abs(theirs) ** 2) / count).sum(axis=1)
    in_common = 2 * np.abs((products - ours * theirs / count).sum(axis=1))
    samples = count.sum(axis=1)

    shared_ticks = count[:, 0]
    long_enough = shared_ticks > MIN_SHARED_TICKS * max(len(pairs) / 3, 1) - 0.5
    with_feet = count[:, -2:].sum(axis=1) > shared_ticks / 2
    left_m2 = np.where(long_enough & with_feet, np.maximum((movement - in_common) / samples, 1e-9), np.nan)
    return lags, left_m2, np.maximum(movement / samples, 1e-9), shared_ticks


def _sums_by_lag(ours: Plan, theirs: Plan) -> tuple[Ints, Plane]:
    """[sum, lag, joint] over the shared ticks, of: 1, a, b*, |a|^2 + |b|^2, and a b*."""
    size = len(ours.points_m) + len(theirs.points_m) - 1
    seen_a, a, square_a = _spectra(ours.points_m[:, _JOINTS], size)
    seen_b, b, square_b = _spectra(theirs.points_m[::-1, _JOINTS].conj(), size)
    spectra = [seen_a * seen_b, a * seen_b, seen_a * b, square_a * seen_b + seen_a * square_b, a * b]
    first_lag = ours.first_tick - theirs.stop_tick + 1
    return first_lag + np.arange(size), np.fft.ifft(spectra, axis=1)[:, :size]


def _spectra(points_m: Plane, size: int) -> Plane:
    seen = np.isfinite(points_m)
    values_m = np.where(seen, points_m, 0)
    return np.fft.fft([seen, values_m, np.abs(values_m) ** 2], 1 << size.bit_length(), axis=1)
