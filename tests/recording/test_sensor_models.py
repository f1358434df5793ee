"""A sensor's model in bags and replays."""

import math
from copy import copy
from dataclasses import replace

import pytest

from core_pkg import topics
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import AZURE_KINECT, KINECT_V2
from formats_pkg.describe import describe
from formats_pkg.reading import read_recording
from recording_pkg.bags import codec, encoding
from recording_pkg.bags.exporter import BagExporter
from recording_pkg.bags.model import Topic
from recording_pkg.bags.playlist import Playlist
from recording_pkg.replay import ReplayBackend
from tests.support import bags
from tests.support.table_walks import indexed_text, made_up_walk

TOPIC = Topic(topics.sensor_model("kinect1"), codec.SENSOR_MODEL)
WIDE = AZURE_KINECT["wfov_2x2binned"]


def bag_with(folder, *models):
    """As a script writes it, which does not mark the topic as latched."""
    messages = [(TOPIC, bags.START_S, data) for data in models]
    return bags.write_bag(folder / "bag", [*messages, *map(bags.skeleton_message, bags.frames())])


def replayed(path):
    sensor = Sensor("kinect1", "replay", settings={"path": path})
    backend = ReplayBackend(sensor, Rig((sensor,)))
    backend.open()
    return backend


def test_each_sensor_keeps_its_own_model_through_a_conversion(tmp_path):
    recording = bags.recording()
    first, second = recording.streams
    streams = replace(first, sensor="Left side", model=WIDE), replace(second, model=KINECT_V2)
    BagExporter().write(replace(recording, streams=streams), tmp_path / "bag")
    read = read_recording(tmp_path / "bag")
    assert {stream.sensor: stream.model for stream in read.streams} == {
        "Left side": WIDE,
        "kinect2": KINECT_V2,
    }
    assert describe(read)["sensors"]["Left side"]["model"] == "Azure Kinect, wide and binned"


def test_a_table_has_no_camera_even_as_a_bag_or_a_replay(tmp_path):
    (table := tmp_path / "walk.csv").write_text(indexed_text(*made_up_walk()))
    BagExporter().write(read_recording(table), tmp_path / "bag")
    for path in (table, tmp_path / "bag"):
        assert read_recording(path).streams[0].model is None
        assert replayed(path).sensor_model is None


def test_the_last_model_counts_and_a_late_start_repeats_it(tmp_path):
    bag = bag_with(tmp_path, encoding.sensor_model(KINECT_V2), encoding.sensor_model(WIDE))
    assert read_recording(bag).streams[0].model == replayed(bag).sensor_model == WIDE
    topic, _, data = next(Playlist(bag, start_s=1).messages())
    assert (topic.name, data) == (TOPIC.name, encoding.sensor_model(WIDE))


@pytest.mark.parametrize(
    "damage", [{"noise_m": 0.0}, {"rate_hz": math.nan}, {"range_m": (4.0, 1.0)}, {"noise_range_m": math.inf}]
)
def test_an_impossible_model_is_dropped_and_named(tmp_path, damage):
    vars(damaged := copy(WIDE)).update(damage)  # Its constructor would refuse.
    data = encoding.sensor_model(damaged)
    recording = read_recording(bag_with(tmp_path, data, data[:20]))
    assert recording.streams[0].model == KINECT_V2
    assert recording.warnings[0].startswith("/kinect1/sensor_model: dropped 2 malformed messages")
