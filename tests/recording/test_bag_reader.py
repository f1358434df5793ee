"""What a bag's messages become, and what a recording becomes in a bag."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from rosbags import rosbag1, rosbag2

from core_pkg import joints, skeleton_bytes, topics
from core_pkg.camera import DepthVideo, Intrinsics
from core_pkg.errors import InputError, OutputError
from core_pkg.recording import Cue, Event, Patient
from core_pkg.skeletons import Stream
from formats_pkg.reading import ReadOptions, read_recording
from recording_pkg.bags import codec, encoding
from recording_pkg.bags.exporter import BagExporter
from recording_pkg.bags.model import Topic
from recording_pkg.bags.stamps import trusted
from tests.support import bags
from tests.support.bags import START_S

LENS = Intrinsics(8, 6, 5.0, 5.0, 3.5, 2.5, (0.1, 0.0, 0.0, 0.0, 0.0))
DEPTH_MM = np.arange(1000, 1048, dtype=np.uint16).reshape(6, 8)


def assert_same(read, written):
    for name in ("sensor", "optical", "sides_known"):
        assert getattr(read, name) == getattr(written, name)
    for name in ("body_ids", "positions_m", "states", "floor", "up"):
        np.testing.assert_array_equal(getattr(read, name), getattr(written, name))
    for name in ("stamps_s", "frame_stamps_s"):
        np.testing.assert_allclose(getattr(read, name), getattr(written, name), rtol=0, atol=2e-5)


def test_an_export_reads_back_equal(tmp_path):
    video = DepthVideo(
        "kinect1", LENS, lambda: ((START_S + i, DEPTH_MM + i) for i in range(2)), stamped=False
    )
    cue, patient = Cue(START_S + 1, "10mwt", {"a": 1}), Patient(START_S + 1, np.array([1.0, 2, 3]))
    written = bags.recording(depth=(video,), cue=cue, patient=patient, warnings=("30 Hz is assumed",))
    events = (Event(START_S + 0.5, "left", "foot_strike"),)
    BagExporter().write(written, tmp_path / "bag", events)
    read = read_recording(tmp_path / "bag")
    for pair in zip(read.streams, written.streams, strict=True):
        assert_same(*pair)
    assert read.streams[0].positions_m.dtype == np.float32
    assert (read.calibration, read.cue, read.labelled_events) == (bags.CALIBRATION, cue, events)
    assert read.warnings == written.warnings and (read.patient.position_m == [1, 2, 3]).all()
    assert (read.depth[0].sensor, read.depth[0].intrinsics, read.depth[0].stamped) == ("kinect1", LENS, False)
    for _ in range(2):
        assert [(t, image[0, 0]) for t, image in read.depth[0].frames()] == [
            (START_S, 1000),
            (START_S + 1, 1001),
        ]


@pytest.mark.parametrize("start_s", [-3.5, 0.0, 6.3e10])
def test_a_files_names_axes_and_times_survive_in_a_bag(tmp_path, start_s):
    stream = Stream.of_frames("", bags.frames(start_s=start_s), optical=False)
    stream = replace(stream, sides_known=True, up=np.array([0.0, 1, 0]))
    written = {name: replace(stream, sensor=name) for name in ("1", "Left side", "left-side", "walkway", "ä")}
    BagExporter().write(bags.Recording("made", tuple(written.values())), tmp_path / "bag")
    read = read_recording(tmp_path / "bag")
    assert {stream.sensor for stream in read.streams} == set(written)
    for stream in read.streams:
        assert_same(stream, written[stream.sensor])


def test_an_export_replaces_only_an_earlier_export(tmp_path):
    for count in (30, 60):
        BagExporter().write(bags.recording(count), tmp_path / "bag")
    read = read_recording(tmp_path / "bag")
    assert len(read.streams[0].frame_stamps_s) == 60
    with pytest.raises(OutputError, match="is the input"):
        BagExporter().write(read, tmp_path / "bag")
    with pytest.raises(OutputError, match="not a bag of ours"):
        BagExporter().write(read, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["bag"]


@pytest.mark.parametrize("frame_id", ["", "a", "ab", "abc"])
def test_the_fast_path_agrees_with_the_message_definition(frame_id):
    frame = bags.frames()[2]
    data = skeleton_bytes.encode(frame, frame_id)
    message = codec.decode(Topic("/a/skeletons", codec.SKELETONS), data)
    assert bytes(codec.store().serialize_cdr(message, codec.SKELETONS)) == data
    assert (message.people[1].states == frame.states[1]).all() and message.header.frame_id == frame_id


def test_each_frame_gets_the_clock_offset_that_was_in_force(tmp_path):
    messages = [
        bags.skeleton_message(replace(frame, stamp_s=frame.stamp_s + 5), arrival_s=frame.stamp_s + 0.01)
        for frame in bags.frames(60)
    ]
    messages += [
        bags.offsets_message(START_S + t, kinect1=s) for t, s in ((0.2, -5), (1, -4.99), (1.5, np.nan))
    ]
    read = read_recording(bags.write_bag(tmp_path / "bag", sorted(messages, key=lambda message: message[1])))
    errors_s = read.streams[0].frame_stamps_s - START_S - np.arange(60) / 30
    np.testing.assert_allclose(errors_s, [0] * 30 + [0.01] * 30, atol=1e-6)


def test_malformed_messages_are_dropped_and_counted(tmp_path):
    frames = bags.frames(60)
    frames[1].positions_m[0, :2] = [[np.inf, 0, 0], [0, np.nan, 0]]
    good = [bags.skeleton_message(frame) for frame in frames]
    topic, _, data = good[20]

    def bad(index, stamp_s, **more):
        return bags.skeleton_message(
            replace(frames[2], stamp_s=stamp_s), arrival_s=good[index][1] + 0.001, **more
        )

    wrong = [bad(0, 0.0), bad(10, START_S + 3), bad(30, START_S + 0.21), bad(40, good[40][1]), bad(59, 2e9)]
    wrong += [bad(50, good[50][1] + 0.01, frame_id="elsewhere"), (topic, START_S, data[:-20])]
    wrong += [(topic, START_S, data[:8] + b"\xff" * 4 + data[12:])]
    read = read_recording(bags.write_bag(tmp_path / "bag", good + wrong))
    np.testing.assert_allclose(read.streams[0].frame_stamps_s, [f.stamp_s for f in frames], rtol=0, atol=1e-6)
    assert "/kinect1/skeletons: dropped 8 malformed" in read.warnings[0]
    assert np.isnan(read.streams[0].positions_m[0, :2]).all() and not read.streams[0].states[0, :2].any()
    assert (read.streams[0].positions_m[1:] == Stream.of_frames("", frames).positions_m[1:]).all()


@given(st.lists(st.floats(0, 5) | st.just(np.nan) | st.floats(-1e9, 1e9), max_size=30))
def test_trusted_stamps_always_rise(values):
    stamps_s = np.array(values, float)
    kept = trusted(stamps_s, np.arange(len(values)) / 30)
    assert (np.diff(stamps_s[kept]) > 0).all() and (np.diff(kept) > 0).all()


def test_poses_come_from_tf_when_there_is_no_calibration(tmp_path):
    pose = bags.CALIBRATION.sensors["kinect1"].pose
    frames = Topic(topics.TF_STATIC, codec.TRANSFORMS), START_S, encoding.transforms({"kinect1": pose}, 0)
    read = read_recording(
        bags.write_bag(tmp_path / "bag", [frames, *map(bags.skeleton_message, bags.frames())])
    )
    np.testing.assert_allclose(read.calibration.find("kinect1").pose.matrix, pose.matrix, atol=1e-6)


def test_fused_skeletons_are_used_only_when_there_are_no_others(tmp_path):
    fused = [bags.skeleton_message(frame, "walkway", frame_id="walkway") for frame in bags.frames()]
    alone = read_recording(bags.write_bag(tmp_path / "alone", fused))
    assert [(s.sensor, s.optical) for s in alone.streams] == [("fused", False)] and "fused" in alone.warnings[
        0
    ]
    assert (alone.calibration.find("fused").pose.matrix == np.eye(4)).all()
    both = read_recording(
        bags.write_bag(tmp_path / "both", [*fused, bags.skeleton_message(bags.frames()[1])])
    )
    assert [stream.sensor for stream in both.streams] == ["kinect1"] and not both.warnings


def zeros(types, kind):
    """A message with every field empty."""

    def value(node, detail):
        if node.name == "NAME":
            return zeros(types, detail)
        if node.name == "BASE":
            return "" if detail[0] == "string" else 0
        return [] if detail[0][0].name == "NAME" else np.zeros(0, np.uint8)

    return types.types[kind](**{name: value(*field) for name, field in types.fielddefs[kind][1]})


@pytest.mark.parametrize("release", ["ros1_noetic", "ros2_foxy", "ros2_jazzy"])
def test_the_azure_drivers_body_markers(tmp_path, release):
    types, ros1 = codec.store(release), release == "ros1_noetic"
    path = tmp_path / ("azure.bag" if ros1 else "azure")
    with rosbag1.Writer(path) if ros1 else rosbag2.Writer(path, version=8) as writer:
        connection = writer.add_connection("/body_tracking_data", codec.MARKERS, typestore=types)
        for second in range(100, 105):
            markers = [zeros(types, "visualization_msgs/msg/Marker") for _ in range(32 * (second > 100))]
            for joint, marker in enumerate(markers):
                marker.id, marker.header.stamp.sec, marker.pose.position.z = 300 + joint, second, joint / 10
            serialise = types.serialize_ros1 if ros1 else types.serialize_cdr
            writer.write(
                connection,
                second * 10**9 + 10**8,
                serialise(types.types[codec.MARKERS](markers), codec.MARKERS),
            )
    read = read_recording(path)
    (stream,) = read.streams
    assert stream.frame_stamps_s == pytest.approx(range(100, 105)) and stream.body_ids.tolist() == [3] * 4
    assert stream.positions_m[0, joints.ANKLE_LEFT, 2] == pytest.approx(2.0) and not read.warnings


def camera_messages(image_topic, info_topic):
    header = codec.header(START_S, "optical")
    image = Topic(image_topic, codec.IMAGE), START_S, encoding.depth_image(DEPTH_MM, header)
    if image_topic.endswith("compressedDepth"):
        Image.fromarray(DEPTH_MM).save(png := io.BytesIO(), "png")
        fields = {
            "format": "16UC1; compressedDepth png",
            "data": np.frombuffer(bytes(12) + png.getvalue(), "u1"),
        }
        image = bags.stamped_message(image_topic, codec.COMPRESSED_IMAGE, START_S, **fields)
    return [image, (Topic(info_topic, codec.CAMERA_INFO), START_S, encoding.camera_info(LENS, header))]


@pytest.mark.parametrize(
    ("image_topic", "info_topic", "other", "sensor"),
    [
        ("/depth/image_raw", "/depth/camera_info", "/depth_to_rgb", "camera"),
        ("/kinect2/sd/image_depth", "/kinect2/sd/camera_info", "/kinect2/hd", "kinect2"),
        ("/a/b/depth/image_rect_raw", "/a/b/depth/camera_info", "/a/b/aligned_depth_to_color", "a_b"),
        ("/cam/depth/image_raw/compressedDepth", "/cam/depth/camera_info", "/cam/depth_registered", "cam"),
    ],
)
def test_each_camera_of_any_driver_gives_one_depth_video(tmp_path, image_topic, info_topic, other, sensor):
    messages = camera_messages(image_topic, info_topic)
    messages += camera_messages(f"{other}/image_depth", f"{other}/camera_info")
    (video,) = read_recording(bags.write_bag(tmp_path / "bag", messages)).depth
    ((stamp_s, depth_mm),) = video.frames()
    assert (video.sensor, video.intrinsics, stamp_s) == (sensor, LENS, START_S) and (
        depth_mm == DEPTH_MM
    ).all()


def test_depth_without_camera_info_asks_for_intrinsics(tmp_path):
    path = bags.write_bag(tmp_path / "bag", camera_messages("/depth/image_raw", "/rgb/camera_info"))
    with pytest.raises(InputError, match="give --intrinsics"):
        read_recording(path)
    assert read_recording(path, ReadOptions(intrinsics=(5, 5, 4, 3))).depth[0].intrinsics.width == 8
