"""A track reduced to what event detectors need: pelvis and feet on the floor plan, and their swings."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import bridge, dot, hold, median_present, norm, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.body import labels
from gait_pkg.body.lost_legs import lost_legs
from gait_pkg.body.noise import body_jitter_m, foot_noise_m
from gait_pkg.body.origin import ground_velocity
from gait_pkg.body.swings import MOVING_M_S, Swings, find_swings
from gait_pkg.body.treadmill import belt_velocity

__all__ = ["BRIDGE_SAMPLES", "MOVING_M_S", "Legs", "legs_of"]

BRIDGE_SAMPLES = round(0.6 * RATE_HZ)
TRAVEL_SIGMA_S = 0.35  # Long enough to even out the sway and surge of single steps.
_PARTS = np.array([(j.ANKLE_LEFT, j.ANKLE_RIGHT), (j.FOOT_LEFT, j.FOOT_RIGHT), (j.KNEE_LEFT, j.KNEE_RIGHT)])


@dataclass(frozen=True, eq=False)
class Legs:
    """Sampled at RATE_HZ, with short gaps bridged. Positions are on the ground, or on a treadmill's belt.

    Sides are left, then right.
    """

    track: Track  # With left and right put right.
    pelvis_m: Floats  # [time, xy]
    ankles_m: Floats  # [time, side, xy]
    toes_m: Floats  # [time, side, xy]; all NaN where the source has no feet.
    knees_m: Floats  # [time, side, xy]; the same.
    seen: Bools  # [time, side]: the ankle was measured on a leg of its usual length, not bridged.
    forward: Floats  # [time, xy]: the unit direction of travel.
    speed_m_s: Floats  # [time]: walking speed, smoothed over a stride.
    facing: Floats  # [time]: cosine between the way the body faces and `forward`.
    reach_m: Floats  # [time]: from the pelvis to the further ankle.
    length_m: float  # The usual reach.
    treadmill: bool = False
    # [time, xy]: the travel of the recording's own origin over the ground, which was added to all positions.
    origin_m: Floats = field(default_factory=lambda: np.zeros((1, 2)))

    @property
    def times_s(self) -> Floats:
        return self.track.times_s

    def index(self, time_s: float) -> int:
        return min(max(round((time_s - self.times_s[0]) * RATE_HZ), 0), len(self.times_s) - 1)

    def indices(self, times_s: Floats) -> Ints:
        nearest = np.rint((times_s - self.times_s[0]) * RATE_HZ).astype(np.int64)
        return np.asarray(np.minimum(np.maximum(nearest, 0), len(self.times_s) - 1))

    @property
    def separation_m(self) -> Floats:
        """How far the left ankle is ahead of the right one."""
        return dot(self.ankles_m[:, 0] - self.ankles_m[:, 1], self.forward)

    @cached_property
    def jitter_m(self) -> Floats:
        """[time, xy]: the error that all joints share. It is still in their positions."""
        return body_jitter_m(self.pelvis_m, self.ankles_m)

    @cached_property
    def noise_m(self) -> float:
        """The SD of one ankle's own error from frame to frame."""
        return foot_noise_m(self.ankles_m)

    @cached_property
    def steady_ankles_m(self) -> Floats:
        """The ankles without the jitter."""
        return self.ankles_m - self.jitter_m[:, None]

    @cached_property
    def swings(self) -> Swings:
        return find_swings(self.steady_ankles_m, self.forward, self.speed_m_s, self.length_m, self.noise_m)


def legs_of(track: Track) -> Legs:
    track = _with_ankles(track)
    legs = _reduce(labels.facing_forwards(track) if labels.has_flips(track) else track)

    belt_m_s = belt_velocity(legs.ankles_m, legs.speed_m_s)
    on_belt = belt_m_s is not None
    origin_m = np.zeros_like(legs.pelvis_m)
    if belt_m_s is not None:
        origin_m = -np.cumsum(belt_m_s, axis=0) / RATE_HZ
        # Fusion sees no travel on a treadmill, so only the belt tells a back from a front.
        legs = _reduce(labels.facing_forwards(_shifted(track, origin_m)))

    exchanged = labels.exchanged_legs(legs.track, legs.forward, legs.speed_m_s, legs.facing)
    if exchanged.any():
        legs = _reduce(labels.with_legs_exchanged(legs.track, exchanged))

    legs = replace(legs, treadmill=on_belt, origin_m=origin_m)
    # The swings give a better measure of the belt than the first, and show any other moving frame.
    feet_m = np.concatenate([legs.ankles_m, legs.toes_m], axis=1) - origin_m[:, None]
    ground_m_s = ground_velocity(
        feet_m, legs.pelvis_m - origin_m, legs.forward, legs.swings, stays_put=on_belt
    )
    if ground_m_s is None:
        return legs
    better_m = -np.cumsum(ground_m_s, axis=0) / RATE_HZ
    return replace(_reduce(_shifted(legs.track, better_m - origin_m)), treadmill=on_belt, origin_m=better_m)


def _with_ankles(track: Track) -> Track:
    """In a source that has feet but no ankles, the feet stand in for them."""
    ankles, toes = _PARTS[:2]
    if np.isfinite(track.positions_m[:, ankles, 0]).any():
        return track
    positions_m, quality = track.positions_m.copy(), track.quality.copy()
    positions_m[:, ankles], quality[:, ankles] = positions_m[:, toes], quality[:, toes]
    return replace(track, positions_m=positions_m, quality=quality)


def _shifted(track: Track, by_m: Floats) -> Track:
    level_m = np.column_stack([by_m, np.zeros(len(by_m))])
    return replace(track, positions_m=track.positions_m + level_m[:, None])


def _reduce(track: Track) -> Legs:
    centre_m = body.pelvis(track.positions_m)
    pelvis_m = bridge(centre_m[:, :2].astype(float), BRIDGE_SAMPLES)
    velocity_m_s = smooth(slope(pelvis_m), TRAVEL_SIGMA_S * RATE_HZ) * RATE_HZ
    speed_m_s = norm(velocity_m_s)
    forward = unit(hold(velocity_m_s, speed_m_s > MOVING_M_S))
    left = unit(body.leftward(track.positions_m)[:, :2])

    parts_m = track.positions_m[:, _PARTS]  # [time, (ankle, toe, knee), side, xyz]
    measured = (track.quality[:, _PARTS] >= j.MEASURED_QUALITY) & ~lost_legs(track.positions_m)[:, None]
    plan_m = np.where(measured[..., None], parts_m[..., :2], np.nan).astype(float)
    reaches_m = norm(centre_m[:, None] - parts_m[:, 0])
    reach_m = np.fmax(reaches_m[:, 0], reaches_m[:, 1])
    return Legs(
        track=track,
        pelvis_m=pelvis_m,
        ankles_m=_bridged(plan_m[:, 0]),
        toes_m=_bridged(plan_m[:, 1]),
        knees_m=plan_m[:, 2],
        seen=np.isfinite(plan_m[:, 0, :, 0]),
        forward=forward,
        speed_m_s=speed_m_s,
        facing=left[:, 1] * forward[:, 0] - left[:, 0] * forward[:, 1],
        reach_m=reach_m,
        length_m=float(median_present(reach_m)),
    )


def _bridged(pair_m: Floats) -> Floats:
    """[time, side, xy]"""
    if not np.isnan(pair_m).any():
        return pair_m
    return np.stack([bridge(pair_m[:, side], BRIDGE_SAMPLES) for side in range(2)], axis=1)
