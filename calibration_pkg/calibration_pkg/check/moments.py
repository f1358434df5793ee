"""The moments at which two sensors saw the same person, gathered for many pairs of sensors at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.check.sightings import JOINTS, Sightings, duration_s, joined
from core_pkg.arrays import Bools, Floats

SAME_PERSON_M = 0.35  # Two pelvises this close are one.
MIN_MOMENTS = 8
MAX_MOMENTS = 30  # A tracker's errors last for many frames, so more would add time but little else.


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
    points_m: Floats  # [first or second, pairing, point, xyz]
    velocity_m_s: Floats
    seen: Bools  # [pairing, point]
    early_s: Floats  # [pairing, point] by which the second's frame precedes the first's
    duration_s: Floats  # [pairing]
    share: Floats  # [pairing] of the moments at which both saw anybody


def shared_moments(sightings: Sequence[Sightings], pairings: Sequence[Pairing]) -> SharedMoments | None:
    """Of the pairings that have enough, spread evenly over the time that they share."""
    first_rows = np.cumsum([0, *(len(each.stamps_s) for each in sightings)])
    kept, rows, durations_s, shares = [], [], [], []
    for pairing in pairings:
        first, second = sightings[pairing.first], sightings[pairing.second]
        ours, theirs, apart_m = first.rows_shared_with(second, pairing.delay_s)
        near = apart_m < pairing.reach_m
        ours, theirs = ours[near], theirs[near]
        if len(ours) >= MIN_MOMENTS:
            chosen = np.arange(MAX_MOMENTS) * len(ours) // MAX_MOMENTS  # Of a brief view, some come twice.
            kept.append(pairing)
            rows.append(
                [first_rows[pairing.first] + ours[chosen], first_rows[pairing.second] + theirs[chosen]]
            )
            durations_s.append(duration_s(first.stamps_s[ours]))
            shares.append(len(ours) / len(near))
    if not kept:
        return None

    everyone = joined(sightings)
    ours, theirs = np.moveaxis(np.array(rows), 1, 0).reshape(2, -1)
    their_joints = everyone.joints_like(everyone.leftward[ours], theirs)
    shape = (2, len(kept), -1, 3)
    points_m = np.reshape([everyone.points_m[ours], everyone.points_m[their_joints]], shape)
    velocity_m_s = np.reshape([everyone.velocity_m_s[ours], everyone.velocity_m_s[their_joints]], shape)
    seen = np.isfinite((points_m[..., 0] + velocity_m_s[..., 0]).sum(axis=0))
    early_s = (everyone.stamps_s[ours] - everyone.stamps_s[theirs]).reshape(len(kept), -1)
    early_s -= [[pairing.delay_s] for pairing in kept]
    return SharedMoments(
        kept,
        np.where(seen[..., None], points_m, 0),
        np.where(seen[..., None], velocity_m_s, 0),
        seen,
        np.repeat(early_s, len(JOINTS), axis=1),
        np.array(durations_s),
        np.array(shares),
    )
