"""A virtual Kinect's depth, body-index and colour images. The room is traced once, the people per frame."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core_pkg import joints
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.camera import KINECT_V2_DEPTH, Intrinsics, pixel_rays
from core_pkg.driver import IMAGES, Capture
from core_pkg.marker_patterns import PATTERNS
from core_pkg.pose import Pose
from core_pkg.rig import Markers
from sim_pkg import room, shapes
from sim_pkg.kinect import generator
from sim_pkg.scene import Scene, Tripod

_NOBODY = 255
_DEPTH_RANGE_M = (0.5, 8.0)  # Farther than bodies are tracked.
_GRAZING = np.cos(np.radians(85))
_WIGGLE_PERIOD_M = 1.2
_COLOR_NOISE = 2.5
_CLOTHES = np.array(
    [(60, 90, 160), (170, 60, 60), (60, 140, 80), (190, 160, 50), (130, 70, 150), (70, 70, 70)]
)


class Renderer:
    """One sensor's images from one pose."""

    def __init__(self, scene: Scene, markers: Markers, tripod: Tripod, pose: Pose | None = None) -> None:
        self.pose, self._scene, self._markers, self._model = pose or tripod.pose, scene, markers, tripod.model
        self._rng = rng = generator(scene.seed, tripod.name, "images")
        self._offset_m, self._wiggle_phase = (
            rng.normal(0, self._model.depth_error_m),
            rng.uniform(0, 2 * np.pi),
        )
        self._misalignment = Pose.from_rotvec(
            [0, 0, 0], rng.normal(0, np.radians(self._model.color_error_deg), 3)
        )
        self._sheets = scene.markers_seen_by(tripod.name)
        self._color_camera = _enlarged(KINECT_V2_DEPTH, self._model.color_scale)

    def capture(
        self, stamp_s: float, people_m: Floats, images: Set[str] = IMAGES, bias_m: float = 0.0
    ) -> Capture:
        """With people [person, joint, xyz] in the world, and `bias_m` added to every depth."""
        depth_m, index = self._room.depth_m.copy(), np.full(self._room.depth_m.shape, _NOBODY, np.uint8)
        facing = self._room.facing.copy()
        for person, body_m in enumerate(self.pose.inverse().apply(people_m)):
            before_m = depth_m.copy()
            _draw_body(depth_m, facing, body_m)
            index[depth_m < before_m] = person
        capture = Capture(stamp_s, depth_intrinsics=KINECT_V2_DEPTH)
        if "depth" in images:
            capture = replace(capture, depth_mm=self._depth_mm(depth_m, facing, index != _NOBODY, bias_m))
        if "color" in images:
            capture = replace(capture, color_rgb=self._color(index), color_intrinsics=self._color_camera)
        if "body_index" in images:
            index[depth_m > self._model.range_m[1]] = _NOBODY
            capture = replace(capture, body_index=index)
        return capture

    @cached_property
    def _room(self) -> room.Surfaces:
        surfaces, rays = room.surfaces(self._scene, self.pose, KINECT_V2_DEPTH), pixel_rays(KINECT_V2_DEPTH)
        for marker in self._sheets:
            pattern, seen = PATTERNS[self._markers.detector.lower()], self.pose.inverse() @ marker.pose
            room.stand_marker(surfaces, rays, seen, pattern, self._markers.size_m)
        return surfaces

    @cached_property
    def _room_reading_mm(self) -> Floats:
        return self._reading_mm(self._room.depth_m, self._room.facing)

    @cached_property
    def _room_rgb(self) -> Ints:
        rgb, depth_m = self._upsampled(self._room.rgb), self._upsampled(self._room.depth_m)
        for marker in self._sheets:
            pattern, pose = PATTERNS[self._markers.detector.lower()], self.pose @ self._misalignment
            room.paint_marker(rgb, depth_m, self._color_camera, pose, marker, pattern, self._markers.size_m)
        return rgb

    def _reading_mm(self, depth_m: Floats, facing: Floats) -> Floats:
        """Mean and SD, both 0 where there is no reading. The noise is that of Fankhauser et al. 2015."""
        angle = np.arccos(np.clip(facing, _GRAZING, 1))
        sd_mm = (
            1.5 - 0.5 * depth_m + 0.3 * depth_m**2 + 0.1 * depth_m**1.5 * (angle / (np.pi / 2 - angle)) ** 2
        )
        wiggle_m = self._model.depth_error_m * np.sin(
            2 * np.pi * depth_m / _WIGGLE_PERIOD_M + self._wiggle_phase
        )
        valid = (depth_m >= _DEPTH_RANGE_M[0]) & (depth_m <= _DEPTH_RANGE_M[1]) & (facing > _GRAZING)
        reading_mm = [1000 * (depth_m + self._offset_m + wiggle_m), self._model.image_noise * sd_mm]
        return np.asarray(np.array(reading_mm) * valid, np.float32)

    def _depth_mm(self, depth_m: Floats, facing: Floats, people: Bools, bias_m: float) -> Ints:
        reading_mm = self._room_reading_mm.copy()
        reading_mm[:, people] = self._reading_mm(depth_m[people], facing[people])
        mean_mm, sd_mm = reading_mm
        noisy_mm = mean_mm + sd_mm * self._noise(mean_mm.shape) + np.float32(1000 * bias_m + 0.5)
        return np.asarray(noisy_mm * (mean_mm > 0)).astype(np.uint16)

    def _color(self, index: Ints) -> Ints:
        rgb, index = self._room_rgb.copy(), self._upsampled(index)
        people = index != _NOBODY
        rgb[people] = _CLOTHES[index[people]]
        noise = (self._noise(index.shape) * (_COLOR_NOISE * self._model.image_noise)).round().astype(np.int16)
        return np.asarray(np.clip(rgb + noise[..., None], 0, 255), np.uint8)

    def _noise(self, shape: tuple[int, ...]) -> Floats:
        """A random stretch of one table, which is far quicker than drawing every pixel anew."""
        size = shape[0] * shape[1]
        start = self._rng.integers(size)
        return _noise_table(2 * size)[start : start + size].reshape(shape)

    def _upsampled(self, image: NDArray[Any]) -> NDArray[Any]:
        return image.repeat(self._model.color_scale, axis=0).repeat(self._model.color_scale, axis=1)


