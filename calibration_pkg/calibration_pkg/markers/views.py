"""From one sensor's images to what it knows: its markers' corners in 3D, its floor and its cloud."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration_pkg.markers import codes
from calibration_pkg.markers.detector import Detection, Detector
from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics, depth_to_points, pixel_rays
from core_pkg.driver import Capture
from core_pkg.errors import CalibrationError
from core_pkg.findings import Finding

CLOUD_RANGE_M = (0.5, 7.0)  # Depth reaches farther than body tracking, and sensors share more out there.
_FLOOR_WITHIN_M = 4.5  # Further away, a camera sees the floor at too flat an angle.
_MIN_DEPTH_PIXELS = 40
_FARTHEST_MARKER_M = 5.0
_FLOOR_TILT = np.cos(np.radians(40))  # Body tracking needs an upright sensor, so up is near its -y.
_FLOOR_BAND = 0.012  # Of the depth: real floors bend by centimetres at the far end of the range.


@dataclass(frozen=True, eq=False)
class Sighting:
    sensor: str
    marker_id: int
    corners_m: Floats  # [corner, xyz] in optical axes: on the colour pixels' rays, at the measured depth.
    pixel_rad: float  # The angle that a colour pixel covers.


@dataclass(frozen=True, eq=False)
class View:
    sensor: str
    sightings: tuple[Sighting, ...]
    floor: Floats | None  # Unit normal and offset: height = n . p + w.
    cloud_m: Floats  # [point, xyz]
    notes: tuple[str, ...] = ()  # The messages of the findings.
    findings: tuple[Finding, ...] = ()

    def nearer(self, by_m: float) -> View:
        """With this much taken off every depth."""

        def moved(points_m: Floats) -> Floats:
            return points_m * (1 - by_m / points_m[:, 2:])

        sightings = tuple(replace(s, corners_m=moved(s.corners_m)) for s in self.sightings)
        cloud_m = moved(self.cloud_m)
        return replace(self, sightings=sightings, floor=find_floor(cloud_m), cloud_m=cloud_m)


def look(sensor: str, captures: Sequence[Capture], detector: Detector) -> View:
    """Steps one and two: find the markers in colour, and lift their corners with depth."""
    rgb, color_camera = _still(sensor, "colour", [(c.color_rgb, c.color_intrinsics) for c in captures])
    depth_mm, depth_camera = _still(sensor, "depth", [(c.depth_mm, c.depth_intrinsics) for c in captures])
    detections = detector.detect(rgb)
    sightings, findings = [], []
    ids = [detection.marker_id for detection in detections]
    for detection in detections:
        if ids.count(detection.marker_id) > 1:
            message = f"{sensor} sees more than one marker {detection.marker_id}, and uses none of them"
            findings.append(codes.MARKER_DOUBLED.found(message, sensor=sensor))
            continue
        corners_m = lift(detection, color_camera, depth_mm, depth_camera)
        if corners_m is not None and corners_m[:, 2].mean() < _FARTHEST_MARKER_M:
            sightings.append(Sighting(sensor, detection.marker_id, corners_m, 1 / color_camera.fx))
    if ids and not sightings and not findings:
        message = f"{sensor} has no depth within {_FARTHEST_MARKER_M:g} m on marker {min(ids)}"
        findings.append(codes.MARKER_WITHOUT_DEPTH.found(message, sensor=sensor))
    cloud_m = depth_to_points(depth_mm, depth_camera, max(depth_camera.width // 256, 1)).reshape(-1, 3)
    cloud_m = cloud_m[cloud_m[:, 2] < CLOUD_RANGE_M[1]].astype(float)
    distinct = tuple(dict.fromkeys(findings))
    notes = tuple(finding.message for finding in distinct)
    return View(sensor, tuple(sightings), find_floor(cloud_m), cloud_m, notes, distinct)


def _still(
    sensor: str, kind: str, frames: list[tuple[Ints | None, Intrinsics | None]]
) -> tuple[Ints, Intrinsics]:
    """The median of up to five images, which has less noise and nobody who walked past."""
    images = [(image, camera) for image, camera in frames if image is not None and camera is not None][-5:]
    if not images:
        raise CalibrationError(f"{sensor} gave no {kind} image")
    camera, stack = images[-1][1], [image for image, _ in images]
    if any(image.shape[:2] != (camera.height, camera.width) for image in stack):
        raise CalibrationError(f"{sensor}: the size of its {kind} images differs from its camera info")
    for end in range(len(stack) - 1, 0, -1):  # Sorting whole images is far quicker than np.median.
        for i in range(end):
            stack[i : i + 2] = np.minimum(stack[i], stack[i + 1]), np.maximum(stack[i], stack[i + 1])
    low, high = stack[(len(stack) - 1) // 2], stack[len(stack) // 2]
    return np.where(low > 0, low + (high - low) // 2, high), camera


def lift(detection: Detection, color: Intrinsics, depth_mm: Ints, depth: Intrinsics) -> Floats | None:
    """The corners' rays cut by the plane of all the marker's depth pixels: steadier than one pixel each."""
    import cv2

    rays, mask = color.rays(detection.corners_px), np.zeros(depth_mm.shape, np.uint8)
    cv2.fillConvexPoly(mask, cv2.convexHull(np.rint(depth.project(rays)).astype(np.int32)), 1)
    inside = (mask > 0) & (depth_mm > 0)
    if inside.sum() < max(_MIN_DEPTH_PIXELS, 0.3 * mask.sum()):
        return None
    nearness = rays @ _fit_plane(pixel_rays(depth)[inside] * (0.001 * depth_mm[inside, None]))
    return np.asarray(rays / nearness[:, None]) if nearness.min() > 0.05 else None


def find_floor(cloud_m: Floats) -> Floats | None:
    """The lowest large plane below the sensor that faces roughly up."""
    rng = np.random.default_rng(0)
    near_m = cloud_m[cloud_m[:, 2] < _FLOOR_WITHIN_M]
    below_m = near_m[near_m[:, 1] > -0.2 * near_m[:, 2]]
    if len(below_m) < 500:
        return None
    few_m = below_m[rng.integers(len(below_m), size=1500)]
    a, b, c = few_m.reshape(3, -1, 3)
    normals = np.cross(b - a, c - a)
    normals /= -np.copysign(np.linalg.norm(normals, axis=1) + 1e-12, normals[:, 1])[:, None]
    offsets_m = -(normals * a).sum(axis=1)
    heights_m = few_m @ normals.T + offsets_m
    support = (np.abs(heights_m) < _FLOOR_BAND * few_m[:, 2:]).mean(axis=0)
    support *= (
        (-normals[:, 1] > _FLOOR_TILT)
        & (offsets_m > 0.1)
        & ((heights_m < -3 * _FLOOR_BAND * few_m[:, 2:]).mean(axis=0) < 0.03)
    )
    if support.max() < 0.15:
        return None
    floor = np.append(normals[support.argmax()], offsets_m[support.argmax()])
    for points_m in (*[few_m] * 6, below_m):
        near = np.abs(points_m @ floor[:3] + floor[3]) < _FLOOR_BAND * points_m[:, 2]
        plane = _fit_plane(points_m[near])
        floor = np.append(-plane, 1) / np.linalg.norm(plane)
    return floor


def _fit_plane(points_m: Floats) -> Floats:
    """The p with p . point = 1. Depth errs along the rays, so the fit is of 1 / depth over the image."""
    depth_m = points_m[:, 2]
    rays, weights = points_m / depth_m[:, None], np.ones(len(points_m))
    for _ in range(4):
        plane = np.linalg.lstsq(rays * weights[:, None], weights / depth_m, rcond=None)[0]
        misses = np.abs(rays @ plane - 1 / depth_m)
        weights = 1 / np.hypot(1, misses / (3 * np.median(misses) + 1e-9))
    return np.asarray(plane)
