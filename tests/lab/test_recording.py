"""Recorder and study nodes as real processes."""

import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from sensor_msgs.msg import Image

from core_pkg import topics
from core_pkg.errors import WalkwayError
from core_pkg.messages import seconds
from core_pkg.resources import share_dir
from core_pkg.rig import load_rig
from core_pkg.ros import convert, qos
from formats_pkg.reading import read_recording
from msgs_pkg.msg import Calibration, ClockOffsets, Cue, Skeletons, Step
from msgs_pkg.srv import ListPart, ReadPart, ReleasePart, StartTrial
from recording_pkg.bags.bag import Bag
from recording_pkg.recorder import plan
from recording_pkg.recorder.client import StudyClient
from recording_pkg.study import Trial
from tests.support import bags, walkway
from tests.support.hosts import with_hosts
from tests.support.wrong_clock import WrongClock

RECORDER, STUDY = "recording_pkg.recorder.node", "recording_pkg.recorder.study_node"
FRAME = bags.frames()[2]
AHEAD_S = 5.0
JUMP_S = 7.0
RECORDER_AHEAD = f"""
from recording_pkg.recorder import node
true_s = node.RecorderNode.now_s
node.RecorderNode.now_s = lambda self: true_s(self) + {AHEAD_S}
node.main()
"""
WITNESS = """
import rclpy
from msgs_pkg.msg import Skeletons
rclpy.init()
node = rclpy.create_node("witness")
show = lambda m: print(m.header.stamp.sec + 1e-9 * m.header.stamp.nanosec, flush=True)
node.create_subscription(Skeletons, "/kinect2/skeletons", show, 200)
rclpy.spin(node)
"""


def write_rig(folder, **more):
    sensors = [{"name": "kinect1", "backend": "sim", "host": "pc-1"}]
    (folder / "rig.yaml").write_text(yaml.safe_dump({"sensors": sensors, **more}))
    return folder / "rig.yaml"


def client_of(graph):
    return StudyClient(graph.node, lambda: graph.executor.spin_once(timeout_sec=0.02), timeout_s=90)


def pause(graph, duration_s):
    end_s = time.time() + duration_s
    graph.wait(lambda: time.time() > end_s)


def send_frames(graph, ahead_s=0.0):
    """The probe plays a sensor. The list grows with the true time of every frame."""
    publisher, sent_s = graph.publisher(Skeletons, topics.skeletons("kinect1"), listeners=1), []

    def send():
        sent_s.append(time.time())
        frame = replace(FRAME, stamp_s=sent_s[-1] + ahead_s)
        publisher.publish(convert.skeletons(frame, topics.optical_frame("kinect1")))

    graph.node.create_timer(1 / 30, send)
    return sent_s


def lost_s(sent_s, trial):
    """The times of the trial's frames that its bag lacks."""
    (stream,) = read_recording(trial.folder).streams
    due_s = np.array([time_s for time_s in sent_s if trial.start_s <= time_s < trial.stop_s])
    errors_s = np.abs(due_s[:, None] - stream.frame_stamps_s)
    assert (errors_s.min(axis=0) < 1e-5).all()
    return due_s[errors_s.min(axis=1) > 1e-5]


def test_a_visit_through_the_services_and_the_command_line(graph, tmp_path):
    rig = write_rig(tmp_path)
    nodes = [graph.start(RECORDER, rig=rig), graph.start(STUDY, rig=rig)]
    nodes += [
        graph.spawn(
            [sys.executable, "-c", RECORDER_AHEAD, "--ros-args", "-p", f"rig:={rig}", "-p", "host:=pc-1"]
        )
    ]
    client, cues = client_of(graph), graph.collect(Cue, topics.CUE, qos.LATCHED)
    offsets = ClockOffsets(sensors=["kinect1"], offsets_s=[-AHEAD_S], uncertainties_s=[0.0])
    graph.publisher(ClockOffsets, topics.CLOCK_OFFSETS, qos.LATCHED, listeners=2).publish(offsets)
    graph.wait(lambda: client.faults() == ["the recorder on pc-1: it hears no frames from kinect1"])
    sent_s = send_frames(graph, AHEAD_S)
    assert client.wait_for_recorders(90) == []
    pause(graph, 0.2)

    started = client.start("../p", "<b>/../P1", "..", start_s=sent_s[-3] - 0.01, cue_delay_s=0.5)
    with pytest.raises(WalkwayError, match="is being recorded"):
        client.start("p", "s")
    assert seconds(graph.wait(lambda: cues)[0].header.stamp) == pytest.approx(started.start_s + 0.5, abs=1e-5)
    nodes[1].kill()
    nodes[1].wait()
    nodes[1] = graph.start(STUDY, rig=rig)
    restarted_s, client = time.time(), client_of(graph)
    graph.wait(
        lambda: (
            client.state
            and seconds(client.state.header.stamp) > restarted_s
            and not client.state.silent_hosts
        )
    )
    assert (client.trial().id, client.trial().state) == (started.id, "recording")
    stopper = graph.spawn([sys.executable, "-m", "walkway_pkg", "record", "--stop"])
    graph.wait(lambda: stopper.poll() is not None)
    done = client.wait_until_collected()
    trial = Trial.load(Path(done.folder))
    assert all("sent no frames" in problem for problem in trial.problems), trial.problems  # Only under load.
    assert done.folder in graph.log(stopper) and trial.folder.parents[3] == tmp_path / "study"
    assert len(lost_s(sent_s, trial)) == 0 and trial.subject == "<b>/../P1"
    assert client.decide(keep=True).decision == Trial.load(trial.folder).decision == "kept"
    graph.wait(lambda: not list((tmp_path / "spool").glob("*/*")))

    (tmp_path / "0001.mcap").write_text("private")
    assert graph.call(ReadPart, plan.service("pc-1", "read"), trial_id="../..", name="0001.mcap").error
    assert graph.call(
        ReadPart, plan.service("pc-1", "read"), trial_id=trial.id, name="../../../0001.mcap"
    ).error
    assert graph.call(ReleasePart, plan.service("pc-1", "release"), trial_id="../..").error
    assert graph.call(ListPart, plan.service("pc-1", "list")).error
    assert not graph.call(StartTrial, plan.START, project="p", subject="s", start_s=float("nan")).success

    command = graph.spawn([sys.executable, "-m", "walkway_pkg", "record", "p", "s", "--cue", "1.5"])
    graph.wait(lambda: "Ctrl-C stops it.\n1\nGo\n" in graph.log(command))
    command.send_signal(signal.SIGINT)
    graph.wait(lambda: command.poll() is not None)
    assert len(lost_s(sent_s, Trial.load(Path(graph.log(command).splitlines()[-1])))) == 0
    assert "  verdict: " in graph.log(command)
    client.start("p", "s")
    graph.interrupt(*nodes)


