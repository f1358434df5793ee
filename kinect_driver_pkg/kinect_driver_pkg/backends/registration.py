"""Colour as the depth camera would have seen it, at twice its resolution so that markers stay sharp."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics, depth_to_points
from core_pkg.pose import Pose

SCALE = 2
_STRIDE = 4  # Only parallax depends on depth, so a coarse map will do.
_USUAL_DEPTH_MM = 3000


def fill_holes(depth_mm: Ints) -> Ints:
    """Black print often returns no depth, and a marker must keep its colour. Use the depth beside it."""
    known = np.where(depth_mm > 0, np.arange(depth_mm.shape[1], dtype=np.int16), np.int16(0))
    filled = np.take_along_axis(depth_mm, np.maximum.accumulate(known, axis=1), axis=1)
    return np.where(filled > 0, filled, _USUAL_DEPTH_MM).astype(np.uint16)


def register(
    rgb: Ints, color: Intrinsics, depth_mm: Ints, depth: Intrinsics, color_from_depth: Pose
) -> tuple[Ints, Intrinsics]:
    points_m = color_from_depth.apply(depth_to_points(fill_holes(depth_mm), depth, _STRIDE))
    with np.errstate(all="ignore"):
        pixels = color.project(points_m)
        # Far outside the image a lens model folds back into it.
        pinhole = replace(color, distortion=()).project(points_m) / [color.width, color.height]
    pixels[(np.abs(pinhole - 0.5) > 0.75).any(axis=-1) | (points_m[..., 2] <= 0)] = np.nan
    return resample(rgb, pixels, depth, _STRIDE)


def resample(rgb: Ints, pixels: Floats, depth: Intrinsics, stride: int = 1) -> tuple[Ints, Intrinsics]:
    """`pixels` [row, column, uv] says where `rgb` shows every `stride`-th depth pixel. The rest is black."""
    height, width = rgb.shape[:2]
    known = np.nan_to_num(pixels.astype(np.float32), nan=-1e6, posinf=-1e6, neginf=-1e6).clip(-1e6, 1e6)
    u, v = (
        _enlarge(_enlarge(plane.T + 0.5, depth.width, stride).T, depth.height, stride)
        for plane in (known[..., 0], known[..., 1])
    )
    inside = (u >= 0) & (u < width) & (v >= 0) & (v < height)
    index = np.where(inside, v.astype(np.int32) * width + u.astype(np.int32), -1)
    table = np.zeros((height * width + 1, 3), np.uint8)
    for channel in range(3):
        table[:-1].reshape(height, width, 3)[..., channel] = rgb[..., channel]
    return table.take(index, axis=0), _enlarged(depth)


def _enlarge(rows: Floats, count: int, stride: int) -> Floats:
    rows = np.ascontiguousarray(rows)
    places = ((np.arange(count * SCALE, dtype=np.float32) + 0.5) / SCALE - 0.5) / stride
    below = np.clip(places.astype(int), 0, len(rows) - 2)
    enlarged: Floats = np.diff(rows, axis=0)[below]
    enlarged *= (places - below).astype(np.float32)[:, None]
    enlarged += rows[below]
    return enlarged


def _enlarged(camera: Intrinsics) -> Intrinsics:
    cx, cy = ((centre + 0.5) * SCALE - 0.5 for centre in (camera.cx, camera.cy))
    size = camera.width * SCALE, camera.height * SCALE
    return Intrinsics(*size, camera.fx * SCALE, camera.fy * SCALE, cx, cy, camera.distortion)
