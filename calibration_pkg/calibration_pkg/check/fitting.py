"""The nudge that lays one view on another, by robust least squares, for many pairs of sensors at once.

A point's equations are linear in ten numbers: its arm from the pivot, its velocity, its gap, and a one.
So the normal equations follow from those numbers' products, which is four times as quick as a row for each
coordinate of each point.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calibration_pkg import nudge
from core_pkg.arrays import Floats
from core_pkg.signals import median_present, robust_weight

_ROUNDS = 2
_MIN_NOISE_M = 0.01
_OUTLIER_NOISES = 1.5
_RIDGE = 1e-6 * np.eye(nudge.SIZE)
_GAP = nudge.SIZE  # An equation has a term for each number of the nudge, and then the gap.


def _equations() -> Floats:
    """[number, xyz, term]: what each of a point's ten numbers adds to the terms of its three equations."""
    units, zeros = np.eye(3), np.zeros((3, 3))
    always = nudge.effect_on_points(zeros[0], zeros[0])
    equations = np.zeros((10, 3, nudge.SIZE + 1))
    equations[:3, :, :_GAP] = nudge.effect_on_points(units, zeros) - always
    equations[3:6, :, :_GAP] = nudge.effect_on_points(zeros, units) - always
    equations[6:9, :, _GAP] = units
    equations[9, :, :_GAP] = always
    return equations


_EQUATIONS = _equations()
_PER_PRODUCT = np.einsum("kxa,lxb->klab", _EQUATIONS, _EQUATIONS).reshape(len(_EQUATIONS) ** 2, -1)


@dataclass(frozen=True, eq=False)
class Fit:
    nudges: Floats  # [pairing, SIZE]
    information: Floats  # [pairing, SIZE, SIZE] of one point with an error of a metre.
    noise_m: Floats  # [pairing]: the usual gap that is left.
    weights: Floats  # [pairing, point]


def fit_nudges(arms_m: Floats, velocity_m_s: Floats, gaps_m: Floats, trust: Floats) -> Fit:
    """From vectors [xyz, pairing, point], and `trust` [pairing, point], which is 0 for a point not seen."""
    ones = np.ones((1, *trust.shape))
    numbers = np.concatenate([arms_m, velocity_m_s, gaps_m, ones]).swapaxes(0, 1)  # [pairing, number, point]
    weights = trust
    for _ in range(_ROUNDS):
        shares = weights / weights.sum(axis=1, keepdims=True)
        products = (numbers * shares[:, None]) @ numbers.swapaxes(1, 2)
        normal = (products.reshape(len(trust), -1) @ _PER_PRODUCT).reshape(-1, _GAP + 1, _GAP + 1)
        information = normal[:, :_GAP, :_GAP] + _RIDGE
        nudges = np.linalg.solve(information, normal[:, :_GAP, _GAP:])[..., 0]

        left_per_number = _EQUATIONS[..., _GAP, None] - _EQUATIONS[..., :_GAP] @ nudges.T
        left_m = lengths((left_per_number.T.copy() @ numbers).swapaxes(0, 1))
        noise_m = np.maximum(median_present(np.where(trust > 0, left_m, np.nan).T), _MIN_NOISE_M)
        weights = trust * robust_weight(left_m, _OUTLIER_NOISES * noise_m[:, None])
    return Fit(nudges, information, noise_m, weights)


def lengths(vectors: Floats) -> Floats:
    """Of [xyz, ...]."""
    return np.asarray(np.sqrt(np.square(vectors).sum(axis=0)))
