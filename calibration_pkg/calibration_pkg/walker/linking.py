"""Join the sensors into one group, the surest match first. That gives each a first pose and clock."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import combinations, product

import numpy as np

from calibration_pkg.walker.belief import SURE, Belief, believe, is_near, looks_alike, within_noise
from calibration_pkg.walker.lags import MIN_SHARED_TICKS
from calibration_pkg.walker.matching import Match, candidate_matches
from calibration_pkg.walker.plans import Plan, Plans, merged, moved, plans_of, shared_ticks
from calibration_pkg.walker.trails import PELVIS, Witness
from core_pkg.pose import Pose
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ

_MAX_SIZE_RATIO = 1.12  # Between two sensors' measures of one person's legs.
_KNOWN_POSE_M = 0.4  # Less than any stride.
_SAME_TIME_TICKS = RATE_HZ
_SIMILAR_SHARE = 0.6


class Obstacle(Enum):
    """Why a sensor could not be joined to the others."""

    NO_SHARED_VIEW = auto()
    NOT_AT_THE_SAME_TIME = auto()
    OTHER_BUILD = auto()
    OTHER_MOVEMENT = auto()
    SEVERAL_LAGS = auto()


@dataclass(frozen=True, eq=False)
class Estimate:
    pose: Pose  # The common frame from the sensor's levelled frame.
    offset_s: float


@dataclass(frozen=True, eq=False)
class Linked:
    estimates: dict[str, Estimate]  # Of the largest group.
    assumed: list[str]  # Its sensors whose clocks were taken to agree with the rest, for want of proof.
    obstacles: dict[str, Obstacle]  # For every other sensor.


@dataclass(frozen=True, eq=False)
class _Group:
    """Sensors whose views are joined, in the frame and on the clock of the first."""

    witnesses: list[Witness]
    estimates: dict[str, Estimate]
    views: list[Plans]  # Each sensor's.
    plans: Plans  # Their mean.
    assumed: frozenset[str] = frozenset()

    @classmethod
    def of(cls, witness: Witness) -> _Group:
        plans = plans_of(witness)
        return cls([witness], {witness.name: Estimate(Pose(), 0.0)}, [plans], plans)

    @cached_property
    def body_size_m(self) -> float:
        return float(np.mean([witness.body_size_m for witness in self.witnesses]))


class _Pair:
    """Two groups. Their matches take time to find, so that is done only when asked."""

    def __init__(self, ours: _Group, theirs: _Group, known: Mapping[str, Pose]) -> None:
        self.ours, self.theirs, self._known = ours, theirs, known
        walks = ours.plans.keys() & theirs.plans.keys()
        self.simultaneous_ticks = sum(_simultaneous(ours.plans[walk], theirs.plans[walk]) for walk in walks)
        self._wobble_m = float(np.mean([each.wobble_m for each in ours.witnesses + theirs.witnesses]))
        self.other_build = abs(np.log(ours.body_size_m / theirs.body_size_m)) > np.log(_MAX_SIZE_RATIO)

    @cached_property
    def matches(self) -> list[Match]:
        return [] if self.other_build else candidate_matches(self.ours.plans, self.theirs.plans)

    @cached_property
    def belief(self) -> Belief | None:
        return self._believe(self.matches)

    @cached_property
    def belief_of_single_views(self) -> Belief | None:
        """One sensor that lost the walker, or followed a companion, spoils its group's mean."""
        views = list(product(self.ours.views, self.theirs.views))
        if self.other_build or len(views) == 1:
            return None
        beliefs = [belief for pair in views if (belief := self._believe(candidate_matches(*pair)))]
        best = max(beliefs, key=lambda belief: belief.probability, default=None)
        if best is None:
            return None
        probability = best.probability ** len(views)  # It was the best of many tries.
        return Belief(best.match, probability) if is_near(best.match) or probability >= SURE else None

    @property
    def obstacle(self) -> Obstacle:
        if self.other_build:
            return Obstacle.OTHER_BUILD
        alike = [
            match for match in self.matches if looks_alike(match) and within_noise(match, self._wobble_m)
        ]
        if self.simultaneous_ticks < MIN_SHARED_TICKS:
            return Obstacle.NOT_AT_THE_SAME_TIME if alike else Obstacle.NO_SHARED_VIEW
        if self.simultaneous_ticks >= _SAME_TIME_TICKS and not any(map(is_near, alike)):
            return Obstacle.OTHER_MOVEMENT
        return Obstacle.SEVERAL_LAGS if len(alike) > 1 else Obstacle.NO_SHARED_VIEW

    def joined(self, belief: Belief) -> _Group:
        match, ours, theirs = belief.match, self.ours, self.theirs
        estimates = {
            name: Estimate(match.pose @ estimate.pose, estimate.offset_s + match.lag_s)
            for name, estimate in theirs.estimates.items()
        }
        plans, *views = (
            moved(each, match.lag_s * RATE_HZ, match.turn, match.shifts_m)
            for each in (theirs.plans, *theirs.views)
        )
        assumed = ours.assumed | theirs.assumed
        if belief.probability < SURE:
            assumed |= min(theirs.estimates, ours.estimates, key=len).keys()
        return _Group(
            ours.witnesses + theirs.witnesses,
            ours.estimates | estimates,
            ours.views + views,
            merged(ours.plans, plans),
            assumed,
        )

    def _believe(self, matches: Sequence[Match]) -> Belief | None:
        if placed := [match for match in matches if self._fits_known_poses(match)]:
            return Belief(max(placed, key=lambda match: match.lead), 1.0)
        return believe(matches, self._wobble_m)

    def _fits_known_poses(self, match: Match) -> bool:
        a, b = self.ours.witnesses[0], self.theirs.witnesses[0]
        if a.name not in self._known or b.name not in self._known:
            return False
        expected = a.upright @ self._known[a.name].inverse() @ self._known[b.name] @ b.upright.inverse()
        centre_m = np.array([match.centre_m.real, match.centre_m.imag, b.centre_m[2]])
        off_m = norm((expected.apply(centre_m) - match.pose.apply(centre_m))[:2])
        return looks_alike(match) and bool(off_m < _KNOWN_POSE_M)


