"""Seen from one side, the far foot stands and lifts behind the near leg. Its foot offs then come out late.

A sensor may say that it only guessed that foot. Many files do not, but a hidden foot also shakes while it
should stand still, and no way of walking explains that.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import median_present, norm
from gait_pkg import tuning
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES

_LATE_STANCE = np.arange(-7, 0)[:, None]  # Frames from the end of the other foot's swing.
_LIFTING = np.arange(-3, 5)[:, None]  # Frames from the start of its own.


def hidden_sides(legs: Legs) -> list[str]:
    if np.bincount(legs.swings.sides, minlength=2).min() < 2:
        return []
    shakes_m = [_late_stance_shake_m(legs, side) for side in range(2)]
    hidden = []
    for side, name in enumerate(SIDES):
        # By a length as well as by twice: a stiff leg swings wide, and leaves the other foot unusually still.
        shaky = shakes_m[side] - shakes_m[1 - side] > max(tuning.HIDDEN_SHAKE_M, shakes_m[1 - side])
        if shaky or _unseen_at_lift(legs, side) > tuning.HIDDEN_UNSEEN:
            hidden.append(name)
    return hidden


def _late_stance_shake_m(legs: Legs, side: int) -> float:
    bends_m: Floats = norm(np.diff(legs.steady_ankles_m[:, side], n=2, axis=0))
    frames = legs.swings.lasts[legs.swings.sides != side] + _LATE_STANCE
    return float(median_present(bends_m.take(frames.ravel() - 1, mode="clip")))


def _unseen_at_lift(legs: Legs, side: int) -> float:
    frames = legs.swings.firsts[legs.swings.sides == side] + _LIFTING
    return float(median_present(1 - legs.seen[:, side].take(frames, mode="clip").mean(axis=0)))
