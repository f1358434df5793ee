"""The empty room as a camera sees it: surfaces, their shades, and the printed markers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.camera import Intrinsics, pixel_rays
from core_pkg.marker_patterns import Pattern
from core_pkg.pose import Pose
from sim_pkg.scene import Marker, Scene
from sim_pkg.shapes import Box

_Rgb = tuple[int, int, int]
_FLOOR, _WALL, _WOOD = (150, 132, 112), (205, 205, 195), (120, 85, 60)
_PAPER, _INK = 232.0, 28.0
_LIGHT = np.array([0.35, 0.25, 0.9])
# Sixteen samples over a pixel and a half, no two in one row or column: a lens's slight blur.
_SAMPLES = 1.5 * ((np.arange(16)[:, None] * [1, 5] % 16 + 0.5) / 16 - 0.5)


@dataclass(frozen=True, eq=False)
class Surfaces:
    depth_m: Floats  # [row, column]
    facing: Floats  # The cosine between the ray and the surface's normal.
    rgb: Ints


def surfaces(scene: Scene, pose: Pose, camera: Intrinsics) -> Surfaces:
    rays = pixel_rays(camera)
    depth_m = np.maximum(scene.room.crossings(pose, rays)[1], 0.01)
    room = Surfaces(depth_m, np.ones_like(depth_m), np.zeros(rays.shape, np.uint8))
    _shade(room, scene.room, pose, rays, np.ones(depth_m.shape, bool), (_WALL, _WALL, _FLOOR))
    for box in scene.furniture:
        window = _window(box, pose, camera)
        part = Surfaces(room.depth_m[window], room.facing[window], room.rgb[window])  # Views, not copies.
        enter, leave = box.crossings(pose, rays[window])
        hit = (enter < leave) & (enter > 0) & (enter < part.depth_m)
        part.depth_m[hit] = enter[hit]
        _shade(part, box, pose, rays[window], hit, (_WOOD,) * 3)
    return room


def _window(box: Box, pose: Pose, camera: Intrinsics) -> tuple[slice, slice]:
    """The part of the image in which a box can be."""
    own_m = np.array(list(product((-0.5, 0.5), repeat=3))) * box.size_m
    corners_m = (pose.inverse() @ box.pose).apply(own_m)
    if corners_m[:, 2].max() <= 0:
        return slice(0), slice(0)
    if corners_m[:, 2].min() < 0.05:
        return slice(None), slice(None)
    return bounds(camera.project(corners_m), 2, camera)


def _shade(part: Surfaces, box: Box, pose: Pose, rays: Floats, hit: Bools, colours: Sequence[_Rgb]) -> None:
    """Set the facing and the colour of the pixels that show the box, which has a colour for each axis."""
    local, seen = box.pose.inverse() @ pose, rays[hit]
    axis = np.abs(local.apply(seen * part.depth_m[hit, None]) / box.size_m).argmax(axis=1)
    part.facing[hit] = np.abs(np.einsum("ij,ij->i", seen, local.rotation[axis])) / np.linalg.norm(
        seen, axis=1
    )
    lit = np.array(colours) * (0.65 + 0.35 * np.abs(_LIGHT @ box.pose.rotation))[:, None]
    part.rgb[hit] = lit.astype(np.uint8)[axis]


def stand_marker(room: Surfaces, rays: Floats, seen: Pose, pattern: Pattern, size_m: float) -> None:
    """Give a sheet, posed in the camera's axes, a board of its own wherever it lies on nothing."""
    to_sheet = np.linalg.pinv(_plane(seen, size_m)).astype(np.float32)
    nearness = rays @ to_sheet[2]
    ahead = nearness * room.depth_m > 1.0001
    x, y, nearness = to_sheet @ rays[ahead].T
    (left, low), (right, top) = pattern.sheet[..., None] * nearness
    ahead[ahead] = inside = (x > left) & (x < right) & (y > low) & (y < top)
    room.depth_m[ahead] = 1 / nearness[inside]
    room.facing[ahead] = np.abs(rays[ahead] @ seen.rotation[:, 2]) / np.linalg.norm(rays[ahead], axis=1)


def _plane(seen: Pose, size_m: float) -> Floats:
    """Maps a sheet's (x, y, 1) into the camera's axes."""
    return np.column_stack([seen.rotation[:, :2] * size_m / 2, seen.translation_m])


def paint_marker(
    rgb: Ints,
    depth_m: Floats,
    camera: Intrinsics,
    pose: Pose,
    marker: Marker,
    pattern: Pattern,
    size_m: float,
) -> None:
    """Draw a sheet into the colour image of a camera at `pose`, where `depth_m` does not cover it."""
    seen = pose.inverse() @ marker.pose
    (left, low), (right, top) = pattern.sheet
    plane = _plane(seen, size_m)
    corners_m = np.array([(x, y, 1) for x in (left, right) for y in (low, top)]) @ plane.T
    if corners_m[:, 2].min() < 0.05 or seen.rotation[:, 2] @ seen.translation_m >= 0:
        return
    window = bounds(camera.project(corners_m), 2, camera)
    pixels = np.moveaxis(np.mgrid[window][::-1], 0, -1).astype(float)
    to_sheet, total = np.linalg.inv(plane), np.zeros(rgb[window].shape)
    for sample in _SAMPLES:
        x, y, nearness = np.moveaxis(camera.rays(pixels + sample) @ to_sheet.T, -1, 0)
        x, y = x / nearness, y / nearness
        paper = (x > left) & (x < right) & (y > low) & (y < top) & (nearness * depth_m[window] > 0.96)
        shade = np.where(pattern.ink(marker.id, x, y), _INK, _PAPER)
        total += np.where(paper[..., None], shade[..., None], rgb[window])
    rgb[window] = np.rint(total / len(_SAMPLES))


def bounds(pixels: Floats, margin: float, camera: Intrinsics) -> tuple[slice, slice]:
    """The rows and columns around some pixels [n, uv], within the image."""
    size = [camera.width, camera.height]
    (left, top), (right, bottom) = np.clip([pixels.min(0) - margin, pixels.max(0) + margin + 1], 0, size)
    return slice(int(top), int(bottom)), slice(int(left), int(right))
