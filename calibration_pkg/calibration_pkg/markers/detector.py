"""What a marker detector (entry-point group walkway.marker_detectors) does, and exact corners for all."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.marker_patterns import Pattern

_ALONG_EDGE = np.linspace(0.12, 0.88, 48)  # Corners are blurred round, so stay clear of them.
_ACROSS_EDGE = np.linspace(-1, 1, 21)


@dataclass(frozen=True, eq=False)
class Detection:
    marker_id: int
    corners_px: Floats  # [corner, uv] in the order of the pattern's outline; pixel centres are whole.


class Detector(Protocol):
    pattern: Pattern

    def detect(self, rgb: Ints) -> list[Detection]:
        """Every whole marker in an image [row, column, 3] that is not mirrored."""


def sample(gray: Ints, pixels: Floats) -> Floats:
    """Brightness at [..., uv], between the pixels."""
    from scipy.ndimage import map_coordinates

    return np.asarray(map_coordinates(gray, np.moveaxis(pixels, -1, 0)[::-1], float, order=1, mode="nearest"))


def sharpen(gray: Ints, corners_px: Floats) -> Floats | None:
    """The corners of a clockwise dark polygon, from lines fitted to its edges. None if one is bent."""
    size_px = np.linalg.svd(corners_px - corners_px.mean(axis=0), compute_uv=False)[1]
    for reach_px in (np.clip(size_px / 12, 2.5, 12), np.clip(size_px / 40, 2.0, 5)):
        ends = zip(corners_px, np.roll(corners_px, -1, axis=0), strict=True)
        lines = np.array([_edge(gray, start, end, reach_px) for start, end in ends])
        meetings = np.cross(np.roll(lines, 1, axis=0), lines)
        if not (np.abs(meetings[:, 2]) > 0.02).all():
            return None
        corners_px = meetings[:, :2] / meetings[:, 2:]
    return corners_px


def _edge(gray: Ints, start: Floats, end: Floats, reach_px: float) -> Floats:
    """The line (a, b, c), with a u + b v + c = 0, on which brightness is halfway from ink to paper."""
    length_px = np.linalg.norm(end - start) + 1e-9
    outward = (end - start)[::-1] * [1, -1] / length_px
    feet = start + _ALONG_EDGE[:, None] * (end - start)
    profiles = sample(gray, feet[:, None] + reach_px * _ACROSS_EDGE[:, None] * outward)
    offsets_px = reach_px * _rise(profiles)
    found = np.isfinite(offsets_px)
    for _ in range(3):
        if found.sum() < 0.6 * len(found):
            return np.full(3, np.nan)
        fit = np.polyfit(_ALONG_EDGE[found], offsets_px[found], 1)
        misses_px = np.abs(offsets_px - np.polyval(fit, _ALONG_EDGE))
        found = misses_px < np.clip(4 * np.median(misses_px[found]), 0.15, 0.7 + 0.005 * length_px)
    line = np.cross([*(start + fit[1] * outward), 1], [*(end + fit.sum() * outward), 1])
    return np.asarray(line / length_px)


def _rise(profiles: Floats) -> Floats:
    """Where each profile, from -1 to 1, rises through halfway, nearest to its middle; else NaN."""
    middle = len(_ACROSS_EDGE) // 2
    ink, paper = np.median(profiles[:, : middle + 1].min(axis=1)), np.median(profiles[:, middle:].max(axis=1))
    level = profiles - (ink + paper) / 2
    before, after = level[:, :-1], level[:, 1:]
    rising = (before < 0) & (after >= 0)
    places = _ACROSS_EDGE[:-1] + before / np.where(rising, before - after, 1) / middle
    places = np.where(rising, places, np.inf)
    nearest = places[np.arange(len(places)), np.abs(places).argmin(axis=1)]
    return np.where(np.isfinite(nearest), nearest, np.nan)
