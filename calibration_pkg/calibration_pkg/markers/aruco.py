"""ArUco markers, found by OpenCV."""

from __future__ import annotations

import cv2
import numpy as np

from calibration_pkg.markers.detector import Detection, sharpen
from core_pkg.arrays import Ints
from core_pkg.marker_patterns import ARUCO


class ArucoDetector:
    """ArUco markers of OpenCV's DICT_4X4_50, ids 0 to 49."""

    pattern = ARUCO

    def detect(self, rgb: Ints) -> list[Detection]:
        gray = cv2.cvtColor(np.ascontiguousarray(rgb), cv2.COLOR_RGB2GRAY)
        dictionary = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50)
        if _is_recent():
            parameters = cv2.aruco.DetectorParameters()
            parameters.minMarkerDistanceRate = 0.02  # Or the edge of the paper displaces a far marker.
            quads, ids, _ = cv2.aruco.ArucoDetector(dictionary, parameters).detectMarkers(gray)
        else:
            quads, ids, _ = cv2.aruco.detectMarkers(gray, dictionary)
        found: list[Detection] = []
        for quad, marker_id in zip(quads, np.ravel(ids) if quads else (), strict=True):
            corners_px = sharpen(gray, quad.reshape(4, 2).astype(float))
            if corners_px is not None and all(np.abs(d.corners_px - corners_px).max() > 3 for d in found):
                found.append(Detection(int(marker_id), corners_px))
        return found


def _is_recent() -> bool:
    """Ubuntu 24.04 has OpenCV 4.6, from before the detector became a class."""
    return hasattr(cv2.aruco, "ArucoDetector")
