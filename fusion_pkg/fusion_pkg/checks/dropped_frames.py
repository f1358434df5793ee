"""Frames that are missing from a file whose times were counted and not measured."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.signals import dot, mean_present, median_present, robust_sd
from core_pkg.skeletons import Stream

MIN_EXCESS = 0.7  # A lost frame adds one frame's motion; noise may hide some of it.
NOISE_MARGIN = 4.0  # Standard deviations.
HARMFUL_SHARE = 0.02  # Of all frames. Speed and cadence read too high by as much.
_ROUNDING_S = 0.0011  # Counted times, written to the millisecond.
_REACH = 3  # Frames on either side that say how the body was moving.
_LEAST_LOST = 3  # Fewer may be faults of tracking.
_WALKING_M_S = 0.3
_LOWER_TRUNK = [j.SPINE_BASE, j.HIP_LEFT, j.HIP_RIGHT]
_UPPER_TRUNK = [j.SPINE_SHOULDER, j.SHOULDER_LEFT, j.SHOULDER_RIGHT, j.HEAD]
_LEGS = [j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT]


def lost_share(stream: Stream, rows: Ints) -> float:
    """Trunk and legs both skip ahead. When only the trunk does, the tracker has misjudged its distance."""
    intervals_s = np.diff(stream.frame_stamps_s)
    if len(rows) < 8 * _REACH or len(intervals_s) < 2 or np.ptp(intervals_s) > _ROUNDING_S:
        return 0.0
    moves_m = np.diff(body.without_garbage(stream.positions_m[rows]), axis=0)  # [interval, joint, xyz]
    moves_m[np.abs(np.diff(stream.stamps_s[rows]) - intervals_s[0]) > _ROUNDING_S] = np.nan
    lower_m = mean_present(moves_m[:, _LOWER_TRUNK], axis=1)
    upper_m = mean_present(moves_m[:, _UPPER_TRUNK], axis=1)
    legs_m = np.nan_to_num(moves_m[:, _LEGS] - lower_m[:, None]).reshape(len(moves_m), -1)

    least_m = _WALKING_M_S * float(intervals_s[0])
    lower, upper, legs = (_excess(part_m, least_m) for part_m in (lower_m, upper_m, legs_m))
    trunk = np.fmin(lower, upper)
    known = np.isfinite(trunk)
    if known.sum() < 6 * _REACH:
        return 0.0
    noise = robust_sd(trunk[known])
    jumps = (trunk > max(MIN_EXCESS, NOISE_MARGIN * noise)) & (legs > trunk / 2)
    jumps &= np.fmax(lower, upper) < 2 * trunk
    # A frame that is merely out of place is made up for by its neighbours.
    jumps &= np.convolve(np.nan_to_num(trunk), np.ones(3), "same") > MIN_EXCESS
    lost = int(np.rint(trunk[jumps]).sum())
    share = lost / (known.sum() + lost)
    return float(share) if lost >= _LEAST_LOST and share >= HARMFUL_SHARE else 0.0


def _excess(moves_m: Floats, least_m: float) -> Floats:
    """[interval]: how many frames' worth more it moved than those around it; NaN if they hardly moved."""
    padded_m = np.pad(moves_m, ((_REACH, _REACH), (0, 0)), constant_values=np.nan)
    around_m = sliding_window_view(padded_m, 2 * _REACH + 1, axis=0)  # [interval, coordinate, neighbour]
    usual_m = median_present(np.delete(np.moveaxis(around_m, -1, 0), _REACH, axis=0))
    square_m2 = dot(usual_m, usual_m)
    return np.asarray(dot(moves_m, usual_m) / np.where(square_m2 > least_m**2, square_m2, np.nan) - 1)
