"""Which sensors see a walker where, from geometry alone: furniture and other people are not considered."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.calibration import Calibration
from core_pkg.camera import KINECT_V2_DEPTH, KINECT_V2_RANGE_M
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor, Walkway

CELL_M = 0.05
LEGS_M = (0.08, 1.0)  # Heights of ankle and pelvis: what steps are measured from.
WHOLE_BODY_M = (0.08, 1.75)
_FOOT_LINES_M = (-0.1, 0.1)
_MARGIN_M = 1.0
_MAX_CELLS = 500


@dataclass(frozen=True)
class Lens:
    width_deg: float
    height_deg: float
    range_m: tuple[float, float]


KINECT_V2 = Lens(
    2 * math.degrees(math.atan(KINECT_V2_DEPTH.cx / KINECT_V2_DEPTH.fx)),
    2 * math.degrees(math.atan(KINECT_V2_DEPTH.cy / KINECT_V2_DEPTH.fy)),
    KINECT_V2_RANGE_M,
)
_AZURE = {
    "nfov_unbinned": Lens(75, 65, (0.5, 3.86)),
    "nfov_2x2binned": Lens(75, 65, (0.5, 5.46)),
    "wfov_2x2binned": Lens(120, 120, (0.25, 2.88)),
}


@dataclass(frozen=True, eq=False)
class View:
    sensor: str
    pose: Pose  # World from optical axes.
    lens: Lens = KINECT_V2

    def sees(self, points_m: Floats) -> Bools:
        """For world points [..., xyz]."""
        x, y, z = np.moveaxis(self.pose.inverse().apply(points_m), -1, 0)
        across, down = np.tan(np.radians([self.lens.width_deg, self.lens.height_deg]) / 2)
        near_m, far_m = self.lens.range_m
        return np.asarray((z >= near_m) & (z <= far_m) & (abs(x) <= across * z) & (abs(y) <= down * z))


@dataclass(frozen=True, eq=False)
class FloorMap:
    x_m: Floats  # [column]
    y_m: Floats  # [row]
    legs: Bools  # [view, row, column]
    whole_body: Bools


def views_of(rig: Rig, calibration: Calibration | None = None) -> list[View]:
    """The sensors that have a pose: the calibration's if one is given, else the planned one."""

    def pose(sensor: Sensor) -> Pose | None:
        if calibration is None:
            return sensor.planned_pose
        return placed.pose if (placed := calibration.find(sensor.name)) else None

    return [View(sensor.name, found, _lens(sensor)) for sensor in rig.sensors if (found := pose(sensor))]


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


def _lens(sensor: Sensor) -> Lens:
    if sensor.backend != "pykinect-azure":
        return KINECT_V2
    mode = next(
        (str(value).lower() for key, value in sensor.settings.items() if key.lower() == "depth_mode"), ""
    )
    return _AZURE.get(mode, _AZURE["nfov_unbinned"])


def _cells(start_m: float, end_m: float) -> Floats:
    count = int(np.clip(round((end_m - start_m) / CELL_M), 2, _MAX_CELLS))
    return start_m + (np.arange(count) + 0.5) * (end_m - start_m) / count


def _seen(views: Sequence[View], x_m: Floats, y_m: Floats, heights_m: tuple[float, float]) -> Bools:
    points_m = np.stack(np.meshgrid(x_m, y_m, heights_m), axis=-1)
    seen = [view.sees(points_m).all(axis=-1) for view in views]
    return np.array(seen, bool).reshape(len(views), len(y_m), len(x_m))
