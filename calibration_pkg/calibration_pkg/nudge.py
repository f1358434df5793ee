"""A change to a sensor as seven numbers: a turn about a pivot, a shift, and a delay added to its stamps.

The turn is its axis times 2 tan(angle / 2), which for small turns is the angle in radians. In that form a
point's displacement is exactly `turn x (halfway - pivot) + shift`, however large the turn, where `halfway`
lies between the point's two places. So one linear fit finds it.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.pose import Pose, skew

SIZE = 7
TURN, SHIFT, DELAY = slice(0, 3), slice(3, 6), 6
POSE = slice(0, 6)

# arm @ _PER_TURN is the flattened matrix that gives `turn x arm` from the turn.
_PER_TURN = np.array([-skew(axis).ravel() for axis in np.eye(3)])


def effect_on_points(arms_m: Floats, velocity_m_s: Floats) -> Floats:
    """[..., xyz, SIZE]: how far each number moves points that lie at `arms_m` [..., xyz] from the pivot."""
    effect = np.empty((*arms_m.shape, SIZE))
    effect[..., TURN] = (arms_m @ _PER_TURN).reshape(*arms_m.shape, 3)
    effect[..., SHIFT] = np.eye(3)
    effect[..., DELAY] = -velocity_m_s  # With later stamps, each moment shows an earlier place.
    return effect


def about_another_pivot(arm_m: Floats) -> Floats:
    """[..., SIZE, SIZE]: restates a nudge about a pivot that lies at `arm_m` [..., xyz] from its own."""
    restate = np.tile(np.eye(SIZE), (*arm_m.shape[:-1], 1, 1))
    restate[..., SHIFT, TURN] = (arm_m @ _PER_TURN).reshape(*arm_m.shape, 3)
    return restate


def as_pose(nudge: Floats, pivot_m: Floats) -> Pose:
    """The rigid move that a nudge makes."""
    half_turn = skew(nudge[TURN] / 2)
    undo_half = np.linalg.inv(np.eye(3) - half_turn)
    rotation = undo_half @ (np.eye(3) + half_turn)
    return Pose(rotation, pivot_m - rotation @ pivot_m + undo_half @ nudge[SHIFT])


def spreads(turn_deg: float, shift_m: float, delay_s: float) -> Floats:
    """[SIZE] standard deviations, alike for the three axes."""
    return np.array([*[np.radians(turn_deg)] * 3, *[shift_m] * 3, delay_s])