def test_a_recorder_killed_in_mid_walk_loses_under_a_second_and_rejoins(graph, tmp_path):
    rig = write_rig(tmp_path)
    graph.start(STUDY, rig=rig), graph.start(RECORDER, rig=rig)
    recorder, client = graph.start(RECORDER, rig=rig, host="pc-1"), client_of(graph)
    sent_s = send_frames(graph)
    assert client.wait_for_recorders(90) == []
    started = client.start("p", "s")
    graph.wait(
        lambda: (
            list((tmp_path / "spool" / "pc-1").glob("*/order.json")) and sent_s[-1] > started.start_s + 1.2
        )
    )
    recorder.kill()
    killed_s = time.time()
    recorder.wait()
    (file,) = (tmp_path / "spool" / "pc-1").glob("*/*.mcap")
    left = read_recording(file)
    assert left.streams[0].frame_stamps_s[-1] > killed_s - 1 and "never closed" in left.warnings[0]

    graph.start(RECORDER, rig=rig, host="pc-1")
    second = file.with_name("0002.mcap")
    graph.wait(
        lambda: second.exists() and any(t.name.endswith("skeletons") for t, *_ in Bag(second).messages())
    )
    back_s = time.time()
    pause(graph, 1)
    client.stop()
    done = client.wait_until_collected(started.id)
    assert (done.state, [part.state for part in done.parts]) == ("partial", ["complete", "partial"])
    assert "the part of pc-1 (kinect1) lacks" in done.problems[0]
    lost = lost_s(sent_s, Trial.load(Path(done.folder)))
    assert killed_s - 1 < lost.min() and lost.max() < back_s
    again = walkway("collect", done.folder, env=graph.env)
    assert (again.returncode, again.stdout.strip()) == (1, done.folder) and "lacks" in again.stderr


@with_hosts
def test_a_full_disk_loses_nothing_that_was_written_and_a_cut_transfer_resumes(hosts, tmp_path):
    graph, pc, rig = hosts.graph, hosts.add(), write_rig(tmp_path, recorder={"color": True})
    hosts.small_disk(spool := tmp_path / "spool" / "pc-1", 2**20)
    study, client = graph.start(STUDY, rig=rig), client_of(graph)
    graph.start(RECORDER, rig=rig), graph.start(RECORDER, prefix=pc.prefix, rig=rig, host="pc-1")
    sent_s = send_frames(graph)
    assert client.wait_for_recorders(90) == []
    command = graph.spawn([sys.executable, "-m", "walkway_pkg", "record", "p", "s"])
    graph.wait(lambda: "Recording" in graph.log(command) and client.trial())
    assert "the disk of pc-1 is nearly full: 1 MB" in graph.log(command).partition("Recording")[0]
    command.kill()
    started = client.trial()
    graph.wait(lambda: list(spool.glob("*/order.json")))
    with pytest.raises(OSError, match="No space"):
        (spool / "filler").write_bytes(bytes(2**20))
    full_s = time.time()
    graph.wait(lambda: any("No space" in recorder.problem for recorder in client.state.recorders))
    (file,) = spool.glob("*/0001.mcap")
    assert read_recording(file).streams[0].frame_stamps_s[-1] > full_s - 1

    hosts.small_disk(spool, 2**26)
    camera, rng = (
        graph.publisher(Image, topics.image("kinect1", "color"), listeners=1),
        np.random.default_rng(0),
    )
    for _ in range(80):
        noise = rng.integers(0, 256, (130, 130, 3), np.uint8)
        camera.publish(convert.image(noise, convert.header(time.time())))
        pause(graph, 0.005)
    pc.limit(4)
    client.stop()
    folder = Path(started.folder) / "parts"
    copy = folder / plan.node_name("pc-1") / "0002.mcap.partial"
    graph.wait(lambda: client.trial().parts[1].copied_bytes > 200_000)
    assert 0 < client.trial().progress < 1
    pc.cut()
    assert client.wait_until_collected().state == "partial"
    study.kill()
    assert list(spool.glob("*/*.mcap"))
    graph.start(STUDY, rig=rig)
    with copy.open("rb") as resumed:
        pc.limit(1000)
        pc.mend()
        graph.wait(lambda: all(part.collected for part in Trial.load(folder.parent).parts))
        assert len(resumed.read()) > 2e6  # The same file grew, so it was not begun again.
    graph.wait(lambda: Trial.load(folder.parent).state != "collecting")
    assert len(lost_s(sent_s, Trial.load(folder.parent))) == 0


