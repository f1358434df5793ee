"""Müller's six steps, with a joint adjustment and levelling before the last."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from calibration_pkg.markers import codes
from calibration_pkg.markers.adjust import Adjustment, adjust, agreed_floors, contradictions, levelled
from calibration_pkg.markers.detector import Detector
from calibration_pkg.markers.graph import Layout, chain
from calibration_pkg.markers.views import View, look
from calibration_pkg.refiner import Refiner
from core_pkg import plugins
from core_pkg.arrays import Floats
from core_pkg.calibration import Calibration, Placement
from core_pkg.driver import Capture
from core_pkg.errors import CalibrationError
from core_pkg.findings import Finding
from core_pkg.pose import Pose
from core_pkg.rig import Markers

_MAX_SIZE_ERROR = 0.06
_DOUBTFUL_M = 0.02
_SLIPPED_M, _MAX_SLIP_M = 0.003, 0.028
_OFFSET_ROUNDS, _SETTLED_OFFSET_M = 4, 0.003
_MISPLACED_DEG, _MISPLACED_M = 5.0, 0.05


def calibrate(captures: Mapping[str, Sequence[Capture]], settings: Markers) -> Calibration:
    """From a few colour and depth images per sensor. Raises CalibrationError rather than guess."""
    detector: Detector = plugins.load("marker_detectors", settings.detector)()
    refiner: Refiner = plugins.load("pose_refiners", settings.refiner)()
    views = [look(sensor, images, detector) for sensor, images in captures.items()]
    fit = Adjustment(chained(views, detector, settings), {}, {})
    findings = [finding for view in views for finding in view.findings]
    if refiner.wants_adjustment:
        declared = fit.layout
        views, fit = adjusted(declared, views)
        _check_residuals(fit, views)
        findings += _levelling_findings(declared, fit.layout, views)
    refined = refiner.refine(fit.layout, views)
    fit = refined.adjustment or fit
    layout = replace(fit.layout, sensors=refined.poses)
    return Calibration(
        {view.sensor: _placement(layout, view, fit.sds.get(view.sensor)) for view in views},
        {marker_id: Placement.of(pose) for marker_id, pose in sorted(layout.markers.items())},
        method=f"markers ({settings.detector}, {settings.refiner})",
        created=datetime.now().astimezone().isoformat(timespec="seconds"),
        notes=refined.notes,
        findings=(*findings, *_doubts(fit), *refined.findings),
    )


def chained(views: Sequence[View], detector: Detector, settings: Markers) -> Layout:
    corners_m = detector.pattern.corners_m(settings.size_m)
    _check_sizes(views, corners_m, settings.size_m)
    origin = Pose.from_rpy_deg(settings.origin_position_m, settings.origin_rpy_deg)
    return chain(views, corners_m, settings.origin_id, origin)


def adjusted(layout: Layout, views: list[View]) -> tuple[list[View], Adjustment]:
    """Adjust, and correct the depths that the colour images belie: they would tilt floors and mislead ICP."""
    fit = _level_and_adjust(layout, views)
    for _ in range(_OFFSET_ROUNDS):
        offsets_m = np.array([fit.depth_offsets_m[view.sensor] for view in views])
        offsets_m -= min(offsets_m, key=abs)  # What all sensors share may be the print's scale instead.
        if np.abs(offsets_m).max() < _SETTLED_OFFSET_M:
            break
        views = [view.nearer(offset_m) for view, offset_m in zip(views, offsets_m, strict=True)]
        fit = _level_and_adjust(layout, views)
    return views, fit


def _level_and_adjust(layout: Layout, views: Sequence[View]) -> Adjustment:
    floors = agreed_floors(layout, views)
    return adjust(levelled(layout, floors) if floors else layout, views, floors)


def _levelling_findings(declared: Layout, level: Layout, views: Sequence[View]) -> Iterator[Finding]:
    floors, origin_id = agreed_floors(declared, views), declared.origin_id
    if not floors:
        yield codes.FLOOR_UNSEEN.found(
            f"no floor was found, so the world is only as level as marker {origin_id}"
        )
        return
    for view in views:
        if view.sensor not in floors:
            yield codes.FLOOR_UNSEEN.found(f"{view.sensor} does not see the floor", sensor=view.sensor)
    moved = declared.markers[origin_id].inverse() @ level.markers[origin_id]
    moved_m = np.linalg.norm(moved.translation_m)
    if moved.angle_deg > _MISPLACED_DEG or moved_m > _MISPLACED_M:
        yield codes.ORIGIN_MISPLACED.found(
            f"by the floor, marker {origin_id} is {moved_m:.2f} m and "
            f"{moved.angle_deg:.0f}° from markers.origin_position_m and origin_rpy_deg: check the axes"
        )


def _doubts(fit: Adjustment) -> Iterator[Finding]:
    if fit.slip_m > _SLIPPED_M:
        yield codes.MARKERS_SLIPPED.found(
            f"the markers slipped by about {1000 * fit.slip_m:.0f} mm between images"
        )
    for sensor, (sd_m, _) in fit.sds.items():
        if sd_m > _DOUBTFUL_M:
            message = f"{sensor} is placed only to {1000 * sd_m:.0f} mm: add markers"
            yield codes.LOOSELY_PLACED.found(message, sensor=sensor)


def _check_sizes(views: Sequence[View], corners_m: Floats, size_m: float) -> None:
    def spread(points_m: Floats) -> float:
        return float(np.linalg.norm(points_m - points_m.mean(axis=0)))

    ratios = [spread(s.corners_m) / spread(corners_m) for view in views for s in view.sightings]
    if ratios and abs((ratio := float(np.median(ratios))) - 1) > _MAX_SIZE_ERROR:
        raise CalibrationError(
            f"the markers measure {ratio * size_m:.3f} m across, but markers.size_m is {size_m:g}. "
            "Print them at 100 %, or correct the rig file"
        )


def _check_residuals(fit: Adjustment, views: Sequence[View]) -> None:
    layout, worst = fit.layout, contradictions(fit.layout, views)[:3]
    if fit.slip_m > _MAX_SLIP_M and not worst:  # The fit has spread one fault over all the sightings.
        worst = [max((s for view in views for s in view.sightings), key=lambda s: layout.miss_m([s]))]
    if worst:
        listed = ", ".join(
            f"{s.sensor} misses marker {s.marker_id} by {1000 * layout.miss_m([s]):.0f} mm" for s in worst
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
