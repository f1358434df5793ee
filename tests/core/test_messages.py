import numpy as np
import pytest

from core_pkg import messages, topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import KINECT_V2_DEPTH
from core_pkg.pose import Pose
from core_pkg.skeletons import Frame

convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
RANDOM = np.random.default_rng(0)


def test_skeletons_cross_real_dds_unchanged(graph):
    sent = Frame(12.25, np.array([7]), RANDOM.random((1, 25, 3), np.float32), np.full((1, 25), 2, np.uint8))
    received = graph.collect(convert.Skeletons, "/k/skeletons")
    graph.publisher(convert.Skeletons, "/k/skeletons", listeners=1).publish(convert.skeletons(sent, "k"))
    frame = messages.to_frame(graph.wait(lambda: received)[0])
    assert (frame.stamp_s, list(frame.body_ids), frame.floor) == (12.25, [7], None)
    assert np.array_equal(frame.positions_m, sent.positions_m)


@pytest.mark.parametrize(("shape", "kind"), [((4, 6), np.uint16), ((4, 6), np.uint8), ((4, 6, 3), np.uint8)])
def test_images_convert_back(shape, kind):
    pixels = RANDOM.integers(0, 255, shape).astype(kind)
    assert np.array_equal(messages.to_image(convert.image(pixels, convert.header(0))), pixels)


def test_camera_info_and_clouds_convert_back():
    assert messages.to_intrinsics(convert.camera_info(KINECT_V2_DEPTH, convert.header(0))).cx == 255.5
    points = np.array([[1, 2, 3], [np.nan] * 3])
    assert messages.to_points(convert.cloud(points, convert.header(0))).tolist() == [[1, 2, 3]]


def test_the_frame_tree_gives_back_the_newest_calibrated_pose():
    tree, pose = messages.FrameTree(), Pose.from_rpy_deg([1, 2, 3], [4, 5, 6])
    for placed in (Pose(), pose):
        tree.add(convert.static_transforms(Calibration({"k": Placement.of(placed)}), 0).transforms)
    assert tree.pose(topics.optical_frame("k")).matrix == pytest.approx(pose.matrix, abs=1e-6)
    assert tree.pose("unknown") is None
