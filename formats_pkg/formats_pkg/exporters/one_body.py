"""What the formats that hold one person need."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core_pkg import body, joints
from core_pkg.arrays import Floats, Ints
from core_pkg.errors import OutputError
from core_pkg.recording import Recording
from core_pkg.skeletons import RATE_HZ, Stream
from formats_pkg.reading import AXES, axis_vector

MAX_FRAMES = 1_000_000
_ON_GRID_S = 0.0006  # Stamps are often rounded to a millisecond.


@dataclass(frozen=True, eq=False)
class Even:
    """A body at a constant rate, from the recording's first frame. Only the joints that it has."""

    start_s: float
    rate_hz: float
    names: list[str]
    positions_m: Floats  # [time, name, xyz]
    states: Ints


def the_stream(recording: Recording, path: Path) -> Stream:
    if path.exists() and Path(recording.source).exists() and path.samefile(recording.source):
        raise OutputError(f"{path}: this is the input, and would be overwritten")
    if len(recording.streams) != 1 or len(np.unique(recording.streams[0].body_ids)) != 1:
        raise OutputError(f"{path}: this format holds one person of one sensor; fuse the recording first")
    return recording.streams[0]


def present_joints(stream: Stream) -> Ints:
    return np.flatnonzero(np.isfinite(stream.positions_m[..., 0]).any(axis=0))


def up_vector(stream: Stream) -> Floats:
    """In the stream's own axes, as the analysis finds it."""
    return np.asarray(body.stand_upright(stream).rotation[2])


def nearest_axis(direction: Floats) -> tuple[str, float]:
    """Its name, and the angle to it in degrees."""
    axis = max(AXES, key=lambda name: float(axis_vector(name) @ direction))
    return axis, float(np.degrees(np.arccos(min(1.0, float(axis_vector(axis) @ direction)))))


def evenly(stream: Stream, path: Path) -> Even:
    """Even frames are kept as they are. Others are interpolated, but never across a gap."""
    start_s, keep = float(stream.frame_stamps_s[0]), present_joints(stream)
    stamps_s, rate_hz = stream.stamps_s - start_s, _rate_hz(stream.stamps_s)
    if (count := int(stamps_s[-1] * rate_hz + 0.05) + 1) > MAX_FRAMES:
        raise OutputError(f"{path}: {count} frames are more than the limit of {MAX_FRAMES}")
    grid_s = np.arange(count) / rate_hz
    before = np.clip(np.searchsorted(stamps_s, grid_s + _ON_GRID_S) - 1, 0, None)
    exact = np.abs(stamps_s[before] - grid_s) <= _ON_GRID_S
    after = np.where(exact, before, np.minimum(before + 1, len(stamps_s) - 1))
    span_s = stamps_s[after] - stamps_s[before]
    share = np.where(span_s > 0, (grid_s - stamps_s[before]) / np.maximum(span_s, 1e-9), 0.0)
    share[~exact & ((share < 0) | (span_s == 0) | (span_s > 2.5 / rate_hz))] = np.nan
    if np.abs(stamps_s * rate_hz - np.round(stamps_s * rate_hz)).max() <= _ON_GRID_S * rate_hz:
        share[~exact] = np.nan
    first, second = stream.positions_m[before][:, keep], stream.positions_m[after][:, keep]
    states = np.minimum(stream.states[before], stream.states[after])[:, keep]
    names = [joints.NAMES[joint] for joint in keep]
    return Even(start_s, rate_hz, names, first + (second - first) * share[:, None, None], states)


def _rate_hz(stamps_s: Floats) -> float:
    steps_s = np.diff(stamps_s)
    if not len(steps_s):
        return RATE_HZ
    usual_s = float(np.sort(steps_s)[len(steps_s) // 2])
    rate_hz = 1 / float(steps_s[np.abs(steps_s - usual_s) < 0.4 * usual_s].mean())
    return (
        float(round(rate_hz))
        if rate_hz > 1 and abs(rate_hz / round(rate_hz) - 1) < 5e-4
        else round(rate_hz, 4)
    )
