"""Undo the slip of a Kinect's ankle.

When the heel rises, a Kinect v2 lets its ankle slide along the foot towards the toes. The shank then seems
5 to 7 cm longer and 20 degrees more upright than it is, and the knee's peak reads as much too low. Since a
bone keeps its length, the excess tells how far the ankle has slid. Whether a tracker has this fault is
measured in each recording, so markers and other trackers are left as they are.
"""

from __future__ import annotations

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.signals import mean_present, median_present, or_zero

FOOT_RAD = np.radians(70)  # Between the shank's line and the foot's, along which the ankle slides.
UPRIGHT_RAD = np.radians(15)  # A shank this near the vertical stands on a flat foot, or passes the other.
TRAILING_RAD = np.radians(25)  # A shank that trails by more has its heel off the floor.
# A trailing shank seems longer by up to the first share with markers, and by the second or more on a Kinect.
STRETCH_SHARES = (0.03, 0.08)


def measure(seen_m: Floats, pitch_rad: Floats) -> tuple[Floats, float]:
    """The shanks' lengths [side], and from 0 to 1 how surely the ankles slip. Inputs are [time, side]."""
    upright_m = median_present(np.where(np.abs(pitch_rad) < UPRIGHT_RAD, seen_m, np.nan))
    usual_m = median_present(seen_m)
    stretch = np.where(pitch_rad < -TRAILING_RAD, seen_m / upright_m - 1, np.nan)
    slip = float(np.interp(or_zero(mean_present(stretch.ravel(), axis=0)), STRETCH_SHARES, (0, 1)))
    return np.where(np.isnan(upright_m), usual_m, upright_m), slip


def turn_rad(thigh_excess_m: Floats, shank_excess_m: Floats, shank_m: Floats) -> Floats:
    """[time, side]: how much further back the shank points than the line to the slipped ankle.

    What the thigh lacks is a knee that slid upwards, and is not the ankle's doing.
    """
    stretch_m = np.fmax(shank_excess_m + np.fmin(thigh_excess_m, 0), 0)
    # The law of sines, in the triangle of knee, true ankle and slipped ankle.
    return np.asarray(FOOT_RAD - np.arcsin(np.sin(FOOT_RAD) * shank_m / (shank_m + stretch_m)))
