"""Walking backwards.

Labels cannot show it, because a Kinect gives a person who walks away the same labels and feet as one who
backs away. The knees can: the swinging leg is the more bent one, and its knee points where the body faces.
"""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import dot, median_present
from gait_pkg import tuning
from gait_pkg.body.swings import Swings

FEWEST_SWINGS = 3  # Fewer are a step back, as before sitting down.


def backward_swings(positions_m: Floats, forward: Floats, swings: Swings) -> Bools:
    """[swing], judged for each walk as a whole."""
    bends_m = dot(body.knee_bends_m(positions_m), forward[:, None])  # [time, side]
    leads_m = swings.mean(bends_m[:, 0] - bends_m[:, 1]) * swings.signs
    backwards = np.zeros(len(swings), bool)
    if not (leads_m < 0).any():
        return backwards
    toes_lead = swings.mean(dot(body.toes_ahead_m(positions_m), forward)) > 0
    for walk in swings.walks(forward):
        backwards[walk] = _knees_trail(leads_m[walk]) and toes_lead[walk].mean() < 0.5
    return backwards


def _knees_trail(leads_m: Floats) -> bool:
    leads_m = leads_m[np.isfinite(leads_m)]
    if len(leads_m) < FEWEST_SWINGS:
        return False
    # In a limp one knee is the more bent throughout. That cancels between one swing and the next.
    strides_m = (leads_m[1:] + leads_m[:-1]) / 2
    trailing = np.mean(strides_m < 0) >= tuning.MOSTLY
    return bool(trailing and median_present(strides_m) < -tuning.TRAILING_KNEE_M)
