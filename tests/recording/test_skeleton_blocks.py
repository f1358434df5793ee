"""Skeleton messages are taken apart in blocks, so a malformed one must not disturb its neighbours."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_pkg.skeletons import Stream
from recording_pkg.bags.skeletons import SkeletonTopic
from recording_pkg.bags.stamps import HostClocks
from tests.support import bags

FRAMES = bags.frames(12)


def read(messages):
    gathered = SkeletonTopic()
    for message in messages:
        gathered.add(*message)
    return gathered.stream("kinect1", HostClocks())


def assert_holds(stream, frames):
    expected = Stream.of_frames("kinect1", frames)
    np.testing.assert_allclose(stream.frame_stamps_s, expected.frame_stamps_s, rtol=0, atol=1e-6)
    for name in ("body_ids", "positions_m", "states"):
        np.testing.assert_array_equal(getattr(stream, name), getattr(expected, name))


@given(st.dictionaries(st.integers(0, len(FRAMES) - 1), st.floats(0, 0.99), max_size=len(FRAMES) - 1))
def test_messages_that_are_cut_short_are_dropped_and_counted(cuts):
    messages = [bags.skeleton_message(frame) for frame in FRAMES]
    for index, share in cuts.items():
        topic, time_s, data = messages[index]
        messages[index] = topic, time_s, data[: int(share * len(data))]
    stream, dropped = read(messages)
    assert dropped == len(cuts)
    assert_holds(stream, [frame for index, frame in enumerate(FRAMES) if index not in cuts])


def test_a_long_topic_is_whole_across_its_blocks():
    frames = bags.frames(2100)
    stream, dropped = read(map(bags.skeleton_message, frames))
    assert dropped == 0
    assert_holds(stream, frames)
