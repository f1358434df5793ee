"""The curves of several walks as one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import nan

import numpy as np

from core_pkg.signals import mean_present
from gait_pkg.curves import ANGLES, Curve, Reliability, SideCurve
from gait_pkg.kinematics.reliability import grade
from gait_pkg.results import SIDES


def pool_curves(walks: Sequence[Mapping[str, Curve]]) -> dict[str, Curve]:
    """Every cycle counts once. A poor curve counts only where no walk has a better one."""
    pooled = {}
    for angle in ANGLES:
        curves = [walk[angle.name] for walk in walks if angle.name in walk]
        curves = [curve for curve in curves if curve.reliability is not Reliability.POOR] or curves
        if not curves:
            continue
        by_side = {side: [curve.sides[side] for curve in curves if side in curve.sides] for side in SIDES}
        error_deg = float(np.sqrt(np.mean([curve.error_deg**2 for curve in curves])))
        sides = {side: _pool_side(some) for side, some in by_side.items() if some}
        pooled[angle.name] = Curve(sides, error_deg, grade(angle.name, error_deg))
    return pooled


def _pool_side(curves: Sequence[SideCurve]) -> SideCurve:
    means_deg = np.array([curve.mean_deg for curve in curves])  # [walk, percent]
    sds_deg = np.nan_to_num([curve.sd_deg for curve in curves])
    counts = np.array([[curve.cycles] for curve in curves]) * np.isfinite(means_deg)
    total = counts.sum(axis=0)
    mean_deg = np.nansum(counts * means_deg, axis=0) / np.where(total > 0, total, nan)
    squares = np.nansum((counts - 1) * sds_deg**2 + counts * (means_deg - mean_deg) ** 2, axis=0)
    return SideCurve(
        cycles=sum(curve.cycles for curve in curves),
        mean_deg=mean_deg,
        sd_deg=np.sqrt(squares / np.where(total > 1, total - 1, nan)),
        foot_off_percent=float(mean_present(np.array([curve.foot_off_percent for curve in curves]), axis=0)),
    )
