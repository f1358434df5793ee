"""Every kind of bag gives all its messages, or says what is lacking."""

import shutil
import sqlite3
import struct

import pytest
import yaml
import zstandard
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from mcap.reader import make_reader
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader

from core_pkg.errors import InputError
from formats_pkg.reading import read_recording
from recording_pkg.bags import codec, mcap_file, unpack
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.exporter import BagExporter
from tests.support import bags

COUNT = 300
KINDS = ["ours", "mcap", "mcap-storage", "mcap-file", "sqlite3", "sqlite3-file", "sqlite3-message"]
KINDS += ["ros1", "ros1-bz2", "ros1-lz4"]


def to_ros1(data):
    return codec.store().cdr_to_ros1(data, codec.SKELETONS)


def make_bag(folder, kind, count=COUNT):
    """The same messages, written by an independent library in all but the first kind."""
    messages = [bags.skeleton_message(frame) for frame in bags.frames(count)]
    storage, _, packing = kind.upper().partition("-")
    if storage == "OURS":
        return bags.write_bag(folder / "bag", messages)
    if storage == "ROS1":
        path, types = folder / "walk.bag", codec.store("ros1_noetic")
        writer, convert = rosbag1.Writer(path), to_ros1
        writer.chunk_threshold = 10_000
        if packing:
            writer.set_compression(writer.CompressionFormat[packing])
    else:
        path, types, convert = folder / "bag", codec.store(), bytes
        writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
        if packing:
            writer.set_compression(rosbag2.CompressionMode[packing], rosbag2.CompressionFormat.ZSTD)
    with writer:
        connection = writer.add_connection("/kinect1/skeletons", codec.SKELETONS, typestore=types)
        for _, time_s, data in messages:
            writer.write(connection, round(time_s * 1e9), convert(data))
    return path


def frame_count(recording):
    return len(recording.streams[0].frame_stamps_s)


@pytest.mark.parametrize("kind", KINDS)
def test_every_storage_reads_the_same_with_and_without_metadata(tmp_path, kind):
    path, expected = make_bag(tmp_path, kind), bags.Stream.of_frames("kinect1", bags.frames(COUNT))
    for _ in range(2):
        recording = read_recording(path)
        assert recording.warnings == ()
        assert (recording.streams[0].positions_m == expected.positions_m).all()
        assert recording.streams[0].frame_stamps_s == pytest.approx(expected.frame_stamps_s, abs=1e-6)
        (tmp_path / "bag" / "metadata.yaml").unlink(missing_ok=True)


@pytest.mark.parametrize("kind", KINDS)
def test_a_bag_cut_short_gives_its_beginning_and_says_so(tmp_path, kind):
    path = make_bag(tmp_path, kind, 900)
    (tmp_path / "bag" / "metadata.yaml").unlink(missing_ok=True)
    (file,) = Bag(path).files
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
    recording = read_recording(path)
    assert 250 < frame_count(recording) < 900
    assert "cut short" in recording.warnings[0]


