"""Where and how fast each sensor saw people walk, in the world frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose
from core_pkg.sides import opposed
from core_pkg.signals import norm, or_zero
from core_pkg.skeletons import RATE_HZ, Stream
from core_pkg.views.motion import moving, velocities_m_s
from core_pkg.views.resample import on_ticks

JOINTS = np.array([j.SPINE_BASE, j.SPINE_SHOULDER, j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT])
_OTHER_SIDE = np.array([0, 1, 3, 2, 5, 4])  # Columns of JOINTS with left and right exchanged.
PELVIS = 0

_MAX_SPEED_M_S = 8.0  # No foot swings faster, so the tracker has jumped.
_VELOCITY_TICKS = 2  # Before and after. With fewer, a real tracker's jitter drowns a slow walk.


@dataclass(frozen=True, eq=False)
class Sightings:
    """One sensor's moving bodies: a row per tick and body. NaN is missing."""

    ticks: Ints  # [row]
    points_m: Floats  # [row, JOINTS, xyz]
    velocity_m_s: Floats  # [row, JOINTS, xyz]
    leftward: Floats  # [row, xyz], as the sensor labels the sides
    origin_m: Floats  # Where the sensor stands.

    def nearest(self, ticks: Ints, pelvis_m: Floats) -> tuple[Ints, Ints, Floats]:
        """Which of these moments have a row, the row nearest to each one's pelvis, and the distance."""
        starts, stops = self.ticks.searchsorted(ticks, "left"), self.ticks.searchsorted(ticks, "right")
        (met,) = (stops > starts).nonzero()
        starts, stops = starts[met], stops[met]
        most_bodies = (stops - starts).max(initial=1)
        candidates = np.minimum(starts + np.arange(most_bodies)[:, None], stops - 1)  # [body, moment]
        apart_m = norm(pelvis_m.take(met, axis=0) - self.points_m[:, PELVIS].take(candidates, axis=0))
        best = apart_m.argmin(axis=0), np.arange(len(met))
        return met, candidates[best], apart_m[best]

    def joints_like(self, leftward: Floats, rows: Ints) -> tuple[Ints, Ints]:
        """An index [row, JOINTS] that takes these rows with left and right as `leftward` has them."""
        mirrored = opposed(leftward, self.leftward[rows])
        return rows[:, None], np.where(mirrored[:, None], _OTHER_SIDE, np.arange(len(JOINTS)))

    def corrected(self, delay_s: float, move: Pose) -> Sightings:
        whole_ticks, early_s = in_ticks(delay_s)
        points_m = self.points_m + or_zero(self.velocity_m_s) * early_s
        return replace(self, ticks=self.ticks + whole_ticks, points_m=move.apply(points_m))


def in_ticks(delay_s: float) -> tuple[int, float]:
    """The nearest whole ticks, and by how many seconds a delayed row then comes before its new tick."""
    whole_ticks = round(delay_s * RATE_HZ)
    return whole_ticks, whole_ticks / RATE_HZ - delay_s


def sightings_of(streams: Sequence[Stream], poses: Sequence[Pose]) -> list[Sightings]:
    """All sensors' rows are worked on together, since this runs on every trial."""
    seen = on_ticks(streams, poses)
    points_m = seen.measured_m(JOINTS).astype(float)
    velocity_m_s = velocities_m_s(seen, points_m, _VELOCITY_TICKS)
    velocity_m_s[norm(velocity_m_s) > _MAX_SPEED_M_S] = np.nan

    kept = np.flatnonzero(moving(seen) & np.isfinite(velocity_m_s[:, PELVIS, 0]))
    kept = kept[seen.sensors[kept].argsort(kind="stable")]
    ticks = seen.ticks[kept]
    points_m, velocity_m_s = points_m.take(kept, axis=0), velocity_m_s.take(kept, axis=0)
    leftward = body.leftward(seen.positions_m).take(kept, axis=0)
    first_rows = seen.sensors[kept].searchsorted(np.arange(len(streams) + 1)).tolist()
    per_sensor = [slice(start, stop) for start, stop in pairwise(first_rows)]
    return [
        Sightings(ticks[own], points_m[own], velocity_m_s[own], leftward[own], pose.translation_m)
        for own, pose in zip(per_sensor, poses, strict=True)
    ]
