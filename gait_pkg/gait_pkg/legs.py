"""A track reduced to what event detectors need: pelvis and feet on the floor plan, and their swings."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core_pkg import body, sides
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import bridge, cross, dot, hold, median_present, norm, or_zero, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg import tuning
from gait_pkg.body import ground
from gait_pkg.body.backwards import backward_swings
from gait_pkg.body.cleaning import cleaned, right_handed
from gait_pkg.body.neighbours import neighbours
from gait_pkg.body.noise import body_jitter_m, foot_noise_m
from gait_pkg.body.swings import Swings, find_swings
from gait_pkg.setting import Setting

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
    setting: Setting = field(default_factory=Setting)

    @property
    def times_s(self) -> Floats:
        return self.track.times_s

    def index(self, time_s: float) -> int:
        return min(max(round((time_s - self.times_s[0]) * RATE_HZ), 0), len(self.times_s) - 1)

    def indices(self, times_s: Floats) -> Ints:
        nearest = np.rint((times_s - self.times_s[0]) * RATE_HZ).astype(np.int64)
        return np.asarray(np.minimum(np.maximum(nearest, 0), len(self.times_s) - 1))

    def pelvis_at_m(self, times_s: Floats) -> Floats:
        """[time, xy] between the samples, and without the jitter."""
        seen = np.isfinite(self.pelvis_m[:, 0])
        if not seen.any():
            return np.full((len(times_s), 2), np.nan)
        path_m = (self.pelvis_m - self.jitter_m)[seen]
        return np.column_stack([np.interp(times_s, self.times_s[seen], axis) for axis in path_m.T])

    @property
    def separation_m(self) -> Floats:
        """How far the left ankle is ahead of the right one."""
        return dot(self.ankles_m[:, 0] - self.ankles_m[:, 1], self.forward)

    @property
    def pendulum_m_s(self) -> float:
        """The speed above which a body would lift off its standing leg. It scales a walk to the walker."""
        return float(np.sqrt(body.GRAVITY_M_S2 * self.length_m))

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
    def steady_feet_m(self) -> Floats:
        """[time, point, xy]: both ankles and then both toes, without the jitter."""
        return np.hstack([self.ankles_m, self.toes_m]) - self.jitter_m[:, None]

    @cached_property
    def swings(self) -> Swings:
        return find_swings(self.steady_ankles_m, self.forward, self.speed_m_s, self.length_m, self.noise_m)

    @cached_property
    def pauses(self) -> Bools:
        """[swing - 1]: whether the walker stands still after it, with both feet down."""
        swings = self.swings
        if not swings.rests.any():
            return swings.rests
        rests_s = (swings.firsts[1:] - swings.lasts[:-1]) / RATE_HZ
        # By way of the middle, since somebody who turns round comes back to the same place.
        path_m = self.pelvis_m[np.linspace(swings.lasts[:-1], swings.firsts[1:], 3).astype(np.int64)]
        progress_m = norm(np.diff(path_m, axis=0)).sum(axis=0)
        paces_m_s = np.fmax.reduce(neighbours(swings.mean(self.speed_m_s)))[:-1]
        return np.asarray(swings.rests & (progress_m < tuning.PAUSE_PROGRESS * paces_m_s * rests_s))


def legs_of(track: Track, setting: Setting | None = None) -> Legs:
    setting = setting or Setting()
    track = cleaned(right_handed(track, setting))
    legs = _reduce(track, setting)
    origin_m, treadmill = _origin_m(track, legs)
    if origin_m.any():
        track = _shifted(track, origin_m)
        legs = _reduce(track, setting)
    backwards = backward_swings(legs.track.positions_m, legs.forward, legs.swings)
    if backwards.any():
        legs = _reduce(track, setting, backwards[legs.swings.nearest(len(track.times_s))])
    return replace(legs, treadmill=treadmill, origin_m=origin_m) if origin_m.any() else legs


def _origin_m(track: Track, legs: Legs) -> tuple[Floats, bool]:
    """[time, xy] of the recording's origin over the ground, and whether the pelvis stayed put on a belt."""
    stated = legs.setting.ground
    rough_m_s = ground.rough_velocity_m_s(legs.ankles_m, legs.track.positions_m[:, j.ANKLES, 2])
    on_belt = ground.on_belt(rough_m_s, legs.speed_m_s, legs.seen[:, 0] | legs.seen[:, 1])[:, None]
    if stated == "fixed" or (stated == "auto" and not on_belt.any()):
        return np.zeros_like(legs.pelvis_m), False
    moved = on_belt if on_belt.any() and stated != "moving" else True

    rough_m = -np.cumsum(rough_m_s * on_belt, axis=0) / RATE_HZ
    walking = _reduce(_shifted(track, rough_m), legs.setting)
    ground_m_s = ground.velocity_m_s(
        walking.steady_feet_m - rough_m[:, None], walking.forward, walking.swings
    )
    if not isinstance(stated, str):
        ground_m_s = stated * (unit(ground_m_s) if on_belt.any() else -walking.forward)
    return -np.cumsum(or_zero(ground_m_s) * moved, axis=0) / RATE_HZ, bool(on_belt.any())


def _shifted(track: Track, by_m: Floats) -> Track:
    level_m = np.column_stack([by_m, np.zeros(len(by_m))])
    return replace(track, positions_m=track.positions_m + level_m[:, None])


def _reduce(track: Track, setting: Setting, backwards: Bools | None = None) -> Legs:
    labels = sides.true_joints(track.positions_m, backwards, labelled=setting.markers or setting.flat)
    positions_m, quality = (sides.relabelled(values, labels) for values in (track.positions_m, track.quality))
    track = replace(track, positions_m=positions_m, quality=quality)

    centre_m = body.pelvis(track.positions_m)
    pelvis_m = bridge(centre_m[:, :2].astype(float), round(tuning.LONGEST_BRIDGE_S * RATE_HZ))
    velocity_m_s = smooth(slope(pelvis_m), tuning.TRAVEL_SIGMA_S * RATE_HZ) * RATE_HZ
    speed_m_s = norm(velocity_m_s)
    forward = unit(hold(velocity_m_s, speed_m_s > tuning.MOVING_M_S))

    parts_m = track.positions_m[:, _PARTS]  # [time, (ankle, toe, knee), side, xyz]
    measured = (track.quality[:, _PARTS] >= j.MEASURED_QUALITY) & ~body.lost_legs(track.positions_m)[:, None]
    plan_m = np.where(measured[..., None], parts_m[..., :2], np.nan).astype(float)
    reaches_m = norm(centre_m[:, None] - parts_m[:, 0])
    reach_m = np.fmax(reaches_m[:, 0], reaches_m[:, 1])
    return Legs(
        track=track,
        pelvis_m=pelvis_m,
        ankles_m=bridged(plan_m[:, 0]),
        toes_m=bridged(plan_m[:, 1]),
        knees_m=plan_m[:, 2],
        seen=np.isfinite(plan_m[:, 0, :, 0]),
        forward=forward,
        speed_m_s=speed_m_s,
        facing=cross(forward, unit(body.leftward(track.positions_m)[:, :2])) * (not setting.flat),
        reach_m=reach_m,
        length_m=float(median_present(reach_m)),
        setting=setting,
    )


def bridged(pair_m: Floats) -> Floats:
    """[time, side, axis] with its short gaps filled."""
    if not np.isnan(pair_m).any():
        return pair_m
    longest = round(tuning.LONGEST_BRIDGE_S * RATE_HZ)
    return np.stack([bridge(pair_m[:, side], longest) for side in range(2)], axis=1)
