"""Which sensors see a walker where, from geometry alone: furniture and other people are not considered."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.calibration import Calibration
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor, Walkway
from core_pkg.sensor_model import SensorModel
from kinect_driver_pkg.settings import planned_models

CELL_M = 0.05
LEGS_M = (0.08, 1.0)  # Heights of ankle and pelvis: what steps are measured from.
WHOLE_BODY_M = (0.08, 1.75)
_FOOT_LINES_M = (-0.1, 0.1)
_MARGIN_M = 1.0
_MAX_CELLS = 500


@dataclass(frozen=True, eq=False)
class View:
    sensor: str
    pose: Pose  # World from optical axes.
    model: SensorModel

    def sees(self, points_m: Floats) -> Bools:
        """For world points [..., xyz]."""
        x, y, z = np.moveaxis(self.pose.inverse().apply(points_m), -1, 0)
        across, down = self.model.half_view_tangents
        near_m, far_m = self.model.range_m
        return np.asarray((z >= near_m) & (z <= far_m) & (abs(x) <= across * z) & (abs(y) <= down * z))


@dataclass(frozen=True, eq=False)
class FloorMap:
    x_m: Floats  # [column]
    y_m: Floats  # [row]
    legs: Bools  # [view, row, column]
    whole_body: Bools


def views_of(
    rig: Rig, calibration: Calibration | None = None, models: Mapping[str, SensorModel] | None = None
) -> list[View]:
    """The sensors that have a pose: the calibration's if one is given, else the planned one."""

    def pose(sensor: Sensor) -> Pose | None:
        if calibration is None:
            return sensor.planned_pose
        return placed.pose if (placed := calibration.find(sensor.name)) else None

    models = models or planned_models(rig)
    return [View(each.name, found, models[each.name]) for each in rig.sensors if (found := pose(each))]


def floor_map(views: Sequence[View], walkway: Walkway) -> FloorMap:
    """The floor around the walkway and the sensors."""
    corners_m = [(0, -walkway.width_m / 2), (walkway.length_m, walkway.width_m / 2)]
    places_m = np.array([*corners_m, *(view.pose.translation_m[:2] for view in views)], float)
    x_m, y_m = map(_cells, places_m.min(axis=0) - _MARGIN_M, places_m.max(axis=0) + _MARGIN_M)
    return FloorMap(x_m, y_m, _seen(views, x_m, y_m, LEGS_M), _seen(views, x_m, y_m, WHOLE_BODY_M))


def along_walkway(views: Sequence[View], walkway: Walkway) -> tuple[Floats, Bools]:
    """Places on the centre line, and [view, place] whether both legs of someone there are in view."""
    x_m = _cells(0.0, walkway.length_m)
    return x_m, np.asarray(_seen(views, x_m, np.array(_FOOT_LINES_M), LEGS_M).all(axis=1))


def blind_spots(views: Sequence[View], walkway: Walkway) -> list[tuple[float, float]]:
    x_m, seen = along_walkway(views, walkway)
    return stretches(x_m, ~np.asarray(seen.any(axis=0)))


def stretches(x_m: Floats, chosen: Bools) -> list[tuple[float, float]]:
    """From where to where the cells of `along_walkway` are chosen."""
    runs = [list(cells) for kept, cells in groupby(range(len(x_m)), lambda cell: chosen[cell]) if kept]
    return [(float(x_m[run[0]] - x_m[0]), float(x_m[run[-1]] + x_m[0])) for run in runs]


def groups(views: Sequence[View], walkway: Walkway, overlap_m: float) -> list[list[str]]:
    """Sensors joined by at least this much shared walkway. Those that see none of it are left out."""
    x_m, seen = along_walkway(views, walkway)
    shared_m = seen.astype(int) @ seen.T.astype(int) * 2 * x_m[0]
    joined = (shared_m >= overlap_m) | np.eye(len(views), dtype=bool)
    for _ in views:
        joined = joined @ joined
    members = dict.fromkeys(tuple(np.flatnonzero(row)) for row in joined[seen.any(axis=1)])
    return [[views[int(index)].sensor for index in group] for group in members]


def _cells(start_m: float, end_m: float) -> Floats:
    count = int(np.clip(round((end_m - start_m) / CELL_M), 2, _MAX_CELLS))
    return start_m + (np.arange(count) + 0.5) * (end_m - start_m) / count


def _seen(views: Sequence[View], x_m: Floats, y_m: Floats, heights_m: tuple[float, float]) -> Bools:
    points_m = np.stack(np.meshgrid(x_m, y_m, heights_m), axis=-1)
    seen = [view.sees(points_m).all(axis=-1) for view in views]
    return np.array(seen, bool).reshape(len(views), len(y_m), len(x_m))