@with_hosts
def test_a_link_cut_and_clocks_set_in_mid_walk_stop_no_fusion_and_lose_no_frame(hosts, tmp_path):
    from sim_pkg.lab import true_calibration

    layout = yaml.safe_load((share_dir("walkway_bringup") / "rigs" / "geerse.yaml").read_text())
    layout["sensors"] = [sensor | {"host": f"pc{n}"} for n, sensor in enumerate(layout["sensors"][:2], 1)]
    layout["simulation"]["walker"]["distance_m"] = 6.0
    graph, pcs, rig = hosts.graph, [hosts.add(), hosts.add()], write_rig(tmp_path, **layout)
    for module in (STUDY, RECORDER, "fusion_pkg.node", "gait_pkg.node", "calibration_pkg.host_clock.node"):
        graph.start(module, rig=rig)
    clocks = [WrongClock(tmp_path / f"clock{number}", 0.0) for number in (1, 2)]
    for number, (pc, clock) in enumerate(zip(pcs, clocks, strict=True), 1):
        graph.spawn(
            [*pc.prefix, sys.executable, "-m", "walkway_pkg", "run", rig, "--host", f"pc{number}"], clock.env
        )
    witness = graph.spawn([*pcs[1].prefix, sys.executable, "-c", WITNESS])
    calibration = true_calibration(load_rig(rig))
    frames = convert.static_transforms(calibration, 0)
    graph.publisher(type(frames), topics.TF_STATIC, qos.LATCHED).publish(frames)
    graph.publisher(Calibration, topics.CALIBRATION, qos.LATCHED).publish(
        Calibration(yaml=calibration.to_yaml())
    )
    fused, steps = graph.collect(Skeletons, topics.FUSED_SKELETONS), graph.collect(Step, topics.STEPS)
    heard, client = graph.collect(Skeletons, topics.skeletons("kinect2")), client_of(graph)
    assert client.wait_for_recorders(90) == []
    graph.wait(lambda: len(fused) > 30 and len(heard) > 30 and graph.log(witness))

    started = client.start("p", "s", cue_delay_s=0.3)
    graph.wait(lambda: time.time() > started.cue_s + 1.5)
    pcs[1].cut()
    cut_s = time.time()
    graph.wait(lambda: time.time() > started.cue_s + 2.5)
    clocks[0].set(0.25)
    clocks[1].set(-JUMP_S)
    graph.wait(lambda: time.time() > started.cue_s + 6)
    client.stop()
    graph.wait(lambda: sum(bool(m.people) for m in fused if seconds(m.header.stamp) > cut_s + 0.1) > 30)
    assert seconds(heard[-1].header.stamp) < cut_s + 0.1
    assert [part.state for part in client.wait_until_collected().parts][2] == "missing"
    assert "the part of pc2 (kinect2) is missing" in walkway("analyze", started.folder, "--json").stdout

    pcs[1].mend()
    graph.wait(lambda: client.trial().parts[2].state != "missing" and client.trial().state != "collecting")
    trial, recording = Trial.load(Path(started.folder)), read_recording(started.folder)
    true_s = np.array(graph.log(witness).split()[:-1], float)
    true_s[np.argmin(np.diff(true_s)) + 1 :] += JUMP_S
    true_s = true_s[(true_s > trial.start_s + 0.01) & (true_s < trial.stop_s - 0.01)]
    assert len(true_s) > 100
    assert np.abs(true_s[:, None] - recording.streams[1].frame_stamps_s).min(axis=1).max() < 0.01
    assert [finding.code for finding in recording.findings].count("host_clock_set") == 2
    assert not any("dropped" in warning for warning in recording.warnings)
    assert np.diff(recording.streams[0].frame_stamps_s).max() < 0.2  # No trace of its step of 0.25 s.
    assert recording.calibration.sensors == calibration.sensors and recording.cue and steps
    assert {topics.FUSED_SKELETONS, topics.STEPS, topics.DIAGNOSTICS} < set(recording.understood["topics"])
