"""Our default fusion: a weighted mean that distrusts hidden, jumpy, misshapen and outvoted joints."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import norm, robust_weight
from fusion_pkg import trust
from fusion_pkg.method import Views, weighted_mean

JOIN_TICKS = 8  # A new view fades in over this many ticks.
JERK_M = 0.05
LEG_ERROR_M = 0.04
OUTLIER_M = 0.08
HANDOVER_DECAY = 0.9  # Per tick.
_LEGS = np.array([(j.HIP_LEFT, j.KNEE_LEFT, j.ANKLE_LEFT), (j.HIP_RIGHT, j.KNEE_RIGHT, j.ANKLE_RIGHT)])
_LOWER_LEGS = np.array(
    [(j.KNEE_LEFT, j.ANKLE_LEFT, j.FOOT_LEFT), (j.KNEE_RIGHT, j.ANKLE_RIGHT, j.FOOT_RIGHT)]
)


class RobustFusion:
    """Weights by tracking state, geometry, steadiness, bone length and agreement (the default)."""

    corrects_sides: ClassVar[bool] = True

    def __init__(self) -> None:
        self._recent_m: Floats | None = None  # The last JOIN_TICKS of the views.
        self._leg_sums = np.zeros((1, 2))  # Of weight times length, and of weight.
        self._last_shares: Floats | None = None
        self._shift_m = np.zeros(3)

    def combine(self, views: Views) -> tuple[Floats, Floats]:
        history_m = self._with_history(views.positions_m)
        seen = trust.by_state(views)
        weights = seen * trust.by_geometry(views) * _by_age(history_m) * _by_steadiness(history_m)
        weights[..., _LOWER_LEGS] *= self._by_leg_length(views.positions_m, weights)[..., None]
        finite_m = np.where(np.isnan(views.positions_m), 0, views.positions_m)
        positions_m = weighted_mean(finite_m, weights)
        agreement = robust_weight(norm(finite_m - positions_m[:, None]), OUTLIER_M)
        weights *= agreement**2
        positions_m = weighted_mean(finite_m, weights)
        agreement = robust_weight(norm(finite_m - positions_m[:, None]), OUTLIER_M)
        quality = 1 - np.prod(1 - 0.7 * seen * agreement, axis=1)
        shift_m = self._ease_handovers(
            history_m[JOIN_TICKS - 1 : -1, :, j.SPINE_BASE], weights[..., j.SPINE_BASE]
        )
        return positions_m + shift_m[:, None].astype(np.float32), quality

    def _with_history(self, positions_m: Floats) -> Floats:
        if self._recent_m is None:
            self._recent_m = np.full((JOIN_TICKS, *positions_m.shape[1:]), np.nan, np.float32)
        history_m = np.concatenate([self._recent_m, positions_m])
        self._recent_m = history_m[-JOIN_TICKS:].copy()
        return history_m

    def _by_leg_length(self, positions_m: Floats, weights: Floats) -> Floats:
        """[time, sensor, side]. A tracker that has lost a hidden leg draws it up short under the body."""
        legs_m = positions_m[:, :, _LEGS]
        lengths_m = norm(legs_m[..., 1:, :] - legs_m[..., :-1, :]).sum(axis=-1)
        votes = np.where(np.isnan(lengths_m), 0, weights[..., _LEGS[:, 2]])
        sums = np.column_stack([np.nansum(votes * lengths_m, axis=(1, 2)), votes.sum(axis=(1, 2))])
        totals = self._leg_sums + np.cumsum(sums, axis=0, dtype=float)
        self._leg_sums = totals[-1:]
        error_m = (totals[:, 0] / np.maximum(totals[:, 1], 1e-9))[:, None, None] - lengths_m
        return robust_weight(np.maximum(error_m, -error_m / 3), LEG_ERROR_M)

    def _ease_handovers(self, before_m: Floats, weights: Floats) -> Floats:
        """A fading shift [time, xyz] that hides the jump when a view with its own bias drops out."""
        shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
        last = np.vstack([shares[:1] if self._last_shares is None else self._last_shares, shares[:-1]])
        self._last_shares = shares[-1:]
        known, points_m = np.isfinite(before_m[..., 0]), np.nan_to_num(before_m)[:, :, None]
        means_m = [weighted_mean(points_m, (w * known)[..., None])[:, 0] for w in (last, last * (shares > 0))]
        shifts_m = np.nan_to_num(means_m[0] - means_m[1]).astype(float)
        for shift_m in shifts_m:
            shift_m += self._shift_m
            self._shift_m = shift_m * HANDOVER_DECAY
        return np.asarray(shifts_m)


def _by_age(history_m: Floats) -> Floats:
    seen = np.cumsum(np.isfinite(history_m[:, :, j.SPINE_BASE, :1]), axis=0, dtype=np.float32)
    return np.asarray(np.maximum((seen[JOIN_TICKS:] - seen[:-JOIN_TICKS]) / JOIN_TICKS, 0.1) ** 2)


def _by_steadiness(history_m: Floats) -> Floats:
    """True acceleration is the same in every view, so only a view's own jumps change its share."""
    jerk_m = norm(np.diff(history_m[JOIN_TICKS - 2 :], n=2, axis=0))
    return robust_weight(np.where(np.isnan(jerk_m), JERK_M, jerk_m), JERK_M)
