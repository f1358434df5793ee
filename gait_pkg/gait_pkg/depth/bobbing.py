"""Steps from the rise and fall of a silhouette's centroid, which is highest once in every step."""

from __future__ import annotations

from cmath import phase
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats
from core_pkg.signals import runs, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.depth.following import Trace
from gait_pkg.depth.silhouettes import SLICE_M
from gait_pkg.results import Reason, Step

SIDE = "unknown"
CHEST = 0.72  # Of body height. Above it, neither legs, hands nor furniture move the centroid.
SURFACE_M = 0.08  # From the surface that the camera sees to the middle of the chest.
MAX_STEP_M = 1.1
_EDGE_SAMPLES = 7  # Nearer to an end, the smoothing is one-sided and shifts a maximum.
MIN_BOB_M = 0.001
MAX_FRAME_GAP_S = 0.11
DURATION_RANGE_S, SPEED_RANGE_M_S = (0.25, 1.5), (0.15, 2.8)


def centroid_track(trace: Trace, *, whole_body: bool) -> Track:
    """Its only joint, SpineBase, is the centroid. Frames in which the image's edge cuts it are missing."""
    height_m = np.median([silhouette.height_m for silhouette in trace.silhouettes])
    lowest = 0 if whole_body else int(CHEST * height_m / SLICE_M)
    sums = np.array([silhouette.slices[lowest:].sum(axis=0) for silhouette in trace.silhouettes], float)
    cut = np.array([silhouette.cut_at_side or silhouette.cut_at_top for silhouette in trace.silhouettes])
    centroids_m = sums[:, 1:] / np.where(cut | (sums[:, 0] <= 0), np.nan, sums[:, 0])[:, None]
    if not whole_body:
        centroids_m[:, :2] += SURFACE_M * unit((centroids_m - trace.silhouettes[0].camera_m)[:, :2])
    stamps_s = np.array(trace.stamps_s)
    times_s = np.arange(round(stamps_s[0] * RATE_HZ), round(stamps_s[-1] * RATE_HZ) + 1) / RATE_HZ
    positions_m = np.full((len(times_s), joints.COUNT, 3), np.nan, np.float32)
    positions_m[:, joints.SPINE_BASE] = np.transpose([np.interp(times_s, stamps_s, v) for v in centroids_m.T])
    quality = np.isfinite(positions_m[..., 0]).astype(np.float32)
    gaps_s = np.diff(stamps_s, prepend=stamps_s[0])[
        np.minimum(np.searchsorted(stamps_s, times_s), len(stamps_s) - 1)
    ]
    quality[gaps_s > MAX_FRAME_GAP_S] = 0
    return Track(trace.id, times_s, positions_m, quality)


def find_steps(track: Track, *, between_frames: bool) -> list[Step]:
    centroid_m = np.where(track.quality[:, :1] > 0, track.positions_m[:, joints.SPINE_BASE], np.nan).astype(
        float
    )
    steps: list[Step] = []
    for start, end in runs(np.isfinite(centroid_m[:, 2])).tolist():
        part_m, samples = centroid_m[start:end], np.arange(end - start)
        maxima = _maxima(part_m[:, 2]) if len(part_m) > RATE_HZ / 2 else np.zeros(0)
        maxima = maxima if between_frames else np.rint(maxima)
        places = np.interp(maxima, samples, smooth(part_m[:, 0], 1.0) + 1j * smooth(part_m[:, 1], 1.0))
        steps += _screened(_steps((track.times_s[start] + maxima / RATE_HZ).tolist(), places.tolist()))
    return steps


def _maxima(height_m: Floats) -> Floats:
    """One per stretch in which the centroid is above its trend, as fractional samples."""
    bob_m = smooth(height_m, 0.06 * RATE_HZ) - smooth(height_m, 0.35 * RATE_HZ)
    found = []
    for start, end in runs(bob_m > 0).tolist():
        top = start + int(np.argmax(bob_m[start:end]))
        if _EDGE_SAMPLES <= top < len(bob_m) - _EDGE_SAMPLES and bob_m[top] > MIN_BOB_M:
            before, peak, after = bob_m[top - 1 : top + 2]
            found.append(top + (before - after) / min(2 * (before - 2 * peak + after), -1e-12))
    return np.array(found)


def _steps(times_s: Sequence[float], places: Sequence[complex]) -> list[Step]:
    return [
        Step(
            end_s,
            SIDE,
            (end.real, end.imag),
            phase(end - start),
            abs(end - start),
            duration_s=end_s - start_s,
        )
        for (start_s, start), (end_s, end) in pairwise(zip(times_s, places, strict=True))
    ]


def _screened(steps: Sequence[Step]) -> list[Step]:
    reasons = [
        _fault(step, [*steps[max(i - 2, 0) : i], *steps[i + 1 : i + 3]]) for i, step in enumerate(steps)
    ]
    alone = [reasons[max(i - 1, 0) : i + 2].count(Reason.NONE) == 1 for i in range(len(steps))]
    return [
        replace(s, reason=r or (Reason.ALONE if a else Reason.NONE))
        for s, r, a in zip(steps, reasons, alone, strict=True)
    ]


def _fault(step: Step, beside: Sequence[Step]) -> Reason:
    speed_m_s = step.length_m / step.duration_s
    if speed_m_s < SPEED_RANGE_M_S[0]:
        return Reason.ON_THE_SPOT
    too_far = speed_m_s > SPEED_RANGE_M_S[1] or step.length_m > MAX_STEP_M
    if too_far or not DURATION_RANGE_S[0] < step.duration_s < DURATION_RANGE_S[1]:
        return Reason.IMPLAUSIBLE
    if not beside:
        return Reason.ALONE
    if np.median([np.cos(other.heading_rad - step.heading_rad) for other in beside]) < np.cos(np.radians(25)):
        return Reason.TURN
    fastest = max(beside, key=lambda other: other.length_m / other.duration_s)
    if speed_m_s < 0.85 * fastest.length_m / fastest.duration_s:
        return Reason.START if fastest.time_s > step.time_s else Reason.STOP
    usual_s = np.median([other.duration_s for other in (step, *beside)])
    return Reason.IRREGULAR if abs(step.duration_s / usual_s - 1) > 0.25 else Reason.NONE
