"""LiveScan3D's marker: a black rectangle with a notch, and a 3 x 3 code."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from calibration_pkg.markers.detector import Detection, sample, sharpen
from core_pkg.arrays import Floats, Ints
from core_pkg.marker_patterns import PENTAGON

_PAD = 8
_MIN_AREA_PX = 120
# Places that are black, and white, on every marker.
_INK = np.array([(x, y) for x in (-0.8, 0, 0.8) for y in (-0.8, 0, 0.8) if x or y])
_PAPER = np.array([(0, -1.35), (-0.25, -1.5), (0.25, -1.5)])


class PentagonDetector:
    """LiveScan3D's notched markers, ids 0 to 15, as Müller et al. used."""

    pattern = PENTAGON

    def detect(self, rgb: Ints) -> list[Detection]:
        gray = cv2.cvtColor(np.ascontiguousarray(rgb), cv2.COLOR_RGB2GRAY)
        gray = np.pad(gray, _PAD, constant_values=gray.max())  # The original files have no margin.
        found: list[Detection] = []
        for outline in _dark_outlines(gray):
            middle = tuple(outline.mean(axis=0).tolist())
            if any(cv2.pointPolygonTest(d.corners_px.astype(np.float32), middle, False) > 0 for d in found):
                continue
            if (rough := _pentagon(outline)) is None or (corners_px := sharpen(gray, rough)) is None:
                continue
            if _whole(corners_px - _PAD, rgb.shape) and (marker_id := _read(gray, corners_px)) is not None:
                found.append(Detection(marker_id, corners_px))
        return [Detection(d.marker_id, d.corners_px - _PAD) for d in found]


def _dark_outlines(gray: Ints) -> Iterator[Floats]:
    """At several thresholds, since light differs across a room."""
    smooth = cv2.GaussianBlur(gray, (3, 3), 0.6)
    darkest, brightest = cv2.minMaxLoc(smooth)[:2]
    for part in (0.45, 0.3, 0.6, 0.18, 0.75, 0.1):
        dark = (smooth < darkest + part * (brightest - darkest)).astype(np.uint8)
        for contour in cv2.findContours(dark, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
            if len(contour) > 40 and -cv2.contourArea(contour, oriented=True) > _MIN_AREA_PX:  # Not holes.
                yield contour[::-1, 0].astype(np.float32)


def _pentagon(outline: Floats) -> Floats | None:
    """Five corners, clockwise from the notch."""
    if not 0.7 < cv2.contourArea(outline) / cv2.contourArea(cv2.convexHull(outline)) < 0.96:
        return None
    moments = cv2.moments(outline)
    spread = np.array([[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]])
    # A marker on the floor is foreshortened to a sliver; simplify it as if seen from straight above.
    stretch = np.linalg.cholesky(spread / moments["m00"] + 1e-6 * np.eye(2))
    upright = (outline @ np.linalg.inv(stretch).T).astype(np.float32)
    for tolerance in (0.3, 0.45):
        corners = cv2.approxPolyDP(upright, tolerance, True)[:, 0]
        (x0, y0), (x1, y1) = ((np.roll(corners, i, axis=0) - corners).T for i in (1, -1))
        concave = np.flatnonzero(x0 * y1 - y0 * x1 > 0)
        if len(corners) == 5 and len(concave) == 1:
            return np.asarray(np.roll(corners, -concave[0], axis=0) @ stretch.T)
    return None


def _whole(corners_px: Floats, shape: tuple[int, ...]) -> bool:
    """Clear of the image's edges, or else filling the image as in the original files."""
    gaps_px = np.r_[corners_px.min(axis=0), np.array(shape[1::-1]) - 1 - corners_px.max(axis=0)]
    return bool((gaps_px > 1).all() or (np.abs(gaps_px) < 4).all())


def _read(gray: Ints, corners_px: Floats) -> int | None:
    homography = cv2.findHomography(PENTAGON.outline, corners_px)[0]
    if homography is None:
        return None
    outline = cv2.perspectiveTransform(corners_px[None], np.linalg.pinv(homography))[0]
    ink, paper, cells = (
        sample(gray, cv2.perspectiveTransform(_around(places), homography)).mean(axis=1)
        for places in (_INK, _PAPER, PENTAGON.cell_centres)
    )
    contrast = paper.mean() - np.median(ink)
    if contrast < 20 or np.abs(outline - PENTAGON.outline).max() > 0.06:
        return None
    ink, cells = ((values - np.median(ink)) / contrast for values in (ink, cells))
    if ink.max() > 0.45 or np.abs(cells - 0.5).min() < 0.05:
        return None
    code = int("".join("01"[int(cell > 0.5)] for cell in cells), 2)
    return PENTAGON.codes.index(code) if code in PENTAGON.codes else None


def _around(places: Floats) -> Floats:
    return np.asarray(places[:, None] + 0.05 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]))
