"""What a reader must know before trusting a summary."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core_pkg import body
from core_pkg.findings import Finding
from core_pkg.signals import norm
from gait_pkg.legs import Legs
from gait_pkg.results import Pass, Step
from gait_pkg.steps import codes, screening
from gait_pkg.steps.hidden_feet import hidden_sides

FEW_STEPS = 4
MAX_STEP_RATE = 0.85  # In units of sqrt(g / leg length). Adults reach about 0.75 at their fastest.
MAX_CV_PERCENT = 20.0
MIN_STEP_M = 0.07
MAX_SLOPE_DEG = 6.0
_SAME_WALK_S = 5.0
_TRACKING_FAULTS = (screening.GAP, screening.SAME_FOOT, screening.IMPLAUSIBLE, screening.MISORDERED)


def step_doubts(steps: Sequence[Step]) -> list[Finding]:
    used_s = [step.time_s for step in steps if step.used]
    used, lost = len(used_s), sum(s.reason in _TRACKING_FAULTS and _is_amid(used_s, s.time_s) for s in steps)
    if not used:
        return [codes.TOO_FEW_STEPS.found("too few strides: no steady walking was found")]
    findings = []
    if used < FEW_STEPS:
        findings.append(codes.TOO_FEW_STEPS.found(f"too few strides: the figures rest on {used} steps"))
    if lost > used / 3:
        findings.append(
            codes.POOR_TRACKING.found(f"poor tracking: {lost} steps were lost to it, and {used} used")
        )
    return findings


def _is_amid(used_s: Sequence[float], time_s: float) -> bool:
    """Steps are always lost where a walker enters and leaves the view. Only those in between cast doubt."""
    i = bisect(used_s, time_s)
    return 0 < i < len(used_s) and used_s[i] - used_s[i - 1] < _SAME_WALK_S


def phase_doubts(legs: Legs, used: Sequence[Step]) -> list[Finding]:
    return [
        codes.HIDDEN_FOOT.found(
            f"the {side} foot was mostly hidden as it lifted, so its stance and swing are estimates; "
            "do not compare them with the other side's"
        )
        for side in hidden_sides(legs, used)
    ]


def body_doubts(legs: Legs, passes: Sequence[Pass], summary: Mapping[str, Any]) -> list[Finding]:
    cadence, length_m = summary["cadence_steps_min"], summary["step_length_m"]
    varied = np.fmax(summary["cv_percent"]["step_length_m"], summary["cv_percent"]["step_time_s"])
    slope_deg = max((_slope_deg(legs, one) for one in passes), default=0.0)
    findings = []
    if not legs.seen.any():
        findings.append(codes.NO_ANKLES.found("the recording has no tracked ankles"))
    if length_m < MIN_STEP_M:
        text = f"steps of {100 * length_m:.0f} cm are close to what noise can produce"
        findings.append(codes.TINY_STEPS.found(text))
    if varied > MAX_CV_PERCENT:
        text = f"the steps vary by {varied:.0f} %; check in the report that they are all real"
        findings.append(codes.IRREGULAR_STEPS.found(text))
    if slope_deg > MAX_SLOPE_DEG:
        text = f"the path slopes by {slope_deg:.0f}°, which shortens the steps; is z up?"
        findings.append(codes.SLOPING_PATH.found(text))
    if cadence / 60 * (legs.length_m / 9.81) ** 0.5 > MAX_STEP_RATE:
        text = f"{cadence:.0f} steps/min is implausible for these legs; check the times or frame rate"
        findings.append(codes.IMPLAUSIBLE_CADENCE.found(text))
    return findings


def _slope_deg(legs: Legs, one: Pass) -> float:
    moved_m = np.diff(
        body.pelvis(legs.track.positions_m[[legs.index(one.start_s), legs.index(one.end_s)]]), axis=0
    )[0]
    return float(np.degrees(np.arctan2(abs(moved_m[2]), norm(moved_m[:2])))) if norm(moved_m) > 1.5 else 0.0
