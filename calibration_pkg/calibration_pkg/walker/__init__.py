"""Calibration from the skeletons of a walking person. See docs/walker-calibration.md."""

from calibration_pkg.walker.solving import calibrate_from_walks, clocks_from_walks

__all__ = ["calibrate_from_walks", "clocks_from_walks"]
