"""What every fake device looks at: a wall with a red spot, and a person with the left hand raised.

It is in optical axes. Each fake turns it into its vendor's conventions, and the back end must undo that.
"""

import numpy as np

from core_pkg import joints
from core_pkg.camera import Intrinsics, depth_to_points

DEPTH = Intrinsics(512, 424, 365.5, 365.5, 249.0, 205.4, (0.091, -0.268, 0.0, 0.0, 0.095))
COLOR = Intrinsics(1920, 1080, 1060.0, 1060.0, 955.0, 530.0)
COLOR_SHIFT_M = np.array([0.052, 0.0, 0.0])
WALL_M = 2.0
SPOT_M = np.array([0.6, -0.3, WALL_M])
FLOOR = np.array([0.1, -np.sqrt(0.95), 0.2, 0.8])
PERSON_M = np.array([0.0, 0.0, 1.8]) + np.random.default_rng(1).uniform(-0.2, 0.2, (25, 3))
PERSON_M[joints.HAND_LEFT] = 0.4, -0.9, 1.8
STATES = np.full(25, joints.TRACKED)
STATES[[joints.FOOT_LEFT, joints.THUMB_RIGHT]] = joints.INFERRED, joints.NOT_TRACKED
PERSON_PIXEL = (100, 400)


def _around(shape, pixel, radius):
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return np.hypot(columns - pixel[0], rows - pixel[1]) < radius


def depth_mm():
    """The spot is too dark to return any depth."""
    return np.where(_around((424, 512), DEPTH.project(SPOT_M), 9), 0, 1000 * WALL_M).astype(np.uint16)


def rgb():
    image = np.full((1080, 1920, 3), (0, 0, 90), np.uint8)
    image[_around((1080, 1920), COLOR.project(SPOT_M + COLOR_SHIFT_M), 20)] = 255, 0, 0
    return image


def body_index(value):
    image = np.full((424, 512), 255, np.uint8)
    image[PERSON_PIXEL] = value
    return image


def azure_person():
    """32 positions in metres, and confidences."""
    positions_m, confidence = np.zeros((32, 3)), np.full(32, 2)
    for side in joints.AZURE_SOURCES.T:
        positions_m[side], confidence[side] = PERSON_M, STATES
    return positions_m, confidence


def check_person(frame, *, states=True):
    seen = STATES > joints.NOT_TRACKED
    assert len(frame.body_ids) == 1
    assert np.allclose(frame.positions_m[0, seen], PERSON_M[seen], atol=1e-5)
    if states:
        assert frame.states[0].tolist() == STATES.tolist()
        assert np.isnan(frame.positions_m[0, ~seen]).all()


def check_color(image, camera):
    rows, columns = np.nonzero(image[..., 0] > 128)
    assert image.shape == (camera.height, camera.width, 3)
    assert np.allclose(camera.rays(np.array([columns.mean(), rows.mean()])) * WALL_M, SPOT_M, atol=0.002)


def check_images(capture):
    camera = capture.depth_intrinsics
    assert np.array_equal(capture.depth_mm, depth_mm())
    points_m, true_m = (depth_to_points(capture.depth_mm, c) for c in (camera, DEPTH))
    assert np.nanmax(abs(points_m - true_m)) < 0.001
    assert np.array_equal(capture.body_index, body_index(0))
    check_color(capture.color_rgb, capture.color_intrinsics)
