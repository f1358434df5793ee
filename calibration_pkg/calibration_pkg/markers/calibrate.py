"""Müller's six steps, with a joint adjustment and levelling before the last."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from calibration_pkg.markers.adjust import Adjustment, adjust, agreed_floors, levelled
from calibration_pkg.markers.detector import Detector
from calibration_pkg.markers.graph import Layout, chain
from calibration_pkg.markers.views import View, look
from calibration_pkg.refiner import Refiner
from core_pkg import plugins
from core_pkg.arrays import Floats
from core_pkg.calibration import Calibration, Placement
from core_pkg.driver import Capture
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose
from core_pkg.rig import Markers

MAX_RESIDUAL_M = 0.04
_MAX_SIZE_ERROR = 0.06
_DOUBTFUL_M = 0.02
_OFFSET_ROUNDS, _SETTLED_OFFSET_M = 4, 0.003
_MISPLACED_DEG, _MISPLACED_M = 5.0, 0.05


def calibrate(captures: Mapping[str, Sequence[Capture]], settings: Markers) -> Calibration:
    """From a few colour and depth images per sensor. Raises CalibrationError rather than guess."""
    detector: Detector = plugins.load("marker_detectors", settings.detector)()
    refiner: Refiner = plugins.load("pose_refiners", settings.refiner)()
    views = [look(sensor, images, detector) for sensor, images in captures.items()]
    corners_m = detector.pattern.corners_m(settings.size_m)
    origin = Pose.from_rpy_deg(settings.origin_position_m, settings.origin_rpy_deg)
    _check_sizes(views, corners_m, settings.size_m)
    fit, notes = Adjustment(chain(views, corners_m, settings.origin_id, origin), {}, {}), list[str]()
    if refiner.wants_adjustment:
        views, fit, notes = _without_depth_offsets(fit.layout, views, settings.origin_id)
        _check_residuals(fit.layout, views)
    refined = refiner.refine(fit.layout, views)
    layout = replace(fit.layout, sensors=refined.poses)
    return Calibration(
        {view.sensor: _placement(layout, view, fit.sds.get(view.sensor)) for view in views},
        {marker_id: Placement.of(pose) for marker_id, pose in sorted(layout.markers.items())},
        method=f"markers ({settings.detector}, {settings.refiner})",
        created=datetime.now().astimezone().isoformat(timespec="seconds"),
        notes=(*(note for view in views for note in view.notes), *notes, *refined.notes),
    )


def _without_depth_offsets(
    layout: Layout, views: list[View], origin_id: int
) -> tuple[list[View], Adjustment, list[str]]:
    """Adjust, and correct the depths that the colour images belie: they would tilt floors and mislead ICP."""
    fit, notes = _adjusted(layout, views, origin_id)
    for _ in range(_OFFSET_ROUNDS):
        offsets_m = np.array([fit.depth_offsets_m[view.sensor] for view in views])
        offsets_m -= min(offsets_m, key=abs)  # What all sensors share may be the print's scale instead.
        if np.abs(offsets_m).max() < _SETTLED_OFFSET_M:
            break
        views = [view.nearer(offset_m) for view, offset_m in zip(views, offsets_m, strict=True)]
        fit, notes = _adjusted(layout, views, origin_id)
    return views, fit, notes


def _adjusted(layout: Layout, views: Sequence[View], origin_id: int) -> tuple[Adjustment, list[str]]:
    declared, floors = layout.markers[origin_id], agreed_floors(layout, views)
    fit = adjust(levelled(layout, floors, origin_id) if floors else layout, views, floors, origin_id)
    notes = [f"{view.sensor} does not see the floor" for view in views if view.sensor not in floors]
    if not floors:
        notes = [f"no floor was found, so the world is only as level as marker {origin_id}"]
    moved = declared.inverse() @ fit.layout.markers[origin_id]
    if moved.angle_deg > _MISPLACED_DEG or np.linalg.norm(moved.translation_m) > _MISPLACED_M:
        notes.append(
            f"by the floor, marker {origin_id} is {np.linalg.norm(moved.translation_m):.2f} m and "
            f"{moved.angle_deg:.0f}° from markers.origin_position_m and origin_rpy_deg: check the axes"
        )
    doubtful = {name: sd_m for name, (sd_m, _) in fit.sds.items() if sd_m > _DOUBTFUL_M}
    return fit, notes + [
        f"{n} is placed only to {1000 * sd:.0f} mm: add markers" for n, sd in doubtful.items()
    ]


def _check_sizes(views: Sequence[View], corners_m: Floats, size_m: float) -> None:
    def spread(points_m: Floats) -> float:
        return float(np.linalg.norm(points_m - points_m.mean(axis=0)))

    ratios = [spread(s.corners_m) / spread(corners_m) for view in views for s in view.sightings]
    if ratios and abs((ratio := float(np.median(ratios))) - 1) > _MAX_SIZE_ERROR:
        raise CalibrationError(
            f"the markers measure {ratio * size_m:.3f} m across, but markers.size_m is {size_m:g}. "
            "Print them at 100 %, or correct the rig file"
        )


def _check_residuals(layout: Layout, views: Sequence[View]) -> None:
    misses_m = {(s.sensor, s.marker_id): layout.miss_m([s]) for view in views for s in view.sightings}
    worst = sorted(
        (pair for pair in misses_m if not misses_m[pair] <= MAX_RESIDUAL_M), key=misses_m.__getitem__
    )
    if worst:
        listed = ", ".join(
            f"{s} misses marker {m} by {1000 * misses_m[s, m]:.0f} mm" for s, m in worst[:-4:-1]
        )
        raise CalibrationError(
            f"the sightings contradict each other: {listed}. "
            "Check that every marker is flat, lies still, has the same size and has an id of its own"
        )


def _placement(layout: Layout, view: View, sds: tuple[float, float] | None) -> Placement:
    figures = {"residual_mm": 1000 * layout.miss_m(view.sightings)}
    if sds is not None:
        figures |= {"position_sd_mm": 1000 * sds[0], "rotation_sd_deg": float(np.degrees(sds[1]))}
    return Placement.of(layout.sensors[view.sensor], **figures)
