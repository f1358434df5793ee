import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from core_pkg import topics
from core_pkg.errors import WalkwayError
from core_pkg.messages import seconds
from recording_pkg.bags import codec
from recording_pkg.bags.exporter import BagExporter
from recording_pkg.bags.mixing import why_it_would_mix
from recording_pkg.bags.playlist import Playlist
from tests.support import ROOT, bags, walkway
from tests.support.bags import START_S

(RECORDED,) = (ROOT / "tests" / "release" / "0.1.0" / "stored").glob("study/*/*/*/trial-001")


@pytest.fixture
def bag(tmp_path):
    """Written topic by topic, as scripts do."""
    messages = [bags.skeleton_message(f, name) for name in ("kinect1", "walkway") for f in bags.frames()]
    messages += [bags.offsets_message(START_S + t, kinect1=t) for t in (0.1, 0.5, 1.5)]
    messages += [bags.stamped_message(topics.EVENTS, codec.EVENT, START_S, person_id=1, side="", kind="")]
    return bags.write_bag(tmp_path / "bag", messages)


def names(playlist):
    return {topic.name for topic, *_ in playlist.messages()}


def test_results_are_left_out_unless_asked_for(bag):
    assert names(Playlist(bag)) == {"/kinect1/skeletons", topics.CLOCK_OFFSETS}
    assert names(Playlist(bag, ["walkway/skeletons"])) == {topics.FUSED_SKELETONS}
    assert len(names(Playlist(bag, ["all"]))) == 4
    with pytest.raises(WalkwayError, match="did you mean `/kinect1/skeletons`"):
        Playlist(bag, ["/kinect/skeletons"])


def test_a_late_start_repeats_the_state_in_force_and_plays_in_order(bag):
    (topic, _, data), *rest = Playlist(bag, start_s=0.99).messages()
    assert codec.decode(topic, data).offsets_s[0] == 0.5
    assert len(rest) == 31 and all(a[1] <= b[1] for a, b in pairwise(rest))
    with pytest.raises(WalkwayError, match=r"past the bag's end at 2\.0 s"):
        Playlist(bag, start_s=3)


@pytest.mark.parametrize(
    ("asked", "others", "cause"),
    [
        ([], {"/walkway/skeletons": ["fusion"], topics.STEPS: ["gait"]}, None),
        ([], {"/another/skeletons": ["another_driver"]}, "live sensors are running (another_driver)"),
        ([], {"/left/skeletons": ["player"]}, "live sensors are running (player)"),
        ([], {"/another/skeletons": ["player"]}, None),
        (["all"], {"/walkway/markers": ["viewer"]}, None),
        (["all"], {"/walkway/skeletons": ["fusion"]}, "(fusion) compute /walkway/skeletons anew"),
        (["all"], {topics.STEPS: ["gait"]}, "(gait) compute /walkway/gait/steps anew"),
        (["/walkway/skeletons"], {"/walkway/skeletons": ["fusion"], topics.STEPS: ["gait"]}, None),
    ],
)
def test_only_a_replay_that_would_mix_with_running_nodes_is_refused(asked, others, cause):
    found = why_it_would_mix(Playlist(RECORDED / "bag", asked).topics, others)
    assert found is None if cause is None else cause in found


@pytest.fixture
def walk(tmp_path):
    from sim_pkg.lab import simulate

    lab = simulate("single")
    streams = tuple(stream.shifted(START_S) for stream in lab.recording.streams)
    BagExporter().write(
        replace(lab.recording, streams=streams, calibration=lab.calibration), tmp_path / "walk"
    )
    return tmp_path / "walk"


def test_a_listener_that_joins_a_replay_from_mid_bag_gets_the_poses(graph, walk):
    from msgs_pkg.msg import Skeletons

    frames = graph.collect(Skeletons, topics.skeletons("kinect1"))
    player = graph.start("recording_pkg.player", bag=walk, start=2, loop=True, wait=True)
    graph.wait(lambda: frames)
    first_s = Playlist(walk).start_ns * 1e-9
    assert seconds(frames[0].header.stamp) == pytest.approx(first_s + 2, abs=0.04)
    fused = graph.collect(Skeletons, topics.FUSED_SKELETONS)
    graph.start("fusion_pkg.node", rig="single")
    seen = graph.wait(lambda: [message for message in fused if message.people])
    assert 0.7 < seen[0].people[0].positions[2] < 1.2  # The pelvis's height, so in the world frame.
    graph.interrupt(player)


def test_a_loop_turns_the_clock_back_and_both_passes_give_the_same_steps(graph, walk):
    from rosgraph_msgs.msg import Clock

    from msgs_pkg.msg import Step

    clock, steps = graph.collect(Clock, topics.CLOCK), graph.collect(Step, topics.STEPS)
    for module in ("fusion_pkg.node", "gait_pkg.node"):
        graph.start(module, rig="single", use_sim_time=True)
    graph.wait(lambda: graph.node.count_publishers(topics.STEPS))
    # The player can refuse only once it has discovered the nodes, which takes a while on a busy machine.
    everything = ["--topics", "all", "--wait-for", f"{topics.FUSED_SKELETONS},{topics.skeletons('kinect1')}"]
    mixing = graph.spawn([sys.executable, "-m", "walkway_pkg", "play", RECORDED, *everything])
    graph.wait(lambda: mixing.poll() is not None)
    assert mixing.returncode == 1 and "the recorded messages would mix" in graph.log(mixing)
    assert not steps and not clock
    options = ["--rate", 2, "--passes", 2, "--wait", "--wait-for", topics.FUSED_SKELETONS]
    player = graph.spawn([sys.executable, "-m", "walkway_pkg", "play", walk, *options])
    graph.wait(lambda: player.poll() is not None)
    assert player.returncode == 0, graph.log(player)
    assert (np.diff([seconds(tick.clock) for tick in clock]) < 0).sum() == 1

    def passes():
        used = np.array([(seconds(s.header.stamp), s.length_m) for s in steps if s.used]).reshape(-1, 2)
        return np.split(used, np.flatnonzero(np.diff(used[:, 0]) < 0) + 1)

    graph.wait(lambda: len(passes()) == 2 and len(passes()[0]) == len(passes()[1]))
    assert len(passes()[0]) >= 2
    np.testing.assert_allclose(*passes(), rtol=0, atol=0.005)


def test_rosbag2s_own_bags_play(graph, data):
    from std_msgs.msg import String

    heard = graph.collect(String, "/topic")
    graph.spawn(
        [sys.executable, "-m", "walkway_pkg", "play", data / "bags/mcap/talker", "--rate", 20, "--wait"]
    )
    graph.wait(lambda: len(heard) == 10)
    refusal = walkway("play", data / "bags/empty_bag", env=graph.env)
    assert refusal.returncode == 1 and "nothing to play" in refusal.stderr
