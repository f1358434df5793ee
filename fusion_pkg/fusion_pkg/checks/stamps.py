"""Too few frames, and frames that were stamped as they arrived."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.signals import median_present, norm, runs, smooth
from core_pkg.skeletons import Stream

UNEVEN_S = 0.008  # The RMS error of the stamps that is worth mending: a quarter of a Kinect's frame.
_JUMP_M = 0.15  # A joint that is further out of its course was misplaced.
ABSENCE_S = 0.5  # A longer interval is a break in the recording.
_SIGMA_FRAMES = 8
_MIN_FRAMES = 10
_CLEARLY_STEADIER = 0.8
_JOINTS = [j.SPINE_BASE, j.HIP_LEFT, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT]


def rate_hz(frame_stamps_s: Floats) -> float | None:
    intervals_s = np.diff(frame_stamps_s)
    if len(intervals_s) < _MIN_FRAMES / 2:
        return None
    middle_s = np.sort(intervals_s)[len(intervals_s) // 2]
    usual_s = intervals_s[intervals_s < max(ABSENCE_S, 2 * middle_s)]
    return len(usual_s) / float(usual_s.sum()) if usual_s.any() else None


def evened(stream: Stream, rows: Ints) -> tuple[Stream, float]:
    """Evenly spaced stamps, if the body moves more steadily by them than by its own, and the RMS change.

    It is judged by these `rows`.
    Lost frames make the intervals uneven too, but then the stamps are true and must stay.
    """
    frames_s = stream.frame_stamps_s
    if len(frames_s) < _MIN_FRAMES or len(rows) < _MIN_FRAMES:
        return stream, 0.0
    intervals_s = np.diff(frames_s)
    # A frame that comes late shortens the next interval. A lost one only makes a long one.
    if intervals_s.min() > max(median_present(intervals_s) - UNEVEN_S, UNEVEN_S):
        return stream, 0.0
    even_s = evenly(frames_s)
    error_s = float(np.sqrt(np.mean((even_s - frames_s) ** 2)))
    if error_s < UNEVEN_S:
        return stream, 0.0
    mended = replace(stream, frame_stamps_s=even_s, stamps_s=np.interp(stream.stamps_s, frames_s, even_s))
    if len(stream.stamps_s) == len(frames_s) and np.array_equal(stream.stamps_s, frames_s):
        mended = replace(mended, stamps_s=even_s)  # Also where a burst's frames share one stamp.
    points_m = body.without_garbage(stream.positions_m[rows])[:, _JOINTS]
    before_m, after_m = (_unsteadiness_m(each.stamps_s[rows], points_m) for each in (stream, mended))
    return (mended, error_s) if after_m < _CLEARLY_STEADIER * before_m else (stream, 0.0)


def evenly(stamps_s: Floats) -> Floats:
    """Each unbroken stretch keeps its slow drift, and loses its jitter."""
    even_s = stamps_s.copy()
    for first, last in runs(np.diff(stamps_s) < ABSENCE_S).tolist():
        if last - first < _MIN_FRAMES:
            continue
        stretch_s = stamps_s[first : last + 1] - stamps_s[first]
        counts = np.arange(len(stretch_s))
        centred = counts - counts[-1] / 2
        line_s = counts * (centred @ stretch_s) / (centred @ centred)
        even_s[first : last + 1] = stamps_s[first] + line_s + smooth(stretch_s - line_s, _SIGMA_FRAMES)
    return np.maximum.accumulate(even_s)


def _unsteadiness_m(stamps_s: Floats, points_m: Floats) -> float:
    """How far the joints [row, joint, xyz] lie from where the frames before and after put them."""
    share = (stamps_s[1:-1] - stamps_s[:-2]) / np.maximum(stamps_s[2:] - stamps_s[:-2], 1e-6)
    expected_m = points_m[:-2] + share[:, None, None] * (points_m[2:] - points_m[:-2])
    errors_m = norm(points_m[1:-1] - expected_m)
    sane_m = errors_m[errors_m < _JUMP_M]
    return float(sane_m.mean()) if len(sane_m) else np.nan
