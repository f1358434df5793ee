"""Spine, hip and shoulder tilt, and their regularity (Malmir and Chang). See docs/kinematics.md."""

from __future__ import annotations

from collections.abc import Sequence
from math import cos, isfinite, nan
from typing import Any

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import dot, norm, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.posture.codes import ENTROPY_UNSTEADY, TILT_NOT_MEASURED
from gait_pkg.posture.entropy import sample_entropy
from gait_pkg.results import Pass

TILTS = ("spine", "hip", "shoulder")
LIMIT_DEG = 5.0
FEW_SAMPLES = 100
UNEQUAL_RATIO = 1.5
_FACING_S = 0.5  # Long enough to average out the trunk's twist within a stride.
_TIPS = [j.SPINE_SHOULDER, j.HIP_RIGHT, j.SHOULDER_RIGHT]
_ROOTS = [j.SPINE_BASE, j.HIP_LEFT, j.SHOULDER_LEFT]


def tilts_deg(track: Track) -> Floats:
    """[time, (spine, hip, shoulder)] in the walker's frontal plane; NaN where a joint was not measured.

    Positive is a tilt to the walker's left: the spine leans left, the left hip or shoulder is the lower.
    """
    if not len(track.times_s):
        return np.empty((0, len(TILTS)))
    left = smooth(body.leftward(track.positions_m)[:, :2], _FACING_S * RATE_HZ)
    lines_m = track.positions_m[:, _TIPS] - track.positions_m[:, _ROOTS]
    across_m, up_m = dot(lines_m[..., :2], unit(left)[:, None]), lines_m[..., 2]
    spine = np.arctan2(across_m[:, :1], up_m[:, :1])
    girdles = np.arctan2(up_m[:, 1:], np.abs(across_m[:, 1:]))
    measured = np.minimum(track.quality[:, _TIPS], track.quality[:, _ROOTS]) >= j.MEASURED_QUALITY
    known = measured & (norm(lines_m) > 0) & (norm(left) > 0)[:, None]
    return np.where(known, np.degrees(np.hstack([spine, girdles])), nan)


def analyze_posture(track: Track, passes: Sequence[Pass]) -> dict[str, Any] | None:
    """What `Person.posture` holds; None without a pass."""
    if not passes:
        return None
    series = [_during(track, one) for one in passes]
    rows = [
        _row(index, one.heading_rad - passes[0].heading_rad, angles_deg)
        for index, (one, angles_deg) in enumerate(zip(passes, series, strict=True))
    ]
    if len(rows) == 1:
        summary = {name: dict(rows[0][name]) for name in TILTS}
    else:
        summary = {
            name: _spread(pooled_deg) | {"sample_entropy": _mean_entropy(rows, name)}
            for name, pooled_deg in zip(TILTS, np.concatenate(series).T, strict=True)
        }
    findings = _doubts(series)
    return {
        "passes": rows,
        "summary": summary,
        "findings": [finding.to_dict() for finding in findings],
        "warnings": [finding.message for finding in findings],
    }


def pass_posture(track: Track, one: Pass, index: int, forward_rad: float) -> dict[str, Any]:
    """One entry of a posture's `passes`."""
    return _row(index, one.heading_rad - forward_rad, _during(track, one))


def _during(track: Track, one: Pass) -> Floats:
    return tilts_deg(track.between(one.start_s, one.end_s))


def _row(index: int, turned_rad: float, angles_deg: Floats) -> dict[str, Any]:
    tilts = {
        name: _spread(column) | {"sample_entropy": sample_entropy(column)}
        for name, column in zip(TILTS, angles_deg.T, strict=True)
    }
    direction = "back" if cos(turned_rad) < 0 else "forward"
    return {"pass": index, "direction": direction, "samples": len(angles_deg), **tilts}


def _spread(angles_deg: Floats) -> dict[str, Any]:
    seen_deg = angles_deg[np.isfinite(angles_deg)]
    if len(seen_deg) < 2:
        return {"mean_deg": nan, "sd_deg": nan, "p95_abs_deg": nan, "over_5_deg": False}
    ranks = np.arange(len(seen_deg))
    p95_deg = float(np.interp(0.95 * ranks[-1], ranks, np.sort(np.abs(seen_deg))))
    return {
        "mean_deg": float(seen_deg.mean()),
        "sd_deg": float(seen_deg.std(ddof=1)),
        "p95_abs_deg": p95_deg,
        "over_5_deg": p95_deg > LIMIT_DEG,
    }


def _mean_entropy(rows: Sequence[dict[str, Any]], name: str) -> float:
    known = [value for row in rows if isfinite(value := row[name]["sample_entropy"])]
    return sum(known) / len(known) if known else nan


def _doubts(series: Sequence[Floats]) -> list[Finding]:
    counts = np.array([np.isfinite(angles_deg).sum(axis=0) for angles_deg in series])
    seen = counts.max(axis=0) > 0
    unseen = [name for name, ok in zip(TILTS, seen, strict=True) if not ok]
    found = [TILT_NOT_MEASURED.found(f"{name} tilt was not measured") for name in unseen]
    if not seen.any():
        return found
    fewest, most = counts[:, seen].min(), counts[:, seen].max()
    if fewest < FEW_SAMPLES:
        text = f"too short for a steady sample entropy: {fewest} samples, of {FEW_SAMPLES} needed"
        found.append(ENTROPY_UNSTEADY.found(text))
    if most > UNEQUAL_RATIO * fewest:
        text = f"too unequal to compare sample entropy: series of {fewest} to {most} samples"
        found.append(ENTROPY_UNSTEADY.found(text))
    return found
