"""The empty room as one depth camera sees it: its background and its floor."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.camera import Intrinsics, pixel_rays
from core_pkg.pose import Pose, level
from core_pkg.signals import unit

STRIDE = 2  # Every second pixel is plenty for a centroid.
FLOOR_TOLERANCE_M = 0.025
MAX_PITCH_DEG = 60.0
UNSEEN_BACKGROUND_M = 5.25  # Where there is mostly no return, far ones flicker and would pass for people.
_UP = np.array([0.0, -1.0, 0.0])
_TRIES = 400


@dataclass(frozen=True, eq=False)
class Scene:
    background_m: Floats  # [row, column]
    rays: Floats  # [row, column, xyz] at a depth of 1 m, in optical axes.
    pose: Pose | None  # World from optical axes; None when no floor was found.


def thin(depth_mm: Ints) -> Floats:
    """Metres, with NaN for no depth."""
    kept_mm = depth_mm[::STRIDE, ::STRIDE]
    return np.where(kept_mm > 0, kept_mm * np.float32(0.001), np.float32(np.nan))


def learn_scene(samples_m: Sequence[Floats], camera: Intrinsics, pose: Pose | None = None) -> Scene:
    """People only ever stand before the background, so it is a far quantile and needs no empty frame."""
    ordered_m = np.sort(samples_m, axis=0)
    count = np.isfinite(ordered_m).sum(axis=0)
    far_m = np.take_along_axis(ordered_m, (0.8 * np.maximum(count - 1, 0)).astype(np.int64)[None], 0)[0]
    background_m = np.where(count > 0.6 * len(samples_m), far_m, UNSEEN_BACKGROUND_M)
    rays, known = pixel_rays(camera, STRIDE), background_m != UNSEEN_BACKGROUND_M
    return Scene(background_m, rays, pose or _find_floor(rays[known] * background_m[known][:, None]))


def _find_floor(points_m: Floats) -> Pose | None:
    """The plane below the camera with most points on it and next to none under it."""
    if len(points_m) < 500:
        return None
    random = np.random.default_rng(0)
    points_m = random.choice(points_m, 3000).astype(float)
    low_m = points_m[points_m[:, 1] / points_m[:, 2] >= np.median(points_m[:, 1] / points_m[:, 2])]
    a, b, c = random.choice(low_m, (3, _TRIES))
    normals = unit(np.cross(b - a, c - a))
    normals *= np.sign(normals @ _UP)[:, None]
    offsets_m = -(normals * a).sum(axis=1)
    heights_m = points_m @ normals.T + offsets_m
    scores = (np.abs(heights_m) < FLOOR_TOLERANCE_M).mean(axis=0) - 2 * (heights_m < -0.12).mean(axis=0)
    scores[(normals @ _UP < np.cos(np.radians(MAX_PITCH_DEG))) | (offsets_m < 0.2)] = -1
    if scores.max() < 0.03:
        return None
    on_floor_m = points_m[np.abs(heights_m[:, scores.argmax()]) < FLOOR_TOLERANCE_M]
    normal = np.linalg.eigh(np.cov(on_floor_m.T))[1][:, 0]
    normal *= np.sign(normal @ _UP)
    return level(normal, -float(on_floor_m.mean(axis=0) @ normal))
