"""A tracker's own smoothing, which makes each joint lag behind the body.

It leaves two marks, and both must show. The jitter from frame to frame is gone, as it also is in clean
motion capture. And a foot creeps to its rest, as it also does in a cautious walk.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from core_pkg.signals import slope
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, passings_of
from gait_pkg.conditions.sample import Sample

MIN_ROUGHNESS = 0.56  # White noise has 1, a Kinect 0.6 to 0.9, and after a smoothing of 0.7 about 0.45.
MAX_BRAKING_S = 0.105  # Motion capture gives 0.05 to 0.09 s.
MAX_BRAKING_SHARE = 0.3  # Of the passing, since a slow walker also brakes slowly.
_BRAKING_BY_ROUGHNESS_S = 0.23  # The weaker the first mark, the clearer the second must be.
_BRAKING = (0.6, 0.15)  # From and to these shares of the foot's peak speed.
_AFTER_SAMPLES = 10
_MIN_PASSINGS = 3
_SLOWEST_INTERVAL_S = 0.08  # With fewer frames, braking cannot be timed.
_JOINTS = [j.HIP_LEFT, j.HIP_RIGHT, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT]


def smoothed(samples: Sequence[Sample]) -> list[Finding]:
    """One program recorded all the sensors, so the others are looked at only if the busiest is smoothed."""
    if not samples or not _smoothed(max(samples, key=lambda sample: len(sample.stream.stamps_s))):
        return []
    return [finding for sample in samples for finding in _smoothed(sample)]


def _smoothed(sample: Sample) -> list[Finding]:
    if len(sample.rows) < RATE_HZ:
        return []
    if not (roughness := _roughness(sample.positions_m[:, _JOINTS])) < MIN_ROUGHNESS:
        return []
    if np.median(np.diff(sample.stamps_s)) > _SLOWEST_INTERVAL_S:
        return []
    passings = passings_of(sample.on_grid_m)
    braking_s = _braking_s(passings)
    timed = np.isfinite(braking_s)
    if timed.sum() < _MIN_PASSINGS:
        return []
    usual_s = float(np.median(braking_s[timed]))
    passing_s = float(np.median(passings.ends - passings.starts)) / RATE_HZ
    if usual_s < max(MAX_BRAKING_S, _BRAKING_BY_ROUGHNESS_S * roughness, MAX_BRAKING_SHARE * passing_s):
        return []
    sensor = sample.stream.sensor
    message = f"the joints of sensor {sensor} were smoothed: a foot takes {usual_s:.2f} s to come to rest"
    return [codes.SMOOTHED.found(message, sensor=sensor)]


def _roughness(points_m: Floats) -> float:
    """The jitter between neighbouring frames, against that between every other frame."""
    sizes = []
    for series_m in (points_m, points_m[::2]):
        jitter_m = np.abs(np.diff(series_m, n=4, axis=0))  # The fourth difference leaves little true motion.
        jitter_m = jitter_m[np.isfinite(jitter_m)]
        if not jitter_m.any():
            return np.nan
        sizes.append(np.sqrt(jitter_m).mean() ** 2)  # The roots keep a few jumps from deciding.
    return float(sizes[0] / sizes[1])


def _braking_s(passings: Passings) -> Floats:
    """[passing]: how long the swinging foot takes to slow down; NaN where that was not seen."""
    velocity_m_s = slope(passings.ankles_m[..., :2])
    braking_s = np.full(len(passings), np.nan)
    for i, (start, end, side) in enumerate(
        zip(passings.starts, passings.ends, passings.swinging, strict=True)
    ):
        speeds = velocity_m_s[start : end + _AFTER_SAMPLES, side] @ passings.direction[i]
        if np.isnan(speeds).any():
            continue
        falling = np.minimum.accumulate(speeds[np.argmax(speeds[: end - start]) :])
        levels = np.multiply(_BRAKING, np.sort(speeds)[-2])
        if falling[-1] < levels[1]:
            begins, stops = np.interp(-levels, -falling, np.arange(len(falling)))
            braking_s[i] = (stops - begins) / RATE_HZ
    return braking_s
