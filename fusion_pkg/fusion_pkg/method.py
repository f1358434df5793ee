"""The plugin interface of the entry-point group walkway.fusion_methods."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.sensor_model import KINECT_V2, SensorModel


@dataclass(frozen=True, eq=False)
class Views:
    """One person as each sensor saw them, in the world frame, over consecutive ticks."""

    positions_m: Floats  # [time, sensor, joint, xyz]
    states: Ints  # [time, sensor, joint]
    camera_positions_m: Floats  # [sensor, xyz]; NaN where a file does not say where its camera stood.
    camera_axes: Floats  # [sensor, xyz, optical axis]
    models: tuple[SensorModel, ...] = (KINECT_V2,)  # One for each sensor, or one for all.


class FusionMethod(Protocol):
    """One instance follows one person. The result must not depend on how time is cut into blocks."""

    corrects_sides: ClassVar[bool]  # Whether to be given views with left and right put right.

    def combine(self, views: Views) -> tuple[Floats, Floats]:
        """Positions [time, joint, xyz], and quality [time, joint] from 0 to 1."""


def weighted_mean(positions_m: Floats, weights: Floats) -> Floats:
    """Over the sensors of [time, sensor, joint, xyz], which must be finite. NaN where all weights are 0."""
    total = weights.sum(axis=1)
    # [time, sensor, coordinate]. With joint and xyz on one axis, this takes half as long.
    coordinates_m = positions_m.reshape(*weights.shape[:2], 3 * weights.shape[2])
    sums_m = np.einsum("tsc,tsc->tc", coordinates_m, weights.repeat(3, axis=2)).reshape(*total.shape, 3)
    return np.asarray(sums_m / np.where(total, total, np.nan)[..., None])
