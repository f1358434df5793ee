"""The moments at which two sensors saw the same person, gathered for many pairs of sensors at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from calibration_pkg.check.sightings import JOINTS, PELVIS, Sightings, in_ticks
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.skeletons import RATE_HZ

SAME_PERSON_M = 0.35  # Two pelvises this close are one.
MIN_MOMENTS = 8
MAX_MOMENTS = 30  # A tracker's errors last for many frames, so more would add time but little else.
_SENSORS_APART_TICKS = 2**48  # Longer than any clock has run.


@dataclass(frozen=True)
class Pairing:
    """Which two sensors to compare, and where to look for the second's view of what the first saw."""

    first: int
    second: int
    delay_s: float = 0.0  # Added to the second's stamps.
    reach_m: float = SAME_PERSON_M


@dataclass(frozen=True, eq=False)
class SharedMoments:
    """A point is one joint at one moment. Those not `seen` are zero."""

    pairings: list[Pairing]
    points_m: Floats  # [first or second, xyz, pairing, point]
    velocity_m_s: Floats
    seen: Bools  # [pairing, point]
    early_s: Floats  # [pairing] by which the second's moments precede the first's
    duration_s: Floats  # [pairing]
    share: Floats  # [pairing] of the moments at which both saw anybody


class Everyone:
    """All sensors' sightings as one, in which each sensor's ticks come long after those of the one before."""

    def __init__(self, sightings: Sequence[Sightings]) -> None:
        self.row_counts = np.array([len(each.ticks) for each in sightings])
        self.rows = Sightings(
            np.concatenate([each.ticks + i * _SENSORS_APART_TICKS for i, each in enumerate(sightings)]),
            np.concatenate([each.points_m for each in sightings]),
            np.concatenate([each.velocity_m_s for each in sightings]),
            np.concatenate([each.leftward for each in sightings]),
            np.full(3, np.nan),
        )
        self.origins_m = np.array([each.origin_m for each in sightings])
        # [points or velocities, xyz, row and joint]
        motion = np.array([self.rows.points_m, self.rows.velocity_m_s]).reshape(2, -1, 3)
        self.motion = motion.swapaxes(1, 2).copy()


def shared_moments(everyone: Everyone, pairings: Sequence[Pairing]) -> SharedMoments | None:
    """Of the pairings that have enough, spread evenly over the time that they share."""
    pairing_of, ours, theirs, apart_m = _meetings(everyone, pairings)
    met = np.bincount(pairing_of, minlength=len(pairings))
    near = apart_m < np.array([pairing.reach_m for pairing in pairings])[pairing_of]
    pairing_of, ours, theirs = pairing_of[near], ours[near], theirs[near]
    counts = np.bincount(pairing_of, minlength=len(pairings))
    enough = counts >= MIN_MOMENTS
    if not (kept := list(compress(pairings, enough.tolist()))):
        return None

    # [pairing, moment]. Of a brief view, some come twice.
    firsts = counts.cumsum() - counts
    chosen = (firsts[:, None] + np.arange(MAX_MOMENTS) * counts[:, None] // MAX_MOMENTS)[enough]
    ours, theirs = ours[chosen.ravel()], theirs[chosen.ravel()]
    points_m, velocity_m_s, seen = _joints_of(everyone, ours, theirs, len(kept))
    early_s = np.array([in_ticks(pairing.delay_s)[1] for pairing in kept])
    counts, met = counts[enough], met[enough]
    return SharedMoments(kept, points_m, velocity_m_s, seen, early_s, counts / RATE_HZ, counts / met)


def _meetings(everyone: Everyone, pairings: Sequence[Pairing]) -> tuple[Ints, Ints, Ints, Floats]:
    """Whenever both saw somebody: the pairing, the first's row, the second's nearest, and how far apart."""
    firsts, seconds, delay_ticks = np.array([(p.first, p.second, in_ticks(p.delay_s)[0]) for p in pairings]).T
    # Every row of each pairing's first sensor, one pairing after another.
    counts = everyone.row_counts[firsts]
    pairing_of = np.arange(len(pairings)).repeat(counts)
    ours = np.arange(len(pairing_of)) + (everyone.row_counts.cumsum()[firsts] - counts.cumsum())[pairing_of]

    ahead_ticks = (seconds - firsts) * _SENSORS_APART_TICKS - delay_ticks
    their_ticks = everyone.rows.ticks[ours] + ahead_ticks[pairing_of]
    pelvis_m = everyone.rows.points_m[:, PELVIS].take(ours, axis=0)
    met, theirs, apart_m = everyone.rows.nearest(their_ticks, pelvis_m)
    return pairing_of[met], ours[met], theirs, apart_m


def _joints_of(everyone: Everyone, ours: Ints, theirs: Ints, count: int) -> tuple[Floats, Floats, Bools]:
    """The points, velocities and `seen` of SharedMoments, from the rows of so many pairings."""
    rows, their_joints = everyone.rows.joints_like(everyone.rows.leftward[ours], theirs)
    points = [ours[:, None] * len(JOINTS) + np.arange(len(JOINTS)), rows * len(JOINTS) + their_joints]
    motion = everyone.motion.take(np.reshape(points, (2, count, -1)), axis=2)
    seen = np.isfinite(motion[:, 0].sum(axis=(0, 1)))
    np.copyto(motion, 0, where=~seen)
    points_m, velocity_m_s = motion.swapaxes(1, 2)
    return points_m, velocity_m_s, seen
