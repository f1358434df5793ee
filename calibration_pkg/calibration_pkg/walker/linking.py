"""Decide which matches to believe, and chain them into a first pose and clock for every sensor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration_pkg.walker.matching import Match, candidate_matches
from calibration_pkg.walker.trails import Witness
from core_pkg.pose import Pose
from core_pkg.signals import norm

NEAR_LAG_S = 0.5  # Less than half a stride.
MAX_MISMATCH_M = 0.045
MAX_APART_M = 0.15
MIN_IN_STEP = 0.78
MAX_SIZE_RATIO = 1.12
DECISIVE = 0.7  # A score this much lower than every other settles the lag.
_KNOWN_POSE_M = 0.4


@dataclass(frozen=True, eq=False)
class Link:
    first: str
    second: str
    match: Match
    assumed: bool  # The lag was chosen for being small, not for fitting best.


@dataclass(frozen=True, eq=False)
class Estimate:
    pose: Pose  # The common frame from the sensor's levelled frame.
    offset_s: float


def find_links(witnesses: Sequence[Witness], known: Mapping[str, Pose]) -> tuple[list[Link], set[str]]:
    """The believable links, best first, and the sensors that match another at several lags."""
    links, ambiguous = [], set[str]()
    for a, b in combinations(witnesses, 2):
        if not 1 / MAX_SIZE_RATIO < a.body_size_m / b.body_size_m < MAX_SIZE_RATIO:
            continue
        matches = sorted(candidate_matches(a, b), key=_score)
        placed = [match for match in matches if _fits_known_poses(a, b, match, known)]
        if link := _believe(a, b, matches, placed):
            links.append(link)
        elif sum(map(_is_close, matches)) > 1:
            ambiguous |= {a.name, b.name}
    return sorted(
        links, key=lambda link: _score(link.match) * (0.75 if _is_near(link.match) else 1)
    ), ambiguous


def _score(match: Match) -> float:
    """Any two brief stretches of a walk look alike, so brevity counts against a match."""
    return (match.mismatch_m + 0.002) * (1 + 0.4 / match.shared_s)


def _is_close(match: Match) -> bool:
    return match.mismatch_m < MAX_MISMATCH_M and match.apart_m < MAX_APART_M and match.in_step > MIN_IN_STEP


def _is_near(match: Match) -> bool:
    return abs(match.lag_s) <= NEAR_LAG_S


def _fits_known_poses(a: Witness, b: Witness, match: Match, known: Mapping[str, Pose]) -> bool:
    if a.name not in known or b.name not in known or not _is_close(match):
        return False
    expected = a.upright @ known[a.name].inverse() @ known[b.name] @ b.upright.inverse()
    return bool(norm((expected.apply(b.centre_m) - match.pose.apply(b.centre_m))[:2]) < _KNOWN_POSE_M)


def _believe(a: Witness, b: Witness, matches: Sequence[Match], placed: Sequence[Match]) -> Link | None:
    if placed:
        return Link(a.name, b.name, placed[0], assumed=False)
    if not matches:
        return None
    best, walks = matches[0], len(a.trails.keys() & b.trails.keys())
    unrivalled = all(_score(best) < DECISIVE * _score(other) for other in matches[1:])
    ample = best.shared_s >= 3.0 or (best.walks >= max(2, walks / 2) and best.shared_s >= 1.0)
    if (
        unrivalled
        and ample
        and _is_close(best)
        and (_is_near(best) or best.mismatch_m < 0.95 * MAX_MISMATCH_M)
    ):
        return Link(a.name, b.name, best, assumed=False)
    near = next((match for match in matches if _is_near(match) and _is_close(match)), None)
    if near is None:
        return None
    if (
        best.walks > 1
        and ample
        and (_score(best) < 0.9 * _score(near) or near.mismatch_m > 0.9 * MAX_MISMATCH_M)
    ):
        return None  # Over several walks the true lag fits best, and well.
    return Link(a.name, b.name, near, assumed=not (near is best and unrivalled))


def chain(names: Sequence[str], links: Sequence[Link]) -> tuple[dict[str, Estimate], list[Link]]:
    """The largest group that the best links join, and the links that it rests on."""
    groups = {name: {name: Estimate(Pose(), 0.0)} for name in names}
    used = []
    for link in links:
        ours, theirs = groups[link.first], groups[link.second]
        if ours is theirs:
            continue
        first, second = ours[link.first], theirs[link.second]
        move = first.pose @ link.match.pose @ second.pose.inverse()
        delay_s = first.offset_s + link.match.lag_s - second.offset_s
        for name, estimate in theirs.items():
            ours[name], groups[name] = Estimate(move @ estimate.pose, estimate.offset_s + delay_s), ours
        used.append(link)
    largest = groups[names[int(np.argmax([len(groups[name]) for name in names]))]]
    return {name: largest[name] for name in names if name in largest}, [k for k in used if k.first in largest]
