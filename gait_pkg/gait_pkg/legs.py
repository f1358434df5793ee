"""A track reduced to what event detectors need: pelvis, ankles and toes on the floor plan."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import bridge, dot, hold, median_present, norm, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.body import labels
from gait_pkg.body.treadmill import belt_velocity

BRIDGE_SAMPLES = round(0.6 * RATE_HZ)
MOVING_M_S = 0.05
TRAVEL_SIGMA_S = 0.35  # Long enough to even out the sway and surge of single steps.
_JOINTS = np.array([j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT, j.KNEE_LEFT, j.KNEE_RIGHT])


@dataclass(frozen=True, eq=False)
class Legs:
    """Sampled at RATE_HZ, with short gaps bridged. On a treadmill, positions are those on the belt.

    Sides are left, then right.
    """

    track: Track  # With left and right put right.
    pelvis_m: Floats  # [time, xy]
    ankles_m: Floats  # [time, side, xy]
    toes_m: Floats  # [time, side, xy]; all NaN where the source has no feet.
    knees_m: Floats  # [time, side, xy]; the same.
    seen: Bools  # [time, side]: the ankle was measured, not bridged.
    forward: Floats  # [time, xy]: the unit direction of travel.
    speed_m_s: Floats  # [time]: walking speed, smoothed over a stride.
    facing: Floats  # [time]: cosine between the way the body faces and `forward`.
    reach_m: Floats  # [time]: from the pelvis to the further ankle.
    length_m: float  # The usual reach.
    treadmill: bool = False

    @property
    def times_s(self) -> Floats:
        return self.track.times_s

    def index(self, time_s: float) -> int:
        return min(max(round((time_s - self.times_s[0]) * RATE_HZ), 0), len(self.times_s) - 1)

    @property
    def separation_m(self) -> Floats:
        """How far the left ankle is ahead of the right one."""
        return dot(self.ankles_m[:, 0] - self.ankles_m[:, 1], self.forward)


def legs_of(track: Track) -> Legs:
    legs = _reduce(labels.facing_forwards(track) if labels.has_flips(track) else track)
    if (belt_m_s := belt_velocity(legs.ankles_m, legs.speed_m_s)) is not None:
        rolled_m = np.pad(np.cumsum(belt_m_s, axis=0), ((0, 0), (0, 1))) / RATE_HZ
        # Fusion sees no travel on a treadmill, so only the belt tells a back from a front.
        legs = _reduce(
            labels.facing_forwards(replace(track, positions_m=track.positions_m - rolled_m[:, None]))
        )
    if (exchanged := labels.exchanged_legs(legs.track, legs.forward, legs.speed_m_s, legs.facing)).any():
        legs = _reduce(labels.with_legs_exchanged(legs.track, exchanged))
    return replace(legs, treadmill=belt_m_s is not None)


def _reduce(track: Track) -> Legs:
    centre_m, parts_m = body.pelvis(track.positions_m), track.positions_m[:, _JOINTS]
    pelvis_m = bridge(centre_m[:, :2].astype(float), BRIDGE_SAMPLES)
    plan_m = np.where(track.quality[:, _JOINTS, None] >= j.MEASURED_QUALITY, parts_m[..., :2], np.nan).astype(
        float
    )
    seen = np.isfinite(plan_m[:, :2, 0])
    for i in range(4):
        plan_m[:, i] = bridge(plan_m[:, i], BRIDGE_SAMPLES)
    velocity_m_s = smooth(slope(pelvis_m), TRAVEL_SIGMA_S * RATE_HZ) * RATE_HZ
    speed_m_s = norm(velocity_m_s)
    forward = unit(hold(velocity_m_s, speed_m_s > MOVING_M_S))
    left = unit(body.leftward(track.positions_m)[:, :2])
    reach_m = np.fmax(*norm(centre_m[:, None] - parts_m[:, :2]).T)
    return Legs(
        track=track,
        pelvis_m=pelvis_m,
        ankles_m=plan_m[:, :2],
        toes_m=plan_m[:, 2:4],
        knees_m=plan_m[:, 4:],
        seen=seen,
        forward=forward,
        speed_m_s=speed_m_s,
        facing=left[:, 1] * forward[:, 0] - left[:, 0] * forward[:, 1],
        reach_m=reach_m,
        length_m=float(median_present(reach_m)),
    )
