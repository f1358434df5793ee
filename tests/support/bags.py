"""Small recordings and bags for tests."""

import numpy as np

from core_pkg import skeleton_bytes
from core_pkg.calibration import Calibration, Placement
from core_pkg.recording import Recording
from core_pkg.skeletons import Frame, Stream
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.bags.writer import BagWriter

START_S = 1.7e9
CALIBRATION = Calibration(
    {"kinect1": Placement((1, 2, 0.75), (0.5, -0.5, 0.5, -0.5)), "kinect2": Placement((3, -1, 0.8))}
)


def frames(count=60, seed=0, start_s=START_S):
    """Nobody, one person and two people in turn."""
    rng, made = np.random.default_rng(seed), []
    for index in range(count):
        people = index % 3
        positions_m = rng.uniform(-2, 4, (people, 25, 3)).astype(np.float32)
        states = rng.integers(1, 3, (people, 25), np.uint8)
        floor = np.array([0, -1, 0, 0.75])
        made.append(Frame(start_s + index / 30, np.arange(people) + 7, positions_m, states, floor))
    return made


def recording(count=60, **more):
    streams = tuple(Stream.of_frames(f"kinect{n}", frames(count, n)) for n in (1, 2))
    return Recording("made", streams, calibration=CALIBRATION, **more)


def skeleton_message(frame, sensor="kinect1", arrival_s=None, frame_id=None):
    data = skeleton_bytes.encode(frame, frame_id or f"{sensor}_depth_optical_frame")
    return Topic(f"/{sensor}/skeletons", codec.SKELETONS), arrival_s or frame.stamp_s, data


def stamped_message(name, kind, time_s, latched=False, /, **fields):
    data = codec.encode(kind, header=codec.header(time_s, "walkway"), **fields)
    return Topic(name, kind, latched), time_s, data


def offsets_message(time_s, **offsets_s):
    values = np.array(list(offsets_s.values()), float)
    fields = {"sensors": list(offsets_s), "offsets_s": values, "uncertainties_s": np.zeros(len(values))}
    return stamped_message("/walkway/clock_offsets", codec.CLOCK_OFFSETS, time_s, True, **fields)


def write_bag(folder, messages, flush_every=10):
    with BagWriter(folder) as writer:
        for index, (topic, time_s, data) in enumerate(messages, 1):
            writer.write(topic, round(time_s * 1e9), data)
            if index % flush_every == 0:
                writer.flush()
    return folder
