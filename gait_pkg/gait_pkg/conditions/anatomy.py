"""Which way the legs point, whatever their labels. Skeletons are [time, joint, xyz], with z up."""

from __future__ import annotations

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import mean_present

_HIPS = [j.HIP_LEFT, j.HIP_RIGHT]
_KNEES = [j.KNEE_LEFT, j.KNEE_RIGHT]
_ANKLES = [j.ANKLE_LEFT, j.ANKLE_RIGHT]
_TOES = [j.FOOT_LEFT, j.FOOT_RIGHT]


def toes_ahead_m(positions_m: Floats) -> Floats:
    """[time, xy] from the ankles to the toes."""
    return mean_present(positions_m[:, _TOES, :2] - positions_m[:, _ANKLES, :2], axis=1)


def knee_bends_m(positions_m: Floats) -> Floats:
    """[time, side, xy] from halfway between hip and ankle to the knee. A knee bends only forwards."""
    return positions_m[:, _KNEES, :2] - (positions_m[:, _HIPS, :2] + positions_m[:, _ANKLES, :2]) / 2


def knees_ahead_m(positions_m: Floats) -> Floats:
    """[time, xy]: the mean of both knees' bends."""
    return mean_present(knee_bends_m(positions_m), axis=1)
