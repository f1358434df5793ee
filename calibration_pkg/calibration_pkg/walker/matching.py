"""The lags at which two sensors saw the same movement, and the planar pose that goes with each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calibration_pkg.walker.trails import Plane, Trail, Witness
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ

MIN_SHARED_TICKS = 10
_CANDIDATES = 6
_DISTINCT_TICKS = 6
_OUTLIER_M = 0.05


@dataclass(frozen=True, eq=False)
class Match:
    lag_s: float  # Added to the second sensor's stamps, it gives the first one's.
    turn: complex
    shift_m: complex
    mismatch_m: float  # How differently the joints move, whatever their constant offsets.
    apart_m: float  # How far apart they are, offsets included.
    in_step: float  # The correlation of the vectors from one ankle to the other; 1 if they are unseen.
    shared_s: float
    walks: int

    @property
    def pose(self) -> Pose:
        """The first sensor's levelled frame from the second's."""
        return Pose.from_rotvec([self.shift_m.real, self.shift_m.imag, 0], [0, 0, np.angle(self.turn)])


def candidate_matches(a: Witness, b: Witness) -> list[Match]:
    """Best first. A steady walk repeats itself, so there may be one for every stride."""
    pairs = [(a.trails[walk], b.trails[walk]) for walk in a.trails if walk in b.trails]
    if not pairs:
        return []
    lags, variances = _variance_by_lag(pairs)
    matches = [_fit(pairs, lag) for lag in _distinct_minima(lags, variances)]
    return sorted(matches, key=lambda match: match.mismatch_m)


def _variance_by_lag(pairs: list[tuple[Trail, Trail]]) -> tuple[Ints, Floats]:
    """What is left after the best turn and shift, at every lag at once: all its sums are correlations."""
    found = [_correlations(*pair) for pair in pairs]
    lags, index = np.unique(np.concatenate([lags for lags, _ in found]), return_inverse=True)
    sums = np.zeros((len(lags), *found[0][1].shape[1:]), complex)
    np.add.at(sums, index, np.concatenate([values for _, values in found]))
    count, a, b, squares, products = np.moveaxis(sums, 1, 0)
    count = np.maximum(count.real, 1e-6)
    spread = (squares.real - (np.abs(a) ** 2 + np.abs(b) ** 2) / count).sum(axis=1)
    variances = (spread - 2 * np.abs((products - a * b / count).sum(axis=1))) / count.sum(axis=1)
    enough = (count[:, 0] > MIN_SHARED_TICKS * max(len(pairs) / 3, 1) - 0.5) & (
        count[:, -2:].sum(axis=1) > count[:, 0] / 2
    )
    return lags, np.where(enough, variances, np.nan)


def _correlations(a: Trail, b: Trail) -> tuple[Ints, Plane]:
    size = len(a.points_m) + len(b.points_m) - 1

    def spectra(points: Plane) -> Plane:
        seen, values = np.isfinite(points), np.nan_to_num(points)
        return np.fft.fft([seen, values, np.abs(values) ** 2], 1 << size.bit_length(), axis=1)

    (wa, za, qa), (wb, zb, qb) = spectra(a.plan_m), spectra(b.plan_m[::-1].conj())
    sums = np.fft.ifft([wa * wb, za * wb, wa * zb, qa * wb + wa * qb, za * zb], axis=1)[:, :size]
    return a.first_tick - b.first_tick - len(b.points_m) + 1 + np.arange(size), np.moveaxis(sums, 0, 1)


def _distinct_minima(lags: Ints, variances: Floats) -> list[int]:
    """The best few, and the best one near zero, since most clocks roughly agree."""
    dips = 1 + np.flatnonzero((variances[1:-1] <= variances[:-2]) & (variances[1:-1] < variances[2:]))
    chosen: list[int] = []
    for lag in lags[dips[np.argsort(variances[dips])]].tolist():
        wanted = len(chosen) < _CANDIDATES or abs(lag) < RATE_HZ / 2
        if wanted and all(abs(lag - other) >= _DISTINCT_TICKS for other in chosen):
            chosen.append(lag)
    return chosen


def _fit(pairs: list[tuple[Trail, Trail]], lag: int) -> Match:
    parts = [(a.plan_m[ours], b.plan_m[theirs]) for a, b in pairs for ours, theirs in [a.overlap(b, lag)]]
    first, second = (np.concatenate(side) for side in zip(*parts, strict=True))
    seen = np.isfinite(first + second)
    first, second, weights = np.where(seen, first, 0), np.where(seen, second, 0), seen.astype(float)
    for _ in range(3):
        total = np.maximum(weights.sum(axis=0), 1e-9)
        moves_a, moves_b = (z - (weights * z).sum(axis=0) / total for z in (first, second))
        turn = np.exp(1j * np.angle((weights * moves_a * moves_b.conj()).sum()))
        errors_m = np.abs(moves_a - turn * moves_b)
        weights = seen / (1 + (errors_m / _OUTLIER_M) ** 2)
    shift = (weights * (first - turn * second)).sum() / weights.sum()
    return Match(
        lag / RATE_HZ,
        turn,
        shift,
        float(np.minimum(errors_m, 2 * _OUTLIER_M)[seen].mean()),
        float(np.sort(np.abs(first - turn * second - shift)[seen])[seen.sum() // 2]),
        _in_step(first, turn * second, seen),
        float(seen[:, 0].sum() / RATE_HZ),
        sum(bool(np.isfinite(a[:, 0] + b[:, 0]).any()) for a, b in parts),
    )


def _in_step(first: Plane, second: Plane, seen: Bools) -> float:
    both = seen[:, -1] & seen[:, -2]
    a, b = (joints[both, -1] - joints[both, -2] for joints in (first, second))
    scale = np.sqrt(np.vdot(a, a).real * np.vdot(b, b).real)
    return float(np.vdot(a, b).real / scale) if scale else 1.0
