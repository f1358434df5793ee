import re
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from core_pkg import plugins
from tests.support import walkway

cv2 = pytest.importorskip("cv2")
DETECTORS = list(plugins.installed("marker_detectors"))


def detector(name="livescan3d"):
    return plugins.load("marker_detectors", name)()


def draw(pattern, marker_id, to_pixels, size=240):
    """Four times finer, then averaged down."""
    fine = (np.arange(4 * size) - 1.5) / 4
    x, y, w = np.moveaxis(
        np.dstack([*np.meshgrid(fine, fine), np.ones((4 * size,) * 2)]) @ np.linalg.inv(to_pixels).T, -1, 0
    )
    gray = np.where(pattern.ink(marker_id, x / w, y / w), 30, 220).reshape(size, 4, size, 4).mean(axis=(1, 3))
    return np.dstack([gray.round().astype(np.uint8)] * 3)


def viewpoint(angle=0.3, squash=1.0, centre=(120, 120)):
    cos, sin = np.cos(angle), np.sin(angle)
    place = np.array([[45, 0, centre[0]], [0, -45 * squash, centre[1]], [0, 0, 1]])
    return place @ np.array([[1, 0, 0], [0, 1, 0], [0, 0.05, 1]]) @ [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]


@pytest.mark.parametrize("name", DETECTORS)
@settings(max_examples=12)
@given(marker_id=st.integers(0, 15), angle=st.floats(0, 6.28), squash=st.floats(0.35, 1))
def test_every_detector_reads_its_pattern_with_exact_corners(name, marker_id, angle, squash):
    finder, to_pixels = detector(name), viewpoint(angle, squash)
    (found,) = finder.detect(draw(finder.pattern, marker_id, to_pixels))
    assert found.marker_id == marker_id
    assert (
        np.abs(found.corners_px - cv2.perspectiveTransform(finder.pattern.outline[None], to_pixels)[0]).max()
        < 0.4
    )


@pytest.mark.parametrize("name", DETECTORS)
def test_no_detector_finds_what_is_not_a_whole_marker(name):
    finder = detector(name)
    noise = (
        np.random.default_rng(0)
        .integers(0, 256, (30, 30, 1), np.uint8)
        .repeat(8, 0)
        .repeat(8, 1)
        .repeat(3, 2)
    )
    cut = draw(finder.pattern, 2, viewpoint(0, centre=(120, 36)))
    for image in (noise, cut, np.zeros((50, 50, 3), np.uint8), np.full((1, 1, 3), 255, np.uint8)):
        assert finder.detect(image) == []


def test_the_aruco_codes_are_opencvs():
    dictionary, pattern = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50), detector("aruco").pattern
    make = getattr(cv2.aruco, "generateImageMarker", None) or cv2.aruco.drawMarker
    for marker_id in range(50):
        assert np.array_equal(
            make(dictionary, marker_id, 6)[1:5, 1:5].ravel() > 0, pattern.white_cells(marker_id)
        )


@pytest.mark.parametrize(
    ("file", "ids"),
    [
        *((f"original/{i}b.gif", [i]) for i in range(6)),
        ("photos/Single_Marker.jpg", [2]),
        ("photos/LS_OneMarker_Good.jpg", [2]),
        ("photos/LS_OneMarker_Bad.jpg", []),
        ("photos/Calib_Cubes.JPG", [1, 2, 2, 3, 4]),  # Marker 1 is on the large box's side, nearly edge on.
    ],
)
def test_real_photographs_and_original_files(data, file, ids):
    rgb = np.array(Image.open(data / "markers" / file).convert("RGB"))
    for image in (rgb, np.rot90(rgb), rgb // 3):
        assert sorted(found.marker_id for found in detector().detect(image)) == ids


def pages(folder, *options):
    """Rendered at five pixels to the millimetre."""
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm (poppler-utils) is not installed")
    done = walkway("markers", *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    subprocess.run(["pdftoppm", "-r", "127", "-png", "markers.pdf", "page"], cwd=folder, check=True)
    images = [np.array(Image.open(path).convert("RGB")) for path in sorted(folder.glob("page*.png"))]
    assert int(re.search(r"(\d+) page", done.stdout)[1]) == len(images)
    return images


def assert_true_size(name, image, marker_id, size_mm, tolerance_mm):
    (found,) = detector(name).detect(image)
    expected_mm = detector(name).pattern.outline * [1, -1] * size_mm / 2
    assert found.marker_id == marker_id
    assert (found.corners_px - found.corners_px[0]) / 5 == pytest.approx(
        expected_mm - expected_mm[0], abs=tolerance_mm
    )


@pytest.mark.parametrize("name", DETECTORS)
def test_printed_markers_have_their_true_size(tmp_path, name):
    images = pages(tmp_path, "--detector", name, "--size-m", 0.12, "--ids", 1, 7)
    for image, marker_id in zip(images, (1, 7), strict=True):
        assert image.shape[:2] == pytest.approx((297 * 5, 210 * 5), abs=1)
        assert_true_size(name, image, marker_id, 120, 0.2)


def test_tiles_cut_at_their_marks_join_into_the_marker(tmp_path):
    tiles = []
    for image in pages(tmp_path, "--ids", 5, "--paper", "A3"):
        dark = image[..., 0] < 160
        rows = np.flatnonzero(
            dark[:, np.flatnonzero(dark.any(axis=0))[0] + 3]
        )  # The outermost ink is the marks.
        top, bottom = rows[0], rows[-1]
        left = np.flatnonzero(dark[top - 25])[0]
        tiles.append(image[top:bottom, left : image.shape[1] - left])
    height, width = np.min([tile.shape[:2] for tile in tiles], axis=0)
    cut = [tile[:height, :width] for tile in tiles]
    assert_true_size("livescan3d", np.vstack([np.hstack(cut[:2]), np.hstack(cut[2:])]), 5, 400, 1.0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [(("--ids", 16), "ids 0 to 15"), (("--size-m", 400), "size_m"), (("--detector", "arco"), "aruco")],
)
def test_bad_requests_print_nothing(tmp_path, options, cause):
    done = walkway("markers", *options, cwd=tmp_path)
    assert done.returncode == 1
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())
