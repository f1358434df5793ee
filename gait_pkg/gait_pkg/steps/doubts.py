"""What a reader must know before trusting a summary."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core_pkg import body
from core_pkg.findings import Finding, Severity
from core_pkg.signals import mean_present, norm
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, Pass, Reason, Step
from gait_pkg.steps import codes

FEW_STEPS = 4
MAX_STEP_RATE = 0.85  # In units of sqrt(g / leg length). Adults reach about 0.75 at their fastest.
MAX_CV_PERCENT = 20.0
LEAST_STEP_ERRORS = 4.0  # A mean step shorter than this many of its own errors may be noise.
LEAST_STEP_M = 0.07  # The same, for a method that gives no errors.
_GRAVITY_M_S2 = 9.81
WIDEST_INTERVAL = 0.5  # Of the speed, from end to end of its 95 % interval.
MAX_SLOPE_DEG = 6.0
LEAST_SLOPE_PATH_M = 1.5
MARKER_NOISE_M = 0.0015  # Markers are smoother than this, and trackers rougher.
_SAME_WALK_S = 5.0
_TRACKING_FAULTS = (Reason.GAP, Reason.BADLY_SEEN, Reason.SAME_FOOT, Reason.IMPLAUSIBLE, Reason.MISORDERED)


def step_doubts(steps: Sequence[Step]) -> list[Finding]:
    used = [step for step in steps if step.used]
    if not used:
        return [codes.TOO_FEW_STEPS.found("too few strides: no steady walking was found")]
    findings = []
    if len(used) < FEW_STEPS:
        # Steps of one leg alone could be half of a limp.
        severity = Severity.CAUTION if len({step.side for step in used}) == len(SIDES) else Severity.BAD
        text = f"too few strides: the figures rest on {len(used)} steps"
        findings.append(codes.TOO_FEW_STEPS.found(text, severity=severity))
    lost = _lost_in_mid_walk(steps)
    if lost > len(used) / 3:
        severity = Severity.BAD if lost > len(used) else Severity.CAUTION
        text = f"poor tracking: {lost} steps were lost to it, and {len(used)} used"
        findings.append(codes.POOR_TRACKING.found(text, severity=severity))
    return findings


def _lost_in_mid_walk(steps: Sequence[Step]) -> int:
    """Steps are always lost where a walker enters and leaves the view. Only those in between cast doubt."""
    used_s = [step.time_s for step in steps if step.used]
    following = [bisect(used_s, step.time_s) for step in steps if step.reason in _TRACKING_FAULTS]
    return sum(0 < i < len(used_s) and used_s[i] - used_s[i - 1] < _SAME_WALK_S for i in following)


def pace_doubts(steady: Sequence[Step], steps: Sequence[Step]) -> list[Finding]:
    added = sum(step.used for step in steps) - sum(step.used for step in steady)
    if not added:
        return []
    text = f"the walk never became steady, so {added} starting, stopping or lone steps count too"
    return [codes.UNSTEADY_WALK.found(text)]


def phase_doubts(hidden: Sequence[str]) -> list[Finding]:
    return [
        codes.HIDDEN_FOOT.found(
            f"the {side} foot was mostly hidden as it lifted, so its stance and swing are estimates; "
            "do not compare them with the other side's"
        )
        for side in hidden
    ]


def size_doubts(steps: Sequence[Step], summary: Mapping[str, Any]) -> list[Finding]:
    length_m = summary["step_length_m"]
    errors_m = [step.length_sd_m for step in steps if step.used and step.length_sd_m >= 0]
    least_m = LEAST_STEP_ERRORS * np.median(errors_m) if errors_m else LEAST_STEP_M
    varied = np.fmax(summary["cv_percent"]["step_length_m"], summary["cv_percent"]["step_time_s"])
    findings = []
    if length_m < least_m:
        text = f"steps of {100 * length_m:.0f} cm are close to what noise can produce"
        findings.append(codes.TINY_STEPS.found(text))
    low_m_s, high_m_s = summary["ci95"].get("speed_m_s") or (np.nan, np.nan)
    if summary["used_steps"] >= FEW_STEPS and high_m_s - low_m_s > WIDEST_INTERVAL * summary["speed_m_s"]:
        text = f"too few steps for their scatter: the speed may be {low_m_s:.2f} to {high_m_s:.2f} m/s"
        findings.append(codes.TOO_FEW_STEPS.found(text, severity=Severity.CAUTION))
    if varied > MAX_CV_PERCENT:
        # Where every step was seen well, that is how this person walks.
        severity = Severity.CAUTION if _lost_in_mid_walk(steps) else Severity.NOTE
        text = f"the steps vary by {varied:.0f} %; check in the report that they are all real"
        findings.append(codes.IRREGULAR_STEPS.found(text, severity=severity))
    return findings


def body_doubts(legs: Legs, passes: Sequence[Pass], summary: Mapping[str, Any]) -> list[Finding]:
    cadence = summary["cadence_steps_min"]
    slope_deg = max((_slope_deg(legs, one) for one in passes), default=0.0)
    findings = []
    if not legs.seen.any():
        findings.append(codes.NO_ANKLES.found("the recording has no tracked ankles"))
    if legs.treadmill and passes and legs.noise_m > MARKER_NOISE_M:
        text = "the belt's speed comes from tracked feet, and may be up to a fifth too low"
        findings.append(codes.BELT_FROM_TRACKER.found(text))
    if slope_deg > MAX_SLOPE_DEG:
        text = f"the path slopes by {slope_deg:.0f}°, which shortens the steps; is z up?"
        findings.append(codes.SLOPING_PATH.found(text))
    if cadence / 60 * (legs.length_m / _GRAVITY_M_S2) ** 0.5 > MAX_STEP_RATE:
        text = f"{cadence:.0f} steps/min is implausible for these legs; check the times or frame rate"
        findings.append(codes.IMPLAUSIBLE_CADENCE.found(text))
    return findings


def _slope_deg(legs: Legs, one: Pass) -> float:
    """From the pass's first half to its second, since single frames at the edge of the view are poor."""
    path_m = body.pelvis(legs.track.positions_m[legs.index(one.start_s) : legs.index(one.end_s) + 1])
    if not norm(path_m[-1] - path_m[0]) > LEAST_SLOPE_PATH_M:
        return 0.0
    first_m, second_m = (mean_present(half_m, axis=0) for half_m in np.array_split(path_m, 2))
    moved_m = second_m - first_m
    return float(np.degrees(np.arctan2(abs(moved_m[2]), norm(moved_m[:2]))))