@cache
def _noise_table(size: int) -> Floats:
    return np.random.default_rng(0).standard_normal(size, np.float32)


def _enlarged(camera: Intrinsics, scale: int) -> Intrinsics:
    cx, cy = ((centre + 0.5) * scale - 0.5 for centre in (camera.cx, camera.cy))
    return Intrinsics(
        camera.width * scale, camera.height * scale, camera.fx * scale, camera.fy * scale, cx, cy
    )


def _draw_body(depth_m: Floats, facing: Floats, body_m: Floats) -> None:
    radii_m = shapes.RADII_M * shapes.body_scale(body_m)
    capsules = [*zip(shapes.STARTS, shapes.ENDS, radii_m, strict=True)]
    for start, end, radius_m in [*capsules, (joints.SPINE_SHOULDER, joints.HEAD, 0.4 * radii_m[0])]:
        ends_m = body_m[[start, end]].astype(np.float32)
        if (nearest_m := ends_m[:, 2].min() - radius_m) > 0.05:
            margin = 1.4 * KINECT_V2_DEPTH.fx * radius_m / nearest_m
            window = room.bounds(KINECT_V2_DEPTH.project(ends_m), margin, KINECT_V2_DEPTH)
            hit_m, cosine = _capsule(pixel_rays(KINECT_V2_DEPTH)[window], ends_m, float(radius_m))
            nearer = hit_m < depth_m[window]
            depth_m[window][nearer], facing[window][nearer] = hit_m[nearer], cosine[nearer]


def _capsule(rays: Floats, ends_m: Floats, radius_m: float) -> tuple[Floats, Floats]:
    """Depth and facing of the sphere on the axis that each ray passes closest to."""
    start, axis = ends_m[0], ends_m[1] - ends_m[0]
    squared, to_start, along = np.einsum("ijk,ijk->ij", rays, rays), rays @ start, rays @ axis
    part = np.clip(
        (to_start * along - start @ axis * squared) / (axis @ axis * squared - along**2 + 1e-6), 0, 1
    )
    middle_m = (to_start + part * along) / squared
    centre_squared = start @ start + part * (2 * start @ axis + part * (axis @ axis))
    inside = np.sqrt(np.maximum(radius_m**2 - centre_squared + middle_m**2 * squared, 0))
    return np.where(inside > 0, middle_m - inside / np.sqrt(squared), np.inf), inside / radius_m
