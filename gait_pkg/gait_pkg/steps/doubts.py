"""What a reader must know before trusting a summary."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

import numpy as np

from core_pkg.findings import Finding, Severity
from gait_pkg import tuning
from gait_pkg.legs import Legs
from gait_pkg.results import LEFT, RIGHT, Reason, Step
from gait_pkg.steps import codes
from gait_pkg.steps.pace import never_steady

_SAME_WALK_S = 5
_TRACKING_FAULTS = (Reason.GAP, Reason.SAME_FOOT, Reason.IMPLAUSIBLE, Reason.MISORDERED)


def step_doubts(steps: Sequence[Step], summary: Mapping[str, Any]) -> list[Finding]:
    used = [step for step in steps if step.used]
    if not used:
        return [codes.TOO_FEW_STEPS.found("too few strides: no steady walking was found")]
    findings = _too_few(used, summary)
    lost = _lost_in_mid_walk(steps)
    if lost > len(used) / 3:
        severity = Severity.BAD if lost > len(used) else Severity.CAUTION
        text = f"poor tracking: {lost} steps were lost to it, and {len(used)} used"
        findings.append(codes.POOR_TRACKING.found(text, severity=severity))
    return findings


def _too_few(used: Sequence[Step], summary: Mapping[str, Any]) -> list[Finding]:
    """Two or three well-seen steps are a normal pass in a small room. Their intervals are wide."""
    low_m_s, high_m_s = summary["ci95"].get("speed_m_s") or (np.nan, np.nan)
    width = (high_m_s - low_m_s) / abs(summary["speed_m_s"] or np.nan)
    if len(used) == 1 or {step.side for step in used} in ({LEFT}, {RIGHT}):
        text = "too few strides: the figures rest on one leg's steps, which could be half of a limp"
        severity = Severity.BAD if width > tuning.WIDEST_INTERVAL else Severity.CAUTION
        return [codes.TOO_FEW_STEPS.found(text, severity=severity)]
    if width > tuning.WIDEST_INTERVAL:
        text = f"too few steps for their scatter: the speed may be {low_m_s:.2f} to {high_m_s:.2f} m/s"
        return [codes.TOO_FEW_STEPS.found(text, severity=Severity.CAUTION)]
    return []


def _lost_in_mid_walk(steps: Sequence[Step]) -> int:
    """Steps are always lost where a walker enters and leaves the view. Only those in between cast doubt."""
    used_s = [step.time_s for step in steps if step.used]
    following = [bisect(used_s, step.time_s) for step in steps if step.reason in _TRACKING_FAULTS]
    return sum(0 < i < len(used_s) and used_s[i] - used_s[i - 1] < _SAME_WALK_S for i in following)


def pace_doubts(legs: Legs, used: Sequence[Step]) -> list[Finding]:
    text = "the walker stopped before the walk became steady, so it reads slow and shows no asymmetry"
    return [codes.UNSTEADY_WALK.found(text)] if never_steady(legs, used) else []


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
    least_m = tuning.LEAST_STEP_ERRORS * median(errors_m or [tuning.OUTLIER_M / 2])
    varied = np.fmax(summary["cv_percent"]["step_length_m"], summary["cv_percent"]["step_time_s"])
    findings = []
    if length_m < least_m:
        text = f"steps of {100 * length_m:.0f} cm are close to what noise can produce"
        findings.append(codes.TINY_STEPS.found(text))
    if varied > tuning.MOST_CV_PERCENT:
        # Where every step was seen well, that is how this person walks.
        severity = Severity.CAUTION if _lost_in_mid_walk(steps) else Severity.NOTE
        text = f"the steps vary by {varied:.0f} %; check in the report that they are all real"
        findings.append(codes.IRREGULAR_STEPS.found(text, severity=severity))
    return findings


def body_doubts(legs: Legs, summary: Mapping[str, Any]) -> list[Finding]:
    if not legs.seen.any():
        return [codes.NO_ANKLES.found("the recording has no tracked ankles")]
    cadence, length_m = summary["cadence_steps_min"], summary["step_length_m"]
    rate = cadence / 60 * legs.length_m / legs.pendulum_m_s
    if rate > tuning.FASTEST_STEP_RATE and length_m > tuning.FESTINATING_LEGS * legs.length_m:
        text = f"{cadence:.0f} steps/min is implausible for these legs; check the times or frame rate"
        return [codes.IMPLAUSIBLE_CADENCE.found(text)]
    # The usual reach is too short where much of the recording is seated.
    upright_m = np.fmax.reduce(legs.swings.mean(legs.reach_m), initial=legs.length_m)
    if rate < tuning.SLOW_STEP_RATE and length_m > tuning.LONG_STEP_LEGS * upright_m:
        text = f"steps of {length_m:.2f} m at only {cadence:.0f} a minute suggest a wrong frame rate"
        return [codes.SLOW_CLOCK.found(text)]
    return []
