"""Bring two systems' tracks of one walk onto one clock and into one frame, and compare their joints."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose, fit_rigid
from core_pkg.signals import mean_present, median_present, norm, slope, smooth
from core_pkg.skeletons import RATE_HZ, Track
from report_pkg.agreement.coefficients import icc

DETREND_HZ = 0.5
MAX_RESIDUAL_M = 0.1
_MIN_TICKS = round(1.5 * RATE_HZ)
_CANDIDATES = 12
_RIVAL_RATIO = 1.1


@dataclass(frozen=True, eq=False)
class Alignment:
    offset_s: float  # Added to A's times.
    pose: Pose  # From A's world into B's.
    residual_m: float  # Median, after each joint's constant offset.
    ambiguous: bool  # Another lag, a step or more away, fits almost as well.
    a_m: Floats  # [time, joint, xyz] while both saw the walker, at B's times and in B's world.
    b_m: Floats


def align(a: Track, b: Track) -> Alignment:
    """Every stride gives a peak of cross-covariance. The peak at which the bodies fit best wins."""
    from scipy.signal import find_peaks

    a_m, b_m = _measured(a), _measured(b)
    lags, covariance = _cross_covariance(_motion(a_m), _motion(b_m))
    peaks = sorted(find_peaks(covariance, height=0, distance=RATE_HZ / 4)[0], key=lambda i: -covariance[i])
    start_s = float(b.times_s[0] - a.times_s[0])
    tried = [
        _at_lag(a_m, b_m, lags[i] + _vertex(covariance[i - 1 : i + 2]), start_s) for i in peaks[:_CANDIDATES]
    ]
    fits = sorted(filter(None, tried), key=lambda fit: fit.residual_m)
    if not fits or fits[0].residual_m > MAX_RESIDUAL_M:
        raise CalibrationError("the two recordings do not show the same movement")
    ambiguous = len(fits) > 1 and fits[1].residual_m < _RIVAL_RATIO * fits[0].residual_m
    return Alignment(**{**vars(fits[0]), "ambiguous": ambiguous})


def _measured(track: Track) -> Floats:
    positions_m = np.where(track.quality[..., None] >= j.MEASURED_QUALITY, track.positions_m, np.nan).astype(
        float
    )
    positions_m[:, j.SPINE_BASE] = body.pelvis(positions_m)
    return positions_m


def _motion(positions_m: Floats) -> Floats:
    """Each joint's speed and rate of climb, which do not depend on the system's origin or heading."""
    velocity = slope(smooth(positions_m, 1.0))
    signals = np.hstack([norm(velocity), velocity[..., 2]])
    return signals - mean_present(signals, axis=0)


def _cross_covariance(a: Floats, b: Floats) -> tuple[Ints, Floats]:
    """Per lag of B behind A. Lags that share less than half of the shorter track count as 0."""
    from scipy.signal import correlation_lags, fftconvolve

    sums = fftconvolve(np.nan_to_num(b), np.nan_to_num(a[::-1]), axes=0).sum(axis=1)
    shared = fftconvolve(np.isfinite(b).any(axis=1) * 1.0, np.isfinite(a[::-1]).any(axis=1) * 1.0)
    enough = shared >= max(shared.max() / 2, _MIN_TICKS)
    return correlation_lags(len(b), len(a)), np.where(enough, sums / np.maximum(shared, 1), 0)


def _vertex(three: Floats) -> float:
    bend = three[0] - 2 * three[1] + three[2]
    return float((three[0] - three[2]) / (2 * bend)) if bend else 0.0


def _at_lag(a_m: Floats, b_m: Floats, lag: float, start_s: float) -> Alignment | None:
    at = np.arange(len(b_m)) - lag
    inside = (at >= 0) & (at < len(a_m) - 1)
    before, part = at[inside].astype(int), at[inside, None, None] % 1
    a_m, b_m = a_m[before] * (1 - part) + a_m[before + 1] * part, b_m[inside]
    both = np.isfinite(a_m + b_m).all(axis=-1)
    if both.any(axis=1).sum() < _MIN_TICKS:
        return None
    pose = fit_rigid(a_m[both], b_m[both])
    apart_m = (a_m := pose.apply(a_m)) - b_m
    residual_m = float(np.median(norm(apart_m - median_present(apart_m))[both]))
    return Alignment(start_s + lag / RATE_HZ, pose, residual_m, False, a_m, b_m)


def joint_agreement(aligned: Alignment) -> dict[str, list[float | None]]:
    """Geerse's ICC(C,1) per joint: forward (detrended), sideways and vertical. Half must be present."""
    path_m = aligned.b_m[:, j.SPINE_BASE, :2]
    path_m = path_m[np.isfinite(path_m[:, 0])]
    shared = np.isfinite(aligned.a_m + aligned.b_m).any(axis=(0, 2))
    if len(path_m) < _MIN_TICKS or shared.sum() < 3:  # One point's path cannot fix the roll about it.
        return {}
    axes = np.eye(3)
    axes[:2, :2] = np.linalg.eigh(np.cov(path_m.T))[1][:, ::-1]
    pairs_m = np.stack([aligned.a_m @ axes, aligned.b_m @ axes], axis=-1)  # [time, joint, axis, system]
    found = {}
    for name, pair_m in zip(j.NAMES, pairs_m.swapaxes(0, 1), strict=True):
        if np.isfinite(pair_m[:, 0]).mean(axis=0).min() >= 0.5:
            forward_m = np.column_stack([_detrended(series) for series in pair_m[:, 0].T])
            found[name] = [icc(series)["icc_c1"] for series in (forward_m, pair_m[:, 1], pair_m[:, 2])]
    return found


def _detrended(values: Floats) -> Floats:
    """Gaps are filled for the filter's sake only."""
    from scipy import signal
    from scipy.interpolate import PchipInterpolator

    seen = np.flatnonzero(np.isfinite(values))
    filled = signal.detrend(PchipInterpolator(seen, values[seen])(np.arange(seen[0], seen[-1] + 1)))
    high_pass = signal.butter(2, DETREND_HZ, "highpass", fs=RATE_HZ, output="sos")
    result = np.full_like(values, np.nan)
    result[seen] = signal.sosfiltfilt(high_pass, filled, padlen=len(filled) - 1)[seen - seen[0]]
    return result
