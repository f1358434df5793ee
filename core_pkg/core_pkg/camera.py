"""The pinhole model, and depth images as points."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core_pkg.arrays import Floats, Ints


@dataclass(frozen=True)
class Intrinsics:
    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float
    distortion: tuple[float, ...] = ()  # OpenCV's order: k1, k2, p1, p2, k3, k4, k5, k6.

    def project(self, points_m: Floats) -> Floats:
        """Optical-frame points [..., xyz] to pixels [..., uv]."""
        plane = points_m[..., :2] / points_m[..., 2:]
        return np.asarray(self._distort(plane) * [self.fx, self.fy] + [self.cx, self.cy])

    def rays(self, pixels: Floats) -> Floats:
        """Pixels [..., uv] to the points [..., xyz] that they see at a depth of 1 m."""
        plane = seen = (pixels - [self.cx, self.cy]) / [self.fx, self.fy]
        for _ in range(40 if any(self.distortion) else 0):
            plane = plane + seen - self._distort(plane)
        return np.concatenate([plane, np.ones_like(plane[..., :1])], axis=-1)

    def _distort(self, plane: Floats) -> Floats:
        if not any(self.distortion):
            return plane
        k1, k2, p1, p2, k3, k4, k5, k6 = (*self.distortion, *[0.0] * 8)[:8]
        x, y = plane[..., 0], plane[..., 1]
        r2 = x * x + y * y
        radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)))
        shift_x, shift_y = 2 * p1 * x * y + p2 * (r2 + 2 * x * x), p1 * (r2 + 2 * y * y) + 2 * p2 * x * y
        return np.stack([x * radial + shift_x, y * radial + shift_y], axis=-1)


KINECT_V2_DEPTH = Intrinsics(512, 424, 365.5, 365.5, 255.5, 211.5)


@lru_cache(maxsize=32)
def pixel_rays(intrinsics: Intrinsics, stride: int = 1) -> Floats:
    """The ray of every `stride`-th pixel, [row, column, xyz]."""
    grid = np.meshgrid(np.arange(0.0, intrinsics.width, stride), np.arange(0.0, intrinsics.height, stride))
    return intrinsics.rays(np.stack(grid, axis=-1)).astype(np.float32)


def depth_to_points(depth_mm: Ints, intrinsics: Intrinsics, stride: int = 1) -> Floats:
    """A depth image as optical-frame points [row, column, xyz] in metres; NaN where there is no depth."""
    depth_m = depth_mm[::stride, ::stride].astype(np.float32) * np.float32(0.001)
    depth_m[depth_m <= 0] = np.nan
    return pixel_rays(intrinsics, stride) * depth_m[..., None]


@dataclass(frozen=True)
class DepthVideo:
    """One camera's depth images, read on demand because they may not fit in memory."""

    sensor: str
    intrinsics: Intrinsics
    frames: Callable[[], Iterator[tuple[float, Ints]]]  # Each call starts anew: (stamp_s, depth_mm).
    stamped: bool = True  # False when the stamps are only assumed.
