"""From the adjusted sensors to what the calibration file holds: the world's axes, its clock, and the SDs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.walker.adjustment import Adjusted
from calibration_pkg.walker.trails import PELVIS, Witness
from core_pkg.arrays import Floats
from core_pkg.calibration import Placement
from core_pkg.pose import Pose
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ

# What no overlap reveals, because joints lie towards the sensor that sees them.
_BIAS_SD_M, _BIAS_SD_DEG, _BIAS_SD_S = 0.02, 0.4, 0.004


def placements(witnesses: Sequence[Witness], adjusted: Mapping[str, Adjusted]) -> dict[str, Placement]:
    world = _along_the_walk(witnesses, adjusted)
    zero_s = middle_clock_s([adjusted[witness.name].estimate.offset_s for witness in witnesses])
    found = {}
    for witness in witnesses:
        own = adjusted[witness.name]
        pose = world @ own.estimate.pose @ witness.upright
        found[witness.name] = Placement.of(
            pose,
            own.estimate.offset_s - zero_s,
            residual_mm=1000 * own.residual_m,
            position_sd_mm=1000 * _position_sd_m(own, (own.estimate.pose @ witness.upright).translation_m),
            rotation_sd_deg=rotation_sd_deg(own),
            clock_sd_ms=1000 * clock_sd_s(own),
        )
    return found


def middle_clock_s(offsets_s: Sequence[float]) -> float:
    """The clock that stays as it is: the median. Of two in the middle, that of the earlier sensor."""
    ranked = sorted(range(len(offsets_s)), key=lambda sensor: offsets_s[sensor])
    return offsets_s[min(ranked[(len(ranked) - 1) // 2], ranked[len(ranked) // 2])]


def rotation_sd_deg(adjusted: Adjusted) -> float:
    variance = np.trace(adjusted.covariance[nudge.TURN, nudge.TURN])
    return float(np.hypot(np.degrees(np.sqrt(variance)), _BIAS_SD_DEG))


def clock_sd_s(adjusted: Adjusted) -> float:
    return float(np.sqrt(adjusted.covariance[nudge.DELAY, nudge.DELAY] + _BIAS_SD_S**2))


def _position_sd_m(adjusted: Adjusted, origin_m: Floats) -> float:
    """The sensor stands away from the middle of its view, so any doubt of its turn moves it too."""
    arm_m = origin_m - adjusted.pivot_m
    shift_there = nudge.about_another_pivot(arm_m)[nudge.SHIFT]
    variance = np.trace(shift_there @ adjusted.covariance @ shift_there.T)
    bias_m = np.hypot(_BIAS_SD_M, norm(arm_m) * np.radians(_BIAS_SD_DEG))
    return float(np.sqrt(variance + bias_m**2))


def _along_the_walk(witnesses: Sequence[Witness], adjusted: Mapping[str, Adjusted]) -> Pose:
    """x runs along the walks' main axis, away from the end nearer to where the first one began."""
    paths = []  # The walk, when this view of it began, and the pelvis's path.
    for witness in witnesses:
        estimate = adjusted[witness.name].estimate
        for walk, trail in witness.trails.items():
            start_s = (trail.first_tick + trail.seen[0]) / RATE_HZ + estimate.offset_s
            paths.append((walk, start_s, estimate.pose.apply(trail.points_m[trail.seen, PELVIS])))
    paths.sort(key=lambda path: path[:2])
    plan_m = np.concatenate([pelvis_m[:, :2] for _, _, pelvis_m in paths])

    centre_m = plan_m.mean(axis=0)
    axis = np.linalg.eigh(np.cov(plan_m.T))[1][:, -1]
    if (plan_m[0] - centre_m) @ axis > 0:
        axis = -axis
    origin_m = centre_m + axis * ((plan_m - centre_m) @ axis).min()
    return Pose.from_rotvec([*origin_m, 0], [0, 0, np.arctan2(axis[1], axis[0])]).inverse()
