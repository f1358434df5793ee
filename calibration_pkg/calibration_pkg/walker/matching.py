"""How well two views agree at each candidate lag, after the best turn and shift on the floor plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.walker.lags import candidate_lags
from calibration_pkg.walker.passes import missed_passes, passes_again
from calibration_pkg.walker.plans import Plan, Plane, Plans, shared_ticks
from calibration_pkg.walker.trails import ANKLES, HEAD, JOINTS, PELVIS, UPPER_BODY, WRISTS
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose
from core_pkg.signals import robust_weight
from core_pkg.skeletons import RATE_HZ

_MAX_TICKS = 200  # Per lag. A longer overlap is thinned out.
_OUTLIER_M = 0.05
_FIT_ROUNDS = 2
_FINEST_M = 0.003  # Agreement beyond this is luck.
# The sway of trunk and arms differs from stride to stride by more than its noise. That of the legs does not.
_TELLING = np.where(np.isin(np.arange(len(JOINTS)), UPPER_BODY), 1.0, 0.05)
_TELLING[[HEAD, *WRISTS]] = 2.0


@dataclass(frozen=True, eq=False)
class Match:
    lag_s: float  # Added to the second view's stamps, it gives the first one's.
    turn: complex
    shifts_m: Plane  # [joint] after the turn. They differ, since each sensor sees another side of the body.
    centre_m: complex  # Of the shared path, in the second view's frame.
    mismatch_m: float  # How differently the joints move.
    apart_m: float  # How far the joints' shifts differ.
    in_step: float  # The correlation of the vectors from one ankle to the other; 1 if they are unseen.
    lead: float  # See Lag.
    missed: float  # See missed_passes.
    shared_s: float
    walks: int  # In which the views overlap at this lag.
    in_most_walks: bool

    @property
    def pose(self) -> Pose:
        """The first view's frame from the second's."""
        shift_m = self.shifts_m.mean()
        return Pose.from_rotvec([shift_m.real, shift_m.imag, 0], [0, 0, np.angle(self.turn)])


def candidate_matches(ours: Plans, theirs: Plans) -> list[Match]:
    pairs = [(ours[walk], theirs[walk]) for walk in ours if walk in theirs]
    if not pairs or not (lags := candidate_lags(pairs)):
        return []
    overlaps = [_overlap(pairs, lag.ticks) for lag in lags]
    # From here on, arrays are [lag, tick, joint], padded with unseen ticks.
    padded = np.full(
        (3, len(lags), max(each.points_m.shape[1] for each in overlaps), len(JOINTS)), np.nan, complex
    )
    for index, each in enumerate(overlaps):
        padded[:, index, : each.points_m.shape[1]] = each.points_m
    seen = np.isfinite(padded.sum(axis=0))
    first_m, second_m, step_m = np.where(seen, padded, 0)

    turns, late_ticks, shifts_m, errors_m = _fit(first_m, second_m, step_m, seen)
    telling = seen * _TELLING
    mismatch_m = np.exp(_total(telling * np.log(errors_m + _FINEST_M)) / _total(telling))
    in_step = _in_step(first_m, turns * second_m, seen)
    matches, repeated = [], passes_again(pairs)
    for i, (lag, overlap) in enumerate(zip(lags, overlaps, strict=True)):
        measured = seen[i].any(axis=0)
        common_m = shifts_m[i, 0, measured].mean()
        matches.append(
            Match(
                lag_s=(lag.ticks + late_ticks[i].item()) / RATE_HZ,
                turn=turns[i].item(),
                shifts_m=np.where(measured, shifts_m[i, 0], common_m),
                centre_m=complex(second_m[i, seen[i]].mean()),
                mismatch_m=mismatch_m[i].item(),
                apart_m=float(np.abs(shifts_m[i, 0, measured] - common_m).mean()),
                in_step=float(in_step[i]),
                lead=lag.lead,
                missed=missed_passes(pairs, lag.ticks, turns[i].item(), common_m) if repeated else 0.0,
                shared_s=overlap.ticks / RATE_HZ,
                walks=overlap.walks,
                in_most_walks=2 * overlap.walks > len(pairs),
            )
        )
    return matches


@dataclass(frozen=True, eq=False)
class _Overlap:
    points_m: Plane  # [(first view, second view, the first one's step per tick), tick, joint]
    ticks: int
    walks: int


def _overlap(pairs: Sequence[tuple[Plan, Plan]], lag: int) -> _Overlap:
    parts = []
    for ours, theirs in pairs:
        first_m, second_m = shared_ticks(ours, theirs, lag)
        both = np.isfinite(first_m[:, PELVIS] + second_m[:, PELVIS])
        if both.sum() > 1:
            step_m = np.asarray(np.gradient(first_m, axis=0))
            step_m[np.isnan(step_m)] = 0
            parts.append(np.array([first_m, second_m, step_m])[:, both])
    points_m = np.concatenate(parts, axis=1)
    ticks = points_m.shape[1]
    return _Overlap(points_m[:, :: ticks // _MAX_TICKS + 1], ticks, len(parts))


def _fit(first_m: Plane, second_m: Plane, step_m: Plane, seen: Bools) -> tuple[Plane, Floats, Plane, Floats]:
    """Per lag: the turn, the part of a tick to add to the lag, each joint's shift, and the errors left."""
    weights = seen.astype(float)
    for _ in range(_FIT_ROUNDS):
        shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        means_m = [(shares * points_m).sum(axis=1, keepdims=True) for points_m in (first_m, second_m, step_m)]
        ours_m, theirs_m, swing_m = first_m - means_m[0], second_m - means_m[1], step_m - means_m[2]
        turns = np.exp(1j * np.angle(_total(weights * ours_m * theirs_m.conj())))
        gaps_m = ours_m - turns * theirs_m
        late_ticks = -_total(weights * gaps_m * swing_m.conj()).real / (
            _total(weights * np.abs(swing_m) ** 2) + 1e-9
        )
        late_ticks = np.clip(late_ticks, -2, 2)
        errors_m = np.abs(gaps_m + late_ticks * swing_m)
        weights = seen * robust_weight(errors_m, _OUTLIER_M)
    return turns, late_ticks, means_m[0] + late_ticks * means_m[2] - turns * means_m[1], errors_m


def _total(values: np.ndarray) -> np.ndarray:
    """[lag, 1, 1] summed over ticks and joints."""
    return np.asarray(values.sum(axis=(1, 2), keepdims=True))


def _in_step(first_m: Plane, second_m: Plane, seen: Bools) -> Floats:
    left, right = ANKLES
    both = seen[..., left] & seen[..., right]
    ours, theirs = (both * (points_m[..., left] - points_m[..., right]) for points_m in (first_m, second_m))
    scale = np.linalg.norm(ours, axis=1) * np.linalg.norm(theirs, axis=1)
    return np.where(scale > 0, (ours * theirs.conj()).real.sum(axis=1) / np.maximum(scale, 1e-12), 1.0)
