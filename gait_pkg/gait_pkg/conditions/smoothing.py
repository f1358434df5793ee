"""A tracker's own smoothing, which makes each joint lag behind the body.

It leaves two marks, and both must show. The jitter from frame to frame is gone, as it also is in clean
motion capture. And a foot creeps to its rest, as it also does in a cautious walk.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import median_present, slope
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, passings_of
from gait_pkg.conditions.sample import Sample

# White noise has a roughness of 1. Trackers differ in their noise, and one of the two measures suits each.
MIN_LEG_ROUGHNESS = 0.56  # A Kinect has 0.6 to 0.9, and after a smoothing of 0.7 about 0.45.
MIN_HIP_ROUGHNESS = 0.4  # A Kinect or video has about 0.6, and after that smoothing about 0.27.
_NO_JITTER = 0.25  # Of the least roughness. So little is left once a program has filtered the joints.
_QUICK = 0.25  # Smoothing slows every landing, and a limp only some. So this quantile is judged.
_AFTER_SAMPLES = 15
_APART_FRAMES, _APART_S = 4, 0.1  # Whichever is longer.
_MIN_PASSINGS = 3
_SLOWEST_INTERVAL_S = 0.08  # With fewer frames, braking cannot be timed.
_LEGS = [j.HIP_LEFT, j.HIP_RIGHT, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT]


@dataclass(frozen=True)
class _Braking:
    speeds: tuple[float, float]  # It is timed from and to these shares of the foot's peak speed.
    most_s: float
    most_share: float  # Of the passing, since a slow walker also brakes slowly.


_IN_JITTER = _Braking((0.7, 0.3), 0.067, 0.175)  # A smoothing of 0.7 makes it about 0.1 s.
_TO_REST = _Braking((0.6, 0.15), 0.1, 0.29)  # Without jitter the end shows too: 0.05 to 0.09 s, unsmoothed.


def smoothed(samples: Sequence[Sample]) -> list[Finding]:
    """One program recorded all the sensors, so the others are looked at only if the busiest is smoothed."""
    if not samples or not _smoothed(max(samples, key=lambda sample: len(sample.stream.stamps_s))):
        return []
    return [finding for sample in samples for finding in _smoothed(sample)]


def lags(positions_m: Floats, passings: Passings, slide_m_s: float) -> bool:
    """Whether a track [time, joint, xyz] at RATE_HZ has both marks, even if the floor slides forwards."""
    roughness = _roughness(positions_m, 1 / RATE_HZ)
    braking = _TO_REST if roughness < _NO_JITTER else _IN_JITTER
    return roughness < 1 and _slow_braking_s(passings, braking, 1 / RATE_HZ, slide_m_s) is not None


def _smoothed(sample: Sample) -> list[Finding]:
    if len(sample.rows) < RATE_HZ:
        return []
    if not 0 < (interval_s := float(median_present(np.diff(sample.stamps_s)))) <= _SLOWEST_INTERVAL_S:
        return []
    if not (roughness := _roughness(sample.positions_m, interval_s)) < 1:
        return []
    clean = sample.stream.sides_known or roughness < _NO_JITTER  # Markers hardly jitter.
    braking = _TO_REST if clean else _IN_JITTER
    if (braking_s := _slow_braking_s(passings_of(sample.on_grid_m), braking, interval_s)) is None:
        return []
    sensor = sample.stream.sensor
    message = f"the joints of sensor {sensor} were smoothed: a foot takes {braking_s:.2f} s or more to brake"
    return [codes.SMOOTHED.found(message, sensor=sensor)]


def _slow_braking_s(
    passings: Passings, braking: _Braking, interval_s: float, slide_m_s: float = 0.0
) -> float | None:
    """How long the quicker landings take, if that is too long."""
    braking_s = _braking_s(passings, braking, slide_m_s)
    braking_s = braking_s[np.isfinite(braking_s)]
    if len(braking_s) < _MIN_PASSINGS:
        return None
    quick_s = float(np.quantile(braking_s, _QUICK))
    passing_s = float(np.median(passings.ends - passings.starts)) / RATE_HZ
    limit_s = max(braking.most_s, braking.most_share * passing_s)
    blur_s = max(interval_s - 1 / RATE_HZ, 0)  # Frames that are far apart draw a landing out.
    return quick_s if quick_s > limit_s + blur_s else None


def _roughness(positions_m: Floats, interval_s: float) -> float:
    """The jitter between neighbouring frames against that between frames further apart; under 1 if too low.

    The line between the hips has little motion of its own, so its frames can be further apart.
    """
    legs_m = positions_m[:, _LEGS]
    across_m = positions_m[:, j.HIP_LEFT] - positions_m[:, j.HIP_RIGHT]
    apart = max(_APART_FRAMES, round(_APART_S / interval_s))
    of_legs = _jitter_m(legs_m) / _jitter_m(legs_m[::2])
    of_hips = _jitter_m(across_m) / _jitter_m(across_m[::apart])
    return float(np.fmin(of_legs / MIN_LEG_ROUGHNESS, of_hips / MIN_HIP_ROUGHNESS))


def _jitter_m(series_m: Floats) -> float:
    jitter_m = np.abs(np.diff(series_m, n=4, axis=0))  # The fourth difference leaves little true motion.
    jitter_m = jitter_m[np.isfinite(jitter_m)]
    if not jitter_m.any():
        return np.nan
    return float(np.sqrt(jitter_m).mean() ** 2)  # The roots keep a few jumps from deciding.


def _braking_s(passings: Passings, braking: _Braking, slide_m_s: float) -> Floats:
    """[passing]: how long the swinging foot takes to slow down; NaN where that was not seen."""
    velocity_m_s = slope(passings.ankles_m[..., :2]) * RATE_HZ
    braking_s = np.full(len(passings), np.nan)
    for i, (start, end, side) in enumerate(
        zip(passings.starts, passings.ends, passings.swinging, strict=True)
    ):
        speeds = velocity_m_s[start : end + _AFTER_SAMPLES, side] @ passings.direction[i] - slide_m_s
        if np.isnan(speeds).any():
            continue
        falling = np.minimum.accumulate(speeds[np.argmax(speeds[: end - start]) :])
        levels = np.multiply(braking.speeds, np.sort(speeds[: end - start])[-2])
        if falling[-1] < levels[1]:
            begins, stops = np.interp(-levels, -falling, np.arange(len(falling)))
            braking_s[i] = (stops - begins) / RATE_HZ
    return braking_s