def test_the_rosbag2_test_bags_give_every_message_and_a_refusal_that_lists_topics(data):
    folders = [file.parent for file in (data / "bags").rglob("metadata.yaml")]
    assert folders
    for folder in folders:
        promised = yaml.safe_load((folder / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
        bag = Bag(folder)
        assert sum(1 for _ in bag.messages()) == promised["message_count"], folder
        assert bag.findings.problems == []
        with pytest.raises(InputError, match="holds no skeletons") as refusal:
            read_recording(folder)
        for topic in promised["topics_with_message_count"]:
            assert topic["topic_metadata"]["name"] in str(refusal.value)


def test_a_split_bag_reads_in_order_and_names_a_missing_file(tmp_path):
    messages, folder = [bags.skeleton_message(frame) for frame in bags.frames(110)], tmp_path / "split"
    folder.mkdir()
    names = [f"split_{index}.mcap" for index in range(11)]
    for index, name in enumerate(names):
        piece = bags.write_bag(tmp_path / str(index), messages[index * 10 : index * 10 + 10])
        shutil.move(piece / "bag_0.mcap", folder / name)
    promises = {"relative_file_paths": names, "message_count": 110}
    (folder / "metadata.yaml").write_text(yaml.safe_dump({"rosbag2_bagfile_information": promises}))
    assert [data for *_, data in Bag(folder).messages()] == [data for *_, data in messages]
    assert "split_1.mcap belongs to this bag too" in " ".join(read_recording(folder / names[0]).warnings)
    (folder / names[4]).unlink()
    assert read_recording(folder).warnings == (
        "split_4.mcap is missing",
        "only 100 of the bag's 110 messages were read",
    )


def test_a_damaged_chunk_is_left_out_and_the_rest_is_read(tmp_path):
    file = make_bag(tmp_path, "ours") / "bag_0.mcap"
    with file.open("rb") as stream:
        middle = make_reader(stream).get_summary().chunk_indexes[5].chunk_start_offset + 1000
    content = bytearray(file.read_bytes())
    content[middle] ^= 0xFF
    file.write_bytes(content)
    recording = read_recording(file)
    assert frame_count(recording) == COUNT - 10
    assert "1 damaged chunk" in recording.warnings[0]


def test_messages_that_a_dead_recorder_left_in_the_sqlite_log_are_read(tmp_path):
    (file,) = Bag(make_bag(tmp_path, "sqlite3", 10)).files
    database = sqlite3.connect(file)
    database.execute("PRAGMA journal_mode = WAL")
    _, time_s, data = bags.skeleton_message(bags.frames(11)[-1])
    database.execute("INSERT INTO messages VALUES (99, 1, ?, ?)", (round(time_s * 1e9), data))
    database.commit()
    crashed = shutil.copytree(file.parent, tmp_path / "crashed")
    database.close()
    assert frame_count(read_recording(crashed)) == 11


def test_other_readers_open_our_bag_from_its_own_definitions(tmp_path):
    BagExporter().write(bags.recording(), tmp_path / "bag")
    with AnyReader([tmp_path / "bag"]) as reader:
        read = [(c.topic, reader.deserialize(data, c.msgtype)) for c, _, data in reader.messages()]
        durability = {c.topic: c.ext.offered_qos_profiles[0].durability.name for c in reader.connections}
        assert len(read) == reader.message_count == 122
    assert durability["/tf_static"] == "TRANSIENT_LOCAL" and durability["/kinect1/skeletons"] == "VOLATILE"
    last = [message for topic, message in read if topic == "/kinect2/skeletons"][-1]
    assert (last.people[1].positions == bags.frames(60, 2)[-1].positions_m[1].ravel()).all()
    with (tmp_path / "bag" / "bag_0.mcap").open("rb") as file:
        assert len(list(make_reader(file, validate_crcs=True).iter_messages())) == 122


def test_decompression_stops_at_its_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(unpack, "MAX_RECORD_BYTES", 2**20)
    packed = zstandard.compress(bytes(2**23))
    (tmp_path / "large.db3.zstd").write_bytes(packed)
    with pytest.raises(InputError, match="1000 times its size"):
        read_recording(tmp_path / "large.db3.zstd")
    chunk = struct.pack("<QQQII4sQ", 0, 0, 10, 0, 4, b"zstd", len(packed)) + packed
    (tmp_path / "large.mcap").write_bytes(
        mcap_file.MAGIC + struct.pack("<BQ", 6, len(chunk)) + chunk + bytes(2**14)
    )
    with pytest.raises(InputError, match="larger than the limit of 1 MiB"):
        read_recording(tmp_path / "large.mcap")


@pytest.fixture(scope="module", params=["ours", "mcap", "sqlite3", "sqlite3-message", "ros1", "ros1-lz4"])
def sample(request, tmp_path_factory):
    (file,) = Bag(make_bag(tmp_path_factory.mktemp("sample"), request.param, 6)).files
    return file.read_bytes()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 255)), max_size=20), st.floats(0.3, 2))
def test_damage_raises_only_our_own_error_and_no_loss_is_silent(tmp_path, sample, changes, share):
    content = bytearray(sample)
    for place, value in changes:
        content[16 + int(place * (len(content) - 17))] = value
    (tmp_path / "damaged.bag").write_bytes(content[: int(share * len(content))])
    try:
        recording = read_recording(tmp_path / "damaged.bag")
    except InputError:
        return
    assert recording.warnings or changes or frame_count(recording) == 6
