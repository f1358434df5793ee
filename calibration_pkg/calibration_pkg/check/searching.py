"""Find the walker in both sensors' views when a clock or a pose is too far out to compare them at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from calibration_pkg import nudge
from calibration_pkg.check.comparing import Comparison, compare
from calibration_pkg.check.groups import Groups
from calibration_pkg.check.moments import Pairing
from calibration_pkg.check.sightings import PELVIS, Sightings
from core_pkg.arrays import Floats
from core_pkg.signals import dot, norm, robust_weight
from core_pkg.skeletons import RATE_HZ

FAR_REACH_M = 2.0  # A tripod turned by 25 degrees puts a walker at its longest range this far out.
JUMP_S = 0.12  # Beyond this, a clock is found by searching. Within it, by the fit alone.
_SETTLING_ROUNDS = 3
_MAX_VOTERS = 120
_VOTING_REACH_M = 0.2
_SAME_POSTURE_M = 0.08


def search(sightings: Sequence[Sightings], at_once: Sequence[Comparison]) -> tuple[Floats, list[Comparison]]:
    """What to add to each clock that jumped, and the comparisons of the same movement once that is done.

    Sensors are joined by the least surprising evidence first: the same place at the same time, the same
    place at another time, another place at the same time, and last of all a little of both.
    """
    count = len(sightings)
    pairs = list(combinations(range(count), 2))
    here = _settled(sightings, [Pairing(each.first, each.second, each.delay_s) for each in at_once])
    groups = Groups(count, [each for each in here if each.same_place and each.mostly])

    apart = [pair for pair in pairs if not groups.together(*pair)]
    voted = _settled(sightings, [pairing for pair in apart if (pairing := _vote(sightings, *pair))])
    groups.join(each for each in (*here, *voted) if each.same_place)

    elsewhere = _far_apart(sightings, groups)
    for each in sorted(elsewhere, key=lambda each: float(norm(each.difference[nudge.SHIFT]))):
        groups.join([each])
    groups.join(each for each in voted if each.same_movement)

    jumps_s = groups.out_of_time_s(JUMP_S)
    near = _settled(sightings, [Pairing(a, b, jumps_s[b] - jumps_s[a]) for a, b in pairs])
    found = {
        (each.first, each.second): each
        for each in (*near, *elsewhere)
        if each.same_movement and abs(each.delay_s - jumps_s[each.second] + jumps_s[each.first]) < 2 * JUMP_S
    }
    return jumps_s, list(found.values())


def _far_apart(sightings: Sequence[Sightings], groups: Groups) -> list[Comparison]:
    """The same movement at the same time in two groups. Within a group, either camp's clocks may be right."""
    apart = [pair for pair in combinations(range(len(sightings)), 2) if not groups.together(*pair)]
    jumps_s = groups.out_of_time_s(JUMP_S)
    as_stamped = [Pairing(a, b, 0.0, FAR_REACH_M) for a, b in apart]
    mended = [
        Pairing(a, b, jumps_s[b] - jumps_s[a], FAR_REACH_M) for a, b in apart if jumps_s[a] != jumps_s[b]
    ]
    found = [*_settled(sightings, as_stamped), *_settled(sightings, mended)]
    return [each for each in found if each.same_movement]


def _settled(sightings: Sequence[Sightings], pairings: Sequence[Pairing]) -> list[Comparison]:
    """One fit finds a delay only roughly, so compare again at the delay that it found."""
    by_sensors = {(pairing.first, pairing.second): pairing for pairing in pairings}
    found = compare(sightings, pairings)
    for _ in range(_SETTLING_ROUNDS - 1):
        closer = [replace(by_sensors[each.first, each.second], delay_s=each.delay_s) for each in found]
        found = compare(sightings, closer)
    return found


def _vote(sightings: Sequence[Sightings], first: int, second: int) -> Pairing | None:
    """Every two rows with a like posture in the same place vote for the delay between their stamps."""
    a, b = sightings[first], sightings[second]
    voters = np.arange(0, len(a.ticks), len(a.ticks) // _MAX_VOTERS + 1)
    ours, theirs = np.nonzero(
        norm(a.points_m[voters, None, PELVIS] - b.points_m[:, PELVIS]) < _VOTING_REACH_M
    )
    if not len(ours):
        return None
    ours = voters[ours]
    their_points_m = b.points_m[b.joints_like(a.leftward[ours], theirs)]
    apart_m = np.nan_to_num(norm(a.points_m[ours] - their_points_m), nan=2 * _SAME_POSTURE_M)
    same_way = dot(a.velocity_m_s[ours, PELVIS], b.velocity_m_s[theirs, PELVIS]) > 0
    votes = same_way * robust_weight(apart_m, _SAME_POSTURE_M).mean(axis=1) ** 2
    delays, ballot = np.unique(a.ticks[ours] - b.ticks[theirs], return_inverse=True)
    return Pairing(first, second, float(delays[np.argmax(np.bincount(ballot, votes))] / RATE_HZ))
