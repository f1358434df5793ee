"""Least squares over the markers' problem, which learns how far each kind of measurement can be trusted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.problem import ASSUMED, SLIPS, TWISTS, Problem, Unknowns
from core_pkg.arrays import Floats

_FIRST_SLIP_DOUBT = 100.0  # Markers are taken to slip by 1 cm and 0.6° until the sightings say otherwise.
_LEAST_SLIP_DOUBT = 20.0  # Markers alone cannot tell a slip of under 2 mm or 0.1° from their own errors.
_REWEIGHINGS = 6
_OUTLIER_SDS = 2.0  # Beyond this, a miss pulls no harder as it grows.
_LONGEST_STEP = 0.3  # In metres and radians. The slopes do not hold farther.
_NUDGE = 1e-7


@dataclass(frozen=True, eq=False)
class Pull:
    """What other measurements say of the sensors' next moves, as normal equations."""

    stiffness: Floats  # [6 * sensor, 6 * sensor]
    gradient: Floats  # [6 * sensor]


class Fit:
    """Gauss-Newton steps. Between them, each kind's SD is set to what the fit leaves of that kind."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._vector: Floats = np.zeros(problem.size)
        self._covariance: Floats = np.eye(problem.size)
        counts = [len(kind) for kind in problem.misses(self._vector)]
        self._kinds = np.repeat(np.arange(len(counts)), counts)  # [miss]
        self._doubts: Floats = np.ones(len(counts))  # [kind]: its SD over its SD at best.
        self._doubts[[SLIPS, TWISTS]] = _FIRST_SLIP_DOUBT

    @property
    def layout(self) -> Layout:
        return self._problem.layout(self._vector)

    @property
    def unknowns(self) -> Unknowns:
        return self._problem.unknowns(self._vector)

    def sensor_sds(self) -> dict[str, tuple[float, float]]:
        """Of each sensor's position in metres, and of its rotation in radians."""
        variances = self._problem.unknowns(np.diag(self._covariance)).sensor_moves
        sds = np.sqrt(variances.reshape(-1, 2, 3).sum(axis=2)).tolist()
        return {name: (m, rad) for name, (m, rad) in zip(self.layout.sensors, sds, strict=True)}

    def improve(self, pull: Pull | None = None) -> float:
        """Take one step, and return the largest change that it made to a sensor, in metres or radians."""
        from scipy.optimize import approx_fprime

        misses = self._misses(self._vector)
        slopes = approx_fprime(self._vector, self._misses, _NUDGE)  # [miss, unknown]
        left = np.zeros_like(misses)
        for _ in range(_REWEIGHINGS):
            weights = 1 / self._doubts[self._kinds] ** 2 * self._calm(left)
            step = self._solve(slopes, misses, weights, pull)
            left = misses + slopes @ step
            self._learn_doubts(slopes, left, weights)
            if pull is None:
                self._dismiss_small_slips()
        self._vector = self._vector + step * _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
        return float(np.abs(self._problem.unknowns(step).sensor_moves).max())

    def _misses(self, vector: Floats) -> Floats:
        return np.concatenate(self._problem.misses(vector))

    def _calm(self, left: Floats) -> Floats:
        """A weight for each miss, which falls from 1 for the outliers."""
        return np.asarray(1 / np.hypot(1, left / (_OUTLIER_SDS * self._doubts[self._kinds])))

    def _solve(self, slopes: Floats, misses: Floats, weights: Floats, pull: Pull | None) -> Floats:
        weighted = slopes.T * weights
        stiffness, gradient = weighted @ slopes, weighted @ misses
        if pull is not None:
            moves = len(pull.gradient)
            stiffness[:moves, :moves] += pull.stiffness
            gradient[:moves] += pull.gradient
        self._covariance = np.linalg.inv(stiffness)
        return np.asarray(-self._covariance @ gradient)

    def _learn_doubts(self, slopes: Floats, left: Floats, weights: Floats) -> None:
        """Variance components: a miss counts only as far as the fit could not simply follow it."""
        followed = weights * ((slopes @ self._covariance) * slopes).sum(axis=1)
        freedoms = np.bincount(self._kinds, 1 - followed)
        squares = np.bincount(self._kinds, left**2)
        self._doubts = np.sqrt(np.maximum(squares / np.maximum(freedoms, 1e-6), 1))
        self._doubts[ASSUMED] = 1

    def _dismiss_small_slips(self) -> None:
        for kind in (SLIPS, TWISTS):
            if self._doubts[kind] < _LEAST_SLIP_DOUBT:
                self._doubts[kind] = 1
