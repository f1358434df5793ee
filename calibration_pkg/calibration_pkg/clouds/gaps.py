"""What the gaps between shared surfaces say of the poses, once the sensors' depth errors are allowed for."""

from __future__ import annotations

import numpy as np

from calibration_pkg.clouds.overlap import KNOTS_M, Overlap
from calibration_pkg.markers.fitting import Pull
from core_pkg.arrays import Floats
from core_pkg.signals import robust_weight

# A sensor's depths may be offset as a whole, and at each knot.
_OFFSET_SD_M = 0.005
_KNOT_SD_M = 0.004
_REGION_SD_M = 0.001  # A region's gap is trusted to this, at best.
_CORRELATION = 2.0  # Times the regions' scatter, since stray light bends a whole wall and not one region.
_MAD_TO_SD = 1.5
_OUTLIER_SDS = 3.0
_FAR_M = 0.03  # In the held-out error, no gap counts as more.


def pull(overlap: Overlap, expected_m: float) -> Pull:
    """`expected_m` is the gap that the poses' errors may still cause. Far wider gaps are wrong pairs."""
    weights = _weights(overlap, _corrected_m(overlap, expected_m), expected_m)
    by_move = overlap.by_move.T * weights
    coupling = by_move @ overlap.by_depth  # [move, sensor * knot]
    # The depth errors are eliminated, so that whatever they could explain does not move a sensor.
    explained = coupling @ _depth_covariance(overlap, weights)
    stiffness = by_move @ overlap.by_move - explained @ coupling.T
    gradient = by_move @ overlap.gaps_m - explained @ (overlap.by_depth.T @ (weights * overlap.gaps_m))
    return Pull(stiffness, gradient)


def held_out_error_m(overlap: Overlap) -> float:
    """The mean gap in the held-out regions, with the depth errors fitted in the others."""
    gaps_m = np.minimum(np.abs(_corrected_m(overlap.without_held_out(), _FAR_M)), _FAR_M)
    shares = overlap.shares * overlap.held_out
    return float(gaps_m @ shares / shares.sum()) if shares.any() else float("nan")


def _corrected_m(overlap: Overlap, expected_m: float) -> Floats:
    """The gaps that are left when each sensor's depths are corrected."""
    gaps_m = overlap.gaps_m
    for _ in range(2):
        weights = _weights(overlap, gaps_m, expected_m)
        errors_m = _depth_covariance(overlap, weights) @ (overlap.by_depth.T @ (weights * overlap.gaps_m))
        gaps_m = overlap.gaps_m - overlap.by_depth @ errors_m
    return gaps_m


def _weights(overlap: Overlap, gaps_m: Floats, expected_m: float) -> Floats:
    region_sd_m = max(_CORRELATION * _typical_m(overlap.region_means(gaps_m)), _REGION_SD_M)
    outlier_m = max(_OUTLIER_SDS * _typical_m(gaps_m), _REGION_SD_M, expected_m)
    return np.asarray(
        overlap.counted * overlap.shares * robust_weight(np.abs(gaps_m), outlier_m) / region_sd_m**2
    )


def _typical_m(gaps_m: Floats) -> float:
    return _MAD_TO_SD * float(np.median(np.abs(gaps_m)))


def _depth_covariance(overlap: Overlap, weights: Floats) -> Floats:
    """[sensor * knot, sensor * knot]: how well the gaps would fix the depth errors, given the poses."""
    sensors = overlap.by_depth.shape[1] // len(KNOTS_M)
    one_sensor = _OFFSET_SD_M**2 + _KNOT_SD_M**2 * np.eye(len(KNOTS_M))
    assumed = np.kron(np.eye(sensors), np.linalg.inv(one_sensor))
    measured = overlap.by_depth.T @ (overlap.by_depth * weights[:, None])
    return np.asarray(np.linalg.inv(measured.toarray() + assumed))
