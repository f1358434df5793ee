"""A test of a match, for walks that pass more than once.

Whenever the walker is where both sensors look, both must see it. A match of different strides on the way
out fails that on the way back.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calibration_pkg.walker.plans import Plan, Plane
from calibration_pkg.walker.trails import PELVIS
from core_pkg.signals import runs

_PATCH_M = 0.3
_MIN_PASS_TICKS = 12
_SEEN_SHARE = 0.3  # A tracker needs a moment to find a body, so it may miss the rest.


def missed_passes(pairs: Sequence[tuple[Plan, Plan]], lag: int, turn: complex, shift_m: complex) -> float:
    """The share of the passes over the common ground that only one of the two views saw."""
    paths_m = np.concatenate([_on_one_clock(ours, theirs, lag) for ours, theirs in pairs], axis=1)
    paths_m[1] = paths_m[1] * turn + shift_m
    both = np.isfinite(paths_m[0] + paths_m[1])
    patches = np.round(paths_m / _PATCH_M)
    on_common_ground = np.isin(patches, patches[:, both])
    missed = [
        both[start:stop].mean() < _SEEN_SHARE
        for view in on_common_ground
        for start, stop in runs(view).tolist()
        if stop - start >= _MIN_PASS_TICKS
    ]
    return float(np.mean(missed)) if missed else 0.0


def passes_again(pairs: Sequence[tuple[Plan, Plan]]) -> bool:
    """Whether there are several walks, or the walker came back into a view."""
    return len(pairs) > 1 or any(len(runs(np.isfinite(plan.points_m[:, PELVIS]))) > 1 for plan in pairs[0])


def _on_one_clock(ours: Plan, theirs: Plan, lag: int) -> Plane:
    """[view, tick] of the pelvis, with an empty tick at the end. Views that never meet follow each other."""
    their_start = int(
        np.clip(theirs.first_tick + lag - ours.first_tick, -len(theirs.points_m), len(ours.points_m))
    )
    starts = max(-their_start, 0), max(their_start, 0)
    length = max(starts[0] + len(ours.points_m), starts[1] + len(theirs.points_m)) + 1
    paths_m = np.full((2, length), np.nan, complex)
    for path_m, start, plan in zip(paths_m, starts, (ours, theirs), strict=True):
        path_m[start : start + len(plan.points_m)] = plan.points_m[:, PELVIS]
    return paths_m
