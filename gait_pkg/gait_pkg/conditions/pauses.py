"""Stops and freezes: upright and in view, the walker gets nowhere between two steps."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import dot, median_present, norm, runs, slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, describe

MIN_PAUSE_S = 1.0  # The shortest freeze that clinical ratings usually count.
_MIN_STEP_TIMES = 1.2  # A very slow walker rests on both feet after every step.
_STILL_M_S = 0.25  # Of the ankles against each other.
_TREMBLE_SIGMA_S = 0.1  # Frozen legs tremble at 3 to 8 Hz, which this evens out.
_EDGE_S = 2 * _TREMBLE_SIGMA_S  # That smoothing takes as much from a pause's ends.
_PROGRESS = 0.25  # Of the walking speed. Feet that stand still under a moving body were lost by the tracker.
_WALKING_M_S = 0.12  # Less is exercise on the spot.
_SEATED = 0.85  # Of the pelvis's height in walking.
_STRAIGHT_ON = np.cos(np.radians(60))


def pauses(positions_m: Floats, passings: Passings, times_s: Floats) -> list[Finding]:
    pelvis_m = body.pelvis(positions_m)
    middles = passings.middles
    least_s = max(MIN_PAUSE_S, _MIN_STEP_TIMES * float(np.median(np.diff(middles))) / RATE_HZ)
    if np.diff(middles).max() < least_s * RATE_HZ:
        return []
    straight_on, turning = [], []
    for start, end in _standstills(passings.ankles_m, least_s):
        after = int(np.searchsorted(middles, start))
        if not 0 < after < len(passings) or not _stands(pelvis_m[start:end], passings, after):
            continue
        span_s = float(times_s[start]) - _EDGE_S / 2, float(times_s[end - 1]) + _EDGE_S / 2
        if passings.direction[after - 1] @ passings.direction[after] > _STRAIGHT_ON:
            straight_on.append(span_s)
        else:
            turning.append(span_s)
    findings = []
    if straight_on:
        total_s = sum(end_s - start_s for start_s, end_s in straight_on)
        when = describe(straight_on, most=20)
        findings.append(codes.PAUSE.found(f"the walker stopped or froze {when} ({total_s:.1f} s in all)"))
    if turning:
        findings.append(codes.STOP_AT_TURN.found(f"the walker stood still at a turn {describe(turning)}"))
    return findings


def _standstills(ankles_m: Floats, least_s: float) -> list[list[int]]:
    apart_m = ankles_m[:, 0, :2] - ankles_m[:, 1, :2]
    speed_m_s = norm(slope(smooth(apart_m, _TREMBLE_SIGMA_S * RATE_HZ))) * RATE_HZ
    stretches = runs((speed_m_s < _STILL_M_S) & np.isfinite(apart_m[:, 0]))
    lasting = (stretches[:, 1] - stretches[:, 0]) / RATE_HZ + _EDGE_S >= least_s
    return list(stretches[lasting].tolist())


def _stands(pelvis_m: Floats, passings: Passings, after: int) -> bool:
    """Whether the pelvis [time, xyz] stays up and in its place, before the passing `after`."""
    pelvis_m = pelvis_m[np.isfinite(pelvis_m[:, 0])]
    if not len(pelvis_m):
        return False
    floor_m = passings.standing_m[after, 2]
    upright = pelvis_m[:, 2].min() - floor_m > _SEATED * (passings.pelvis_m[after, 2] - floor_m)
    ahead_m_s = dot(passings.pelvis_m_s - passings.slide_m_s, passings.direction)
    walking_m_s = median_present(ahead_m_s[max(after - 3, 0) : after + 3])
    progress_m_s = norm((pelvis_m[-1] - pelvis_m[0])[:2]) * RATE_HZ / len(pelvis_m)
    return bool(upright and walking_m_s > _WALKING_M_S and progress_m_s < _PROGRESS * walking_m_s)
