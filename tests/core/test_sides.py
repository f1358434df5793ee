"""Left and right, on simulated walks whose labels are spoiled in known frames."""

import numpy as np
import pytest

from core_pkg import body, sides
from core_pkg import joints as j
from sim_pkg.walker import Walk, stand, walk
from tests.support.walks import track_of

WALK_M = track_of(walk(Walk(distance_m=6))).positions_m
FRAMES = np.arange(len(WALK_M))
LEGS = np.r_[j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT]


def put_right(positions_m, **options):
    return sides.relabelled(positions_m, sides.true_joints(positions_m, **options))


def test_views_are_opposed_only_if_both_show_a_left():
    left = body.leftward(WALK_M)
    assert sides.opposed(left, body.leftward(WALK_M[:, j.SWAPPED])).all()
    assert not sides.opposed(left[1:], left[:-1]).any()
    assert not sides.opposed(left, body.leftward(np.full_like(WALK_M, np.nan))).any()


@pytest.mark.parametrize(
    "turned",
    [FRAMES < 0, FRAMES >= 0, FRAMES > 80, np.random.default_rng(0).random(len(FRAMES)) < 0.3],
    ids=["never", "always", "from halfway", "flickering"],
)
def test_a_back_taken_for_a_front_is_put_right(turned):
    seen_m = body.swap_sides(WALK_M, turned)
    np.testing.assert_array_equal(sides.back_to_front(seen_m), turned)
    np.testing.assert_array_equal(put_right(seen_m), WALK_M)


def test_labels_that_change_while_the_walker_is_hidden_are_put_right():
    seen_m = body.swap_sides(WALK_M, FRAMES > 80).copy()
    seen_m[70:90] = np.nan
    shown = np.isfinite(seen_m[:, 0, 0])
    np.testing.assert_array_equal(put_right(seen_m)[shown], WALK_M[shown])


def test_exchanged_legs_are_put_right_and_do_not_turn_the_trunk():
    seen_m = WALK_M.copy()
    seen_m[60:90, LEGS] = WALK_M[60:90, j.SWAPPED[LEGS]]
    assert not sides.back_to_front(seen_m).any()
    np.testing.assert_array_equal(put_right(seen_m), WALK_M)


def test_someone_known_to_walk_backwards_keeps_their_labels():
    reversed_m = WALK_M[::-1]
    assert sides.back_to_front(reversed_m).all()
    np.testing.assert_array_equal(put_right(reversed_m, backwards=FRAMES >= 0), reversed_m)


def test_a_known_trunk_is_never_turned():
    labels = sides.true_joints(WALK_M[:, j.SWAPPED], labelled=True)
    assert (labels[:, j.HIP_LEFT] == j.HIP_LEFT).all()


def test_without_travel_the_commoner_labelling_is_believed():
    still_m = track_of(stand(duration_s=3), noise_m=0).positions_m[:1].repeat(90, axis=0)
    turned = np.arange(90) < 20
    np.testing.assert_array_equal(sides.back_to_front(body.swap_sides(still_m, turned)), turned)
