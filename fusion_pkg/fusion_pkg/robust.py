"""Our default fusion: a weighted mean that distrusts hidden, jumpy, misshapen and outvoted joints.

Positions are [time, sensor, joint, xyz] and weights are [time, sensor, joint].
"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import norm, robust_weight
from fusion_pkg import trust
from fusion_pkg.method import Views, weighted_mean

JOIN_TICKS = 8  # A new view fades in over this many ticks.
# A joint's weight is halved by a jump, by a leg that is too short, and by its distance from the mean.
JERK_M, LEG_ERROR_M, OUTLIER_M = 0.05, 0.04, 0.08
HANDOVER_DECAY = 0.9  # Per tick.
ONE_VIEW_QUALITY = 0.7  # Each further view removes as large a share of the doubt that is left.
_LONG_LEG_LENIENCY = 3.0  # A leg may be this much further too long than too short.
_YOUNGEST = 0.1  # The least share of JOIN_TICKS that a view counts as having been there.
_LEGS = np.array([(j.HIP_LEFT, j.KNEE_LEFT, j.ANKLE_LEFT), (j.HIP_RIGHT, j.KNEE_RIGHT, j.ANKLE_RIGHT)])
_LOWER_LEGS = np.array(
    [(j.KNEE_LEFT, j.ANKLE_LEFT, j.FOOT_LEFT), (j.KNEE_RIGHT, j.ANKLE_RIGHT, j.FOOT_RIGHT)]
)


class RobustFusion:
    """Weights by tracking state, geometry, steadiness, bone length and agreement (the default)."""

    corrects_sides: ClassVar[bool] = True

    def __init__(self) -> None:
        self._recent_m: Floats | None = None  # The last JOIN_TICKS of the views.
        self._leg_votes = 0.0  # The sum of the weights of all legs so far,
        self._leg_votes_m = 0.0  # and that of weight times length.
        self._last_weights: Floats | None = None  # [1, sensor] of the pelvis.
        self._shift_m = np.zeros(3)

    def combine(self, views: Views) -> tuple[Floats, Floats]:
        history_m = self._with_history(views.positions_m)
        seen = trust.by_state(views)
        weights = seen * trust.by_geometry(views) * _by_age(history_m) * _by_steadiness(history_m)
        weights[..., _LOWER_LEGS] *= self._by_leg_length(views.positions_m, weights)[..., None]

        finite_m = views.positions_m.copy()
        finite_m[np.isnan(finite_m)] = 0
        weights *= _agreement(finite_m, weighted_mean(finite_m, weights)) ** 2
        fused_m = weighted_mean(finite_m, weights)
        doubts = 1 - ONE_VIEW_QUALITY * seen * _agreement(finite_m, fused_m)

        pelvis_before_m = history_m[JOIN_TICKS - 1 : -1, :, j.SPINE_BASE]
        fused_m += self._ease_handovers(pelvis_before_m, weights[..., j.SPINE_BASE])[:, None]
        return fused_m, 1 - doubts.prod(axis=1)

    def _with_history(self, positions_m: Floats) -> Floats:
        if self._recent_m is None:
            self._recent_m = np.full((JOIN_TICKS, *positions_m.shape[1:]), np.nan, np.float32)
        history_m = np.concatenate([self._recent_m, positions_m])
        self._recent_m = history_m[-JOIN_TICKS:].copy()
        return history_m

    def _by_leg_length(self, positions_m: Floats, weights: Floats) -> Floats:
        """[time, sensor, side]. A tracker that has lost a hidden leg draws it up short under the body."""
        legs_m = positions_m.take(_LEGS, axis=2)  # [time, sensor, side, (hip, knee, ankle), xyz]
        thighs_m, shanks_m = norm(legs_m[..., 1:, :] - legs_m[..., :-1, :]).transpose(3, 0, 1, 2)
        lengths_m = thighs_m + shanks_m
        votes = weights[..., _LEGS[:, -1]] * np.isfinite(lengths_m)

        # The usual length is the weighted mean of all that came before, so that blocks make no difference.
        so_far = self._leg_votes + votes.sum(axis=(1, 2)).cumsum(dtype=float)
        so_far_m = self._leg_votes_m + (votes * np.fmax(lengths_m, 0)).sum(axis=(1, 2)).cumsum(dtype=float)
        self._leg_votes, self._leg_votes_m = so_far[-1], so_far_m[-1]
        usual_m = so_far_m / np.maximum(so_far, 1e-9)

        short_m = usual_m[:, None, None] - lengths_m
        return robust_weight(np.maximum(short_m, -short_m / _LONG_LEG_LENIENCY), LEG_ERROR_M)

    def _ease_handovers(self, before_m: Floats, weights: Floats) -> Floats:
        """A fading shift [time, xyz] that hides the jump when a view with its own bias drops out.

        `before_m` [time, sensor, xyz] is each view's pelvis a tick earlier. `weights` are the present ones.
        """
        earliest = weights[:1] if self._last_weights is None else self._last_weights
        self._last_weights = weights[-1:]
        weights_before = np.concatenate([earliest, weights[:-1]]) * np.isfinite(before_m[..., 0])
        staying = weights_before * (weights > 0)
        handovers = (staying != weights_before).any(axis=1) & staying.any(axis=1)

        fading = HANDOVER_DECAY ** np.arange(len(weights) + 1)[:, None]
        shifts_m = self._shift_m * fading
        for tick in handovers.nonzero()[0]:
            views_m = np.where(weights_before[tick, :, None] > 0, before_m[tick], 0)
            with_all_m = weights_before[tick] @ views_m / weights_before[tick].sum()
            with_the_rest_m = staying[tick] @ views_m / staying[tick].sum()
            shifts_m[tick:] += (with_all_m - with_the_rest_m) * fading[: len(fading) - tick]
        self._shift_m = shifts_m[-1]
        return np.asarray(shifts_m[:-1])


def _agreement(views_m: Floats, fused_m: Floats) -> Floats:
    return robust_weight(norm(views_m - fused_m[:, None]), OUTLIER_M)


def _by_age(history_m: Floats) -> Floats:
    """[time, sensor, 1], by the share of the last JOIN_TICKS in which the view was there."""
    seen_so_far = np.isfinite(history_m[:, :, j.SPINE_BASE, :1]).cumsum(axis=0, dtype=np.float32)
    share = (seen_so_far[JOIN_TICKS:] - seen_so_far[:-JOIN_TICKS]) / JOIN_TICKS
    return np.asarray(np.maximum(share, _YOUNGEST) ** 2)


def _by_steadiness(history_m: Floats) -> Floats:
    """True acceleration is the same in every view, so only a view's own jumps change its share."""
    jerk_m = norm(np.diff(history_m[JOIN_TICKS - 2 :], n=2, axis=0))
    jerk_m[np.isnan(jerk_m)] = JERK_M
    return robust_weight(jerk_m, JERK_M)
