import numpy as np
import pytest

from core_pkg import messages, skeleton_bytes, topics
from core_pkg.calibration import Calibration, Placement
from core_pkg.camera import KINECT_V2_DEPTH
from core_pkg.pose import Pose
from core_pkg.skeletons import Frame
from recording_pkg.bags import codec

convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
frames = pytest.importorskip("core_pkg.ros.frames")
serialization = pytest.importorskip("rclpy.serialization")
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


def random_frame(seed):
    random = np.random.default_rng(seed)
    people = seed % 7
    return Frame(
        stamp_s=random.uniform(-5, 2e9),
        body_ids=random.integers(0, 2**32, people),
        positions_m=random.normal(size=(people, 25, 3)).astype(np.float32),
        states=random.integers(0, 3, (people, 25)).astype(np.uint8),
        floor=np.array([0, 1, 0, 0.5]) if seed % 2 else None,
        quality=random.random((people, 25), np.float32),
    )


def assert_same_frame(found, expected):
    for name, value in vars(expected).items():
        assert np.array_equal(getattr(found, name), value), name


@pytest.mark.parametrize("seed", range(14))
def test_skeleton_bytes_are_what_ros_itself_writes_and_reads(seed):
    frame, frame_id = random_frame(seed), "é" * (seed // 7) + "k" * seed
    message = convert.skeletons(frame, frame_id)
    decoded, decoded_id = frames.frame_of(serialization.serialize_message(message))
    assert decoded_id == frame_id
    assert_same_frame(decoded, messages.to_frame(message))
    assert serialization.deserialize_message(skeleton_bytes.encode(frame, frame_id), type(message)) == message


def test_skeletons_of_a_big_endian_host_are_read():
    message = convert.skeletons(random_frame(3), "k")
    stored = codec.store().deserialize_cdr(serialization.serialize_message(message), codec.SKELETONS)
    data = bytes(codec.store().serialize_cdr(stored, codec.SKELETONS, little_endian=False))
    assert_same_frame(frames.frame_of(data)[0], messages.to_frame(message))


def test_skeleton_bytes_that_are_cut_short_are_refused():
    data = skeleton_bytes.encode(random_frame(2), "kinect1")
    for size in range(0, len(data), 7):
        with pytest.raises(messages.MessageError, match="cut short"):
            skeleton_bytes.decode(data[:size])
