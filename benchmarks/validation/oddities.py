"""Ways to make a real walk odd. Each takes and returns the stream of one body, with z up."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import unit
from core_pkg.skeletons import Stream


def _with(stream: Stream, positions_m: Floats, stamps_s: Floats | None = None) -> Stream:
    stamps_s = stream.stamps_s if stamps_s is None else stamps_s
    return replace(Stream.of_one_body(stream.sensor, stamps_s, positions_m), sides_known=stream.sides_known)


def _ahead(stream: Stream) -> Floats:
    path_m = body.pelvis(stream.positions_m)
    path_m = path_m[np.isfinite(path_m[:, 0])]
    return unit((path_m[-1] - path_m[0]) * [1, 1, 0])


def _counted(stream: Stream, frames: int) -> Floats:
    return np.arange(frames) * np.median(np.diff(stream.stamps_s))


def hip_centred(stream: Stream) -> Stream:
    return _with(stream, stream.positions_m - body.pelvis(stream.positions_m)[:, None])


def hip_centred_in_plan(stream: Stream, tilt_deg: float) -> Stream:
    """The origin follows the pelvis along two axes of a tilted camera, and not along its third."""
    up = np.cos(np.radians(tilt_deg)) * np.array([0, 0, 1]) + np.sin(np.radians(tilt_deg)) * _ahead(stream)
    pelvis_m = body.pelvis(stream.positions_m)
    return _with(stream, stream.positions_m - (pelvis_m - np.outer(pelvis_m @ up, up))[:, None])


def moving_sensor(stream: Stream, along_m_s: float, across_m_s: float = 0.0) -> Stream:
    ahead = _ahead(stream)
    velocity_m_s = along_m_s * ahead + across_m_s * np.cross([0, 0, 1], ahead)
    return _with(
        stream, stream.positions_m - (stream.stamps_s - stream.stamps_s[0])[:, None, None] * velocity_m_s
    )


def panning_sensor(stream: Stream, deg_s: float) -> Stream:
    """About a point 1 m beyond the end of the walk."""
    pelvis_m = body.pelvis(stream.positions_m)
    centre_m = pelvis_m[np.isfinite(pelvis_m[:, 0])][-1] + _ahead(stream)
    x, y, z = np.moveaxis(stream.positions_m - centre_m * [1, 1, 0], -1, 0)
    turned = (x + 1j * y) * np.exp(1j * np.radians(deg_s) * (stream.stamps_s - stream.stamps_s[0]))[:, None]
    return _with(stream, np.stack([turned.real, turned.imag, z], axis=-1))


def smoothed(stream: Stream, kept: float) -> Stream:
    """Each frame keeps this share of the one before."""
    positions_m = stream.positions_m.copy()
    for last_m, now_m in pairwise(positions_m):
        now_m += np.nan_to_num(kept * (last_m - now_m))
    return _with(stream, positions_m)


def slowed(stream: Stream, every: int) -> Stream:
    return _with(stream, stream.positions_m[::every], stream.stamps_s[::every])


def in_bursts(stream: Stream, frames: int) -> Stream:
    rows = np.arange(len(stream.stamps_s) // frames * frames)
    arrivals_s = stream.stamps_s[rows // frames * frames + frames - 1] + 0.001 * (rows % frames)
    return _with(stream, stream.positions_m[rows], arrivals_s)


def jittered(stream: Stream, most_s: float) -> Stream:
    delays_s = np.random.default_rng(0).uniform(0, most_s, len(stream.stamps_s))
    arrivals_s = np.maximum.accumulate(stream.stamps_s + delays_s) + 1e-5 * np.arange(len(delays_s))
    return _with(stream, stream.positions_m, arrivals_s)


def losing_frames(stream: Stream, share: float, *, counted: bool = True) -> Stream:
    kept = np.random.default_rng(0).random(len(stream.stamps_s)) > share
    stamps_s = _counted(stream, kept.sum()) if counted else stream.stamps_s[kept]
    return _with(stream, stream.positions_m[kept], stamps_s)


def mirrored(stream: Stream) -> Stream:
    return _with(stream, stream.positions_m * [-1, 1, 1])


def backwards(stream: Stream) -> Stream:
    return _with(stream, stream.positions_m[::-1], stream.stamps_s[-1] - stream.stamps_s[::-1])


def frozen(stream: Stream, duration_s: float, tremble_m: float = 0.0) -> Stream:
    """At the widest stance of the middle third, with 4 mm of noise, and legs that tremble at 5 Hz."""
    positions_m = stream.positions_m
    third = len(positions_m) // 3
    apart_m = (positions_m[:, j.ANKLE_LEFT] - positions_m[:, j.ANKLE_RIGHT]) @ _ahead(stream)
    at = third + int(np.nanargmax(np.abs(apart_m[third : 2 * third])))
    still_s = _counted(stream, round(duration_s / np.median(np.diff(stream.stamps_s))))
    still_m = positions_m[at] + np.random.default_rng(0).normal(0, 0.004, (len(still_s), j.COUNT, 3))
    trembling_m = tremble_m * np.sin(2 * np.pi * 5 * still_s)[:, None, None] * _ahead(stream)
    still_m[:, [j.KNEE_LEFT, j.ANKLE_LEFT]] += trembling_m
    still_m[:, [j.KNEE_RIGHT, j.ANKLE_RIGHT]] -= trembling_m
    stamps_s = [stream.stamps_s[:at], stream.stamps_s[at] + still_s, stream.stamps_s[at:] + duration_s]
    return _with(
        stream, np.concatenate([positions_m[:at], still_m, positions_m[at:]]), np.concatenate(stamps_s)
    )


def on_stairs(stream: Stream, slope_deg: float) -> Stream:
    """The ground rises under the feet, and the body stays upright."""
    along_m = stream.positions_m @ _ahead(stream)
    feet = [j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT]
    ground_m = np.repeat((body.pelvis(stream.positions_m) @ _ahead(stream))[:, None], j.COUNT, axis=1)
    ground_m[:, feet] = along_m[:, feet]
    return _with(stream, stream.positions_m + np.tan(np.radians(slope_deg)) * ground_m[..., None] * [0, 0, 1])
