"""Our default fusion: a weighted mean that distrusts hidden, jumpy, misshapen and outvoted joints.

Positions are [sensor, xyz, time, joint] and weights are [sensor, time, joint]. NumPy is slow along a short
last axis, so this order takes half the time of the views' own.
"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import robust_weight
from fusion_pkg import trust
from fusion_pkg.method import Views

JOIN_TICKS = 8  # A new view fades in over this many ticks.
# A joint's weight is halved by a jump, by a leg that is too short, and by its distance from the mean.
JERK_M, LEG_ERROR_M, OUTLIER_M = 0.05, 0.04, 0.08
HANDOVER_DECAY = 0.9  # Per tick.
ONE_VIEW_QUALITY = 0.7  # Each further view removes as large a share of the doubt that is left.
_LONG_LEG_LENIENCY = 3.0  # A leg may be this much further too long than too short.
_YOUNGEST = 0.1  # The least share of JOIN_TICKS that a view counts as having been there.
_UNKNOWN_STEADINESS = 0.5  # As after a jump of JERK_M.


class RobustFusion:
    """Weights by tracking state, geometry, steadiness, bone length and agreement (the default)."""

    corrects_sides: ClassVar[bool] = True

    def __init__(self) -> None:
        self._recent_m: Floats | None = None  # The last JOIN_TICKS of the views.
        self._leg_votes = 0.0  # The sum of the weights of all legs so far,
        self._leg_votes_m = 0.0  # and that of weight times length.
        self._last_weights: Floats | None = None  # [sensor, 1] of the pelvis.
        self._shift_m = np.zeros(3)

    def combine(self, views: Views) -> tuple[Floats, Floats]:
        positions_m = views.positions_m.transpose(1, 3, 0, 2).copy()
        history_m = self._with_history(positions_m)
        missing = np.isnan(positions_m)

        seen = trust.by_state(views) * ~missing[:, 0]
        weights = seen * trust.by_geometry(views, positions_m)
        weights *= _by_age(history_m) * _by_steadiness(history_m)
        by_leg_length = self._by_leg_length(positions_m, weights)
        for part in (j.KNEES, j.ANKLES, j.TOES):
            weights[..., part] *= by_leg_length

        positions_m[missing] = 0
        weights *= _agreement(positions_m, _mean(positions_m, weights)) ** 2
        fused_m = _mean(positions_m, weights)
        doubts = 1 - ONE_VIEW_QUALITY * seen * _agreement(positions_m, fused_m)

        pelvis_before_m = history_m[:, :, JOIN_TICKS - 1 : -1, j.SPINE_BASE]
        fused_m += self._ease_handovers(pelvis_before_m, weights[..., j.SPINE_BASE])[..., None]
        fused_m[:, ~weights.any(axis=0)] = np.nan
        return fused_m.transpose(1, 2, 0).copy(), 1 - doubts.prod(axis=0)

    def _with_history(self, positions_m: Floats) -> Floats:
        if self._recent_m is None:
            self._recent_m = np.full((len(positions_m), 3, JOIN_TICKS, j.COUNT), np.nan, np.float32)
        history_m = np.concatenate([self._recent_m, positions_m], axis=2)
        self._recent_m = history_m[:, :, -JOIN_TICKS:].copy()
        return history_m

    def _by_leg_length(self, positions_m: Floats, weights: Floats) -> Floats:
        """[sensor, time, side]. A tracker that has lost a hidden leg draws it up short under the body."""
        thighs_m = positions_m[..., j.KNEES] - positions_m[..., j.HIPS]
        shanks_m = positions_m[..., j.ANKLES] - positions_m[..., j.KNEES]
        lengths_m = np.sqrt(_squared_lengths(thighs_m)) + np.sqrt(_squared_lengths(shanks_m))
        votes = weights[..., j.ANKLES] * np.isfinite(lengths_m)

        # The usual length is the weighted mean of all that came before, so that blocks make no difference.
        so_far = self._leg_votes + votes.sum(axis=(0, 2)).cumsum(dtype=float)
        so_far_m = self._leg_votes_m + (votes * np.fmax(lengths_m, 0)).sum(axis=(0, 2)).cumsum(dtype=float)
        self._leg_votes, self._leg_votes_m = so_far[-1], so_far_m[-1]
        usual_m = so_far_m / np.maximum(so_far, 1e-9)

        short_m = usual_m[:, None] - lengths_m
        return robust_weight(np.maximum(short_m, -short_m / _LONG_LEG_LENIENCY), LEG_ERROR_M)

    def _ease_handovers(self, before_m: Floats, weights: Floats) -> Floats:
        """A fading shift [xyz, time] that hides the jump when a view with its own bias drops out.

        `before_m` [sensor, xyz, time] is each view's pelvis a tick earlier. `weights` are the present ones.
        """
        earliest = weights[:, :1] if self._last_weights is None else self._last_weights
        self._last_weights = weights[:, -1:]
        weights_before = np.concatenate([earliest, weights[:, :-1]], axis=1) * np.isfinite(before_m[:, 0])
        staying = weights_before * (weights > 0)

        fading = HANDOVER_DECAY ** np.arange(weights.shape[1] + 1)
        shifts_m = self._shift_m[:, None] * fading
        for tick in (staying != weights_before).any(axis=0).nonzero()[0]:
            everyone, the_rest = weights_before[:, tick], staying[:, tick]
            if the_rest.any():
                views_m = np.where(everyone[:, None] > 0, before_m[..., tick], 0)
                jump_m = everyone @ views_m / everyone.sum() - the_rest @ views_m / the_rest.sum()
                shifts_m[:, tick:] += jump_m[:, None] * fading[: len(fading) - tick]
        self._shift_m = shifts_m[:, -1]
        return np.asarray(shifts_m[:, :-1])


def _squared_lengths(vectors_m: Floats) -> Floats:
    return np.asarray(np.einsum("sxtj,sxtj->stj", vectors_m, vectors_m))


def _mean(positions_m: Floats, weights: Floats) -> Floats:
    """[xyz, time, joint] of finite positions. It is zero where all weights are."""
    sums_m = np.einsum("sxtj,stj->xtj", positions_m, weights)
    return np.asarray(sums_m / np.maximum(weights.sum(axis=0), np.finfo(np.float32).tiny))


def _closeness(offsets_m: Floats, half_weight_m: float) -> Floats:
    """Cauchy's weight: 1 for no offset, and a half at `half_weight_m`."""
    return np.asarray(half_weight_m**2 / (half_weight_m**2 + _squared_lengths(offsets_m)))


def _agreement(positions_m: Floats, fused_m: Floats) -> Floats:
    return _closeness(positions_m - fused_m, OUTLIER_M)


def _by_age(history_m: Floats) -> Floats:
    """[sensor, time, 1], by the share of the last JOIN_TICKS in which the view was there."""
    seen_so_far = np.isfinite(history_m[:, 0, :, j.SPINE_BASE, None]).cumsum(axis=1, dtype=np.float32)
    share = (seen_so_far[:, JOIN_TICKS:] - seen_so_far[:, :-JOIN_TICKS]) / JOIN_TICKS
    return np.asarray(np.maximum(share, _YOUNGEST) ** 2)


def _by_steadiness(history_m: Floats) -> Floats:
    """True acceleration is the same in every view, so only a view's own jumps change its share."""
    moves_m = history_m[:, :, JOIN_TICKS - 1 :] - history_m[:, :, JOIN_TICKS - 2 : -1]
    steadiness = _closeness(moves_m[:, :, 1:] - moves_m[:, :, :-1], JERK_M)
    steadiness[np.isnan(steadiness)] = _UNKNOWN_STEADINESS
    return steadiness
