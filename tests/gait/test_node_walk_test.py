import json
import time
from pathlib import Path

import numpy as np
import pytest

from core_pkg import joints, topics
from core_pkg.skeletons import Frame
from sim_pkg.walker import Walk, walk


def test_the_node_times_a_cued_walk(graph):
    from core_pkg.ros import convert
    from msgs_pkg.msg import Cue, ProtocolResult, Skeletons

    node = graph.start("gait_pkg.node", rig=Path(__file__).parents[2] / "launch/rigs/single.yaml")
    results = graph.collect(ProtocolResult, topics.PROTOCOL)
    cues = graph.publisher(Cue, topics.CUE, listeners=1)
    frames = graph.publisher(Skeletons, topics.FUSED_SKELETONS, listeners=1)
    graph.wait(lambda: graph.node.count_publishers(topics.PROTOCOL))
    cues.publish(Cue(header=convert.header(100.0), protocol="10mwt", settings_json='{"distance_m": 4}'))
    motion = walk(Walk(distance_m=6))
    times_s = np.arange(-30, len(motion.times())) / 30
    positions_m = motion.positions(np.maximum(times_s, 0))
    for time_s, body_m in zip(times_s, positions_m, strict=True):
        frame = Frame(100 + time_s, np.array([1]), body_m[None], np.full((1, joints.COUNT), 2, np.uint8))
        frames.publish(convert.skeletons(frame, topics.WORLD_FRAME))
        time.sleep(1 / 30)  # As a sensor would: the queue holds only two seconds.
    result = json.loads(graph.wait(lambda: results)[0].result_json)
    leading_m = positions_m[:, [joints.ANKLE_LEFT, joints.ANKLE_RIGHT], 0].max(axis=1)
    assert result["time_s"] == pytest.approx(times_s[np.argmax(leading_m > leading_m[0] + 4)], abs=0.07)
    graph.interrupt(node)
