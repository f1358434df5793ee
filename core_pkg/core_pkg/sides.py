"""Left and right. A tracker takes a back for a front, and from the side it takes one leg for the other.

Two facts put that right. A limb does not jump to the other side of the body, and the left limbs lie to the
left of the way that the body faces. Positions are [time, joint, xyz] at RATE_HZ, with z up.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import dot, norm, or_zero, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ

# How far a person must walk with their labels on the wrong sides, before that outweighs a jump.
TRUNK_JUMP_M = 0.4
LEG_JUMP_M = 0.05
CROSSING_M = 0.015  # Knees that cross the line of the walk by less than this keep their labels.
SEATED_KNEES_M = 0.11  # A sitter's are 0.13 m ahead or more. Seen from behind, a walker's err by 0.05 m.
SWAY_SIGMA_S = 0.35
STEP_M = 0.5
FEET_BY_SIDE = 0.2  # How much a foot's side of the path counts, against a knee's.

_TRUST_M2 = 1e-6  # Per frame. Where nothing else tells, the commoner labelling is believed.
_KNEES = [j.KNEE_LEFT, j.KNEE_RIGHT]
_FEET = [j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT]


def opposed(left: Floats, other_left: Floats) -> Bools:
    """Whether two frames, or two views, of one body have opposite labels, from `body.leftward` of each."""
    return np.asarray(dot(left, other_left) < 0)


def true_joints(positions_m: Floats, backwards: Bools | None = None, *, labelled: bool = False) -> Ints:
    """[time, joint]: the label under which each joint is found.

    The person walks forwards, unless `backwards` [time] says otherwise. Where the joints are `labelled`, as
    markers are, only their jumps are put right.
    """
    forward_m = _forward_moves_m(positions_m, backwards)
    mirrored = np.zeros(len(positions_m), bool) if labelled else _trunk_exchanged(positions_m, forward_m)
    labels = np.where(mirrored[:, None], j.SWAPPED, np.arange(j.COUNT))

    travel_m, expected_m = norm(forward_m), _to_the_left(forward_m) * (not labelled)
    for part in (_KNEES, _FEET):
        apart_m = or_zero(positions_m[:, part[0], :2] - positions_m[:, part[1], :2])
        apart_m[mirrored] *= -1
        exchanged = _exchanged(apart_m, expected_m, travel_m, LEG_JUMP_M)
        labels[:, part] = np.where((exchanged != mirrored)[:, None], j.SWAPPED[part], part)
        # Feet can cross the line of the walk, but they keep to their knees.
        knees_m = np.where(exchanged[:, None], -apart_m, apart_m)
        expected_m = FEET_BY_SIDE * expected_m + knees_m * (travel_m / STEP_M)[:, None]
    return labels


def back_to_front(positions_m: Floats) -> Bools:
    """[time] where the whole body's labels are exchanged, by the trunk's part of `true_joints` alone."""
    return _trunk_exchanged(positions_m, _forward_moves_m(positions_m, None))


def relabelled(values: NDArray[Any], labels: Ints) -> NDArray[Any]:
    """[time, joint, ...] with each joint under its true name, from the labels of `true_joints`."""
    return np.asarray(values[np.arange(len(labels))[:, None], labels])


def _forward_moves_m(positions_m: Floats, backwards: Bools | None) -> Floats:
    """[time, xy]: the pelvis's move in each frame, turned to the way that the body faces."""
    sigma = SWAY_SIGMA_S * RATE_HZ
    moves_m = _without_sway(smooth(slope(body.pelvis(positions_m)[:, :2]), sigma))
    if backwards is not None:
        moves_m[backwards] *= -1
    # Someone who sits down travels backwards, but then the knees point forwards.
    knees_m = smooth(body.knees_ahead_m(positions_m), sigma)
    seated = norm(knees_m) > SEATED_KNEES_M
    return or_zero(np.where(seated[:, None], knees_m / sigma, moves_m))


def _without_sway(moves_m: Floats) -> Floats:
    """A slow walker sways as fast as they advance, so the direction spans a step to either side."""
    path_m = np.cumsum(or_zero(moves_m), axis=0)
    covered_m = np.cumsum(or_zero(norm(moves_m)))
    before = np.searchsorted(covered_m, covered_m - STEP_M)
    after = np.minimum(np.searchsorted(covered_m, covered_m + STEP_M), len(path_m) - 1)
    telling_m = np.maximum(norm(moves_m) - body.MOVING_M_S / RATE_HZ, 0)
    return np.asarray(unit(path_m[after] - path_m[before]) * telling_m[:, None])


def _to_the_left(forward_m: Floats) -> Floats:
    return np.asarray(forward_m[:, ::-1] * (-1, 1))


def _trunk_exchanged(positions_m: Floats, forward_m: Floats) -> Bools:
    apart_m = body.leftward(positions_m)[:, :2]
    return _exchanged(apart_m, _to_the_left(forward_m), norm(forward_m), TRUNK_JUMP_M)


def _exchanged(apart_m: Floats, expected_m: Floats, travel_m: Floats, jump_m: float) -> Bools:
    """[time] where a pair's labels are exchanged, by the Viterbi algorithm.

    `apart_m` [time, xy] runs from the joint labelled right to the left one, and is zero where unknown.
    It should point as `expected_m` does, which is the longer the further the body travels in that frame.
    """
    # Undo every jump first. What is left to choose is where the labels changed without one.
    parity = np.cumprod(np.append(1, np.where(opposed(apart_m[1:], apart_m[:-1]), -1, 1)))
    on_the_left_m2 = dot(apart_m, expected_m) + CROSSING_M * travel_m + _TRUST_M2
    if parity.min() > 0 and on_the_left_m2.min() > 0:
        return np.zeros(len(apart_m), bool)
    changes_m = np.abs(norm(apart_m[1:] + apart_m[:-1]) - norm(apart_m[1:] - apart_m[:-1]))
    costs_m2 = (jump_m / 2 * changes_m).tolist()

    # The lead of the best sequence that ends unchanged, over the best changed one.
    # The commoner labelling has a head start, so that noise alone does not overturn it.
    leads_m2, carried_m2 = [], CROSSING_M * jump_m * float(np.sign(parity.sum()))
    for gain_m2, cost_m2 in zip((parity * on_the_left_m2).tolist(), [*costs_m2, 0.0], strict=True):
        lead_m2 = carried_m2 + gain_m2
        leads_m2.append(lead_m2)
        carried_m2 = cost_m2 if lead_m2 > cost_m2 else -cost_m2 if lead_m2 < -cost_m2 else lead_m2

    # A frame whose lead outweighs a change decides for itself, and for the undecided ones before it.
    decided = np.flatnonzero(np.abs(leads_m2) >= [*costs_m2, 0.0])
    deciders = decided[np.searchsorted(decided, np.arange(len(apart_m)))]
    return np.asarray(parity * np.take(leads_m2, deciders) < 0)
