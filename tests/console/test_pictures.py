"""What Set up shows: the tracked body, blind spots and the fit in words."""

import io

import numpy as np
import pytest
from PIL import Image

from core_pkg.calibration import Calibration, Placement
from core_pkg.rig import Walkway
from core_pkg.skeletons import Frame
from walkway_pkg.console.walked import Walked


def test_blind_spots_are_where_the_walker_was_lost_or_the_feet_only_guessed():
    walked = Walked(Walkway(10, 1))
    for x_m in np.arange(0, 9, 1 / 30):
        if not 2.99 < x_m < 4.01:
            quality = np.full((1, 25), 0.05 if 6 < x_m < 7 else 1.0)
            walked.add(
                Frame(
                    x_m, np.array([1]), np.full((1, 25, 3), [x_m, 0, 1]), np.full((1, 25), 2), None, quality
                )
            )
    assert walked.stretches() == {"seen": [(0, 3), (4, 6), (7, 9)], "blind": [(3, 4), (6, 7)]}


def test_the_tracked_body_is_green_and_the_room_grey():
    pytest.importorskip("rclpy")
    from walkway_pkg.console.sensors import draw

    bodies = np.full((64, 64), 255, np.uint8)
    bodies[:, 32:] = 0
    pixels = np.array(Image.open(io.BytesIO(draw(np.full((64, 64), 3000, np.uint16), bodies))), int)
    assert np.ptp(pixels[32, 8]) < 5
    assert pixels[32, 56, 1] > pixels[32, 56, 0] + 100


@pytest.mark.parametrize(
    ("method", "residual_mm", "level"),
    [
        ("markers", 4, "good"),
        ("markers", 20, "warn"),
        ("markers", 40, "bad"),
        ("walker", 40, "good"),
        ("", None, "warn"),
    ],
)
def test_a_residual_is_judged_by_its_method(method, residual_mm, level):
    pytest.importorskip("rclpy")
    from walkway_pkg.console.calibrating import verdict

    calibration = Calibration({"a": Placement((0, 0, 0), residual_mm=residual_mm)}, method=method)
    assert verdict(calibration, "a")["level"] == level
    assert verdict(calibration, "b")["text"] == "Not calibrated"