def link(witnesses: Sequence[Witness], known: Mapping[str, Pose]) -> Linked:
    """`known` poses, if there are any, tell at once which stride is the right one."""
    groups = [_Group.of(each) for each in witnesses]
    pairs = [_Pair(ours, theirs, known) for ours, theirs in combinations(groups, 2)]
    while found := _surest(pairs) or _last_resort(pairs):
        pair, belief = found
        old, new = {pair.ours, pair.theirs}, pair.joined(belief)
        groups = [group for group in groups if group not in old]
        pairs = [each for each in pairs if not {each.ours, each.theirs} & old]
        pairs += [_Pair(group, new, known) for group in groups]
        groups.append(new)

    names = [each.name for each in witnesses]
    largest = max(groups, key=lambda group: (len(group.estimates), -min(map(names.index, group.estimates))))
    obstacles = {
        name: pair.obstacle
        for pair in pairs
        if largest in (pair.ours, pair.theirs)
        for name in (pair.theirs if pair.ours is largest else pair.ours).estimates
    }
    assumed = [name for name in names if name in largest.assumed]
    return Linked(largest.estimates, assumed, {name: obstacles[name] for name in names if name in obstacles})


def _surest(pairs: Sequence[_Pair]) -> tuple[_Pair, Belief] | None:
    """Long shared views go first. Their mean then decides the brief ones better, and spares trying many."""
    doubtful: list[tuple[_Pair, Belief]] = []
    for pair in sorted(pairs, key=lambda pair: -pair.simultaneous_ticks):
        if doubtful and pair.simultaneous_ticks < _SIMILAR_SHARE * doubtful[0][0].simultaneous_ticks:
            break
        if pair.belief and pair.belief.probability >= SURE:
            return pair, pair.belief
        if pair.belief:
            doubtful.append((pair, pair.belief))
    return max(doubtful, key=lambda found: found[1].probability, default=None)


def _last_resort(pairs: Sequence[_Pair]) -> tuple[_Pair, Belief] | None:
    found = [(pair, pair.belief_of_single_views) for pair in pairs if pair.belief_of_single_views]
    return max(found, key=lambda each: each[1].probability, default=None)


def _simultaneous(ours: Plan, theirs: Plan) -> int:
    first_m, second_m = shared_ticks(ours, theirs, 0)
    return int(np.isfinite(first_m[:, PELVIS] + second_m[:, PELVIS]).sum())
