"""Bones keep their length, so a leg that shrinks or stretches is one that the tracker has lost."""

from __future__ import annotations

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import median_present, norm

LENGTH_ERROR = 0.2  # Of the leg's length. A Kinect's well-tracked legs stay within half of this.


def lost_legs(positions_m: Floats) -> Bools:
    """[time, side], from [time, joint, xyz]. A source without hips or knees loses none."""
    knees_m = positions_m[:, j.KNEES]
    lengths_m = norm(positions_m[:, j.HIPS] - knees_m) + norm(knees_m - positions_m[:, j.ANKLES])
    usual_m = median_present(lengths_m.ravel())
    return np.asarray(np.abs(lengths_m - usual_m) > LENGTH_ERROR * usual_m)
