"""A lab that `walkway run` keeps, put through what goes wrong on a real day."""

import json
import os
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

from core_pkg import topics
from core_pkg.rig import find_rig
from recording_pkg.reading import read_recording
from recording_pkg.study import Study
from sim_pkg.lab import true_calibration
from tests.support import ROOT, walkway

pytest.importorskip("rclpy")
pytest.importorskip("psutil")
import psutil

from core_pkg.messages import seconds
from msgs_pkg.msg import Skeletons, Verdict
from recording_pkg.recorder.client import StudyClient
from recording_pkg.recorder.remote import SILENT_S
from walkway_pkg.lab.rig_warnings import warn_of_rig_faults

WALKWAY = [sys.executable, "-m", "walkway_pkg"]
(BAG,) = (ROOT / "tests" / "release" / "0.1.0" / "stored").glob("study/*/*/*/trial-001")


class Lab:
    def __init__(self, graph):
        rig = yaml.safe_load(find_rig("single").read_text())
        rig["sensors"].append(rig["sensors"][0] | {"name": "kinect2"})
        (graph.folder / "rig.yaml").write_text(yaml.safe_dump(rig))
        true_calibration(str(graph.folder / "rig.yaml")).save(graph.folder / "calibration.yaml")
        self.graph, self.study = graph, Study(graph.folder / "study")
        self.fused = graph.collect(Skeletons, topics.FUSED_SKELETONS)
        self.client = StudyClient(graph.node, graph.spin, timeout_s=90)

    def start(self):
        started_s = time.time()
        self.run = self.graph.spawn([*WALKWAY, "run", "rig.yaml"])
        self.graph.wait(lambda: self.client.state and seconds(self.client.state.header.stamp) > started_s)
        assert self.client.wait_for_recorders(90) == []
        self.graph.wait(lambda: self.graph.node.count_publishers(topics.VERDICT), "the gait node")

    def node(self, word):
        (found,) = (child for child in psutil.Process(self.run.pid).children() if word in child.cmdline())
        return found

    def record(self, *options):
        command = self.graph.spawn([*WALKWAY, "record", "p", "s", *options])
        self.graph.wait(lambda: "Recording trial" in self.graph.log(command), "the trial")
        return command, self.study.trials()[-1]

    def wait_until(self, time_s):
        self.graph.wait(lambda: self.fused and seconds(self.fused[-1].header.stamp) > time_s, "fused frames")


def test_faults_in_mid_trial(graph):
    lab = Lab(graph)
    lab.start()
    a_recorder_is_killed_and_a_driver_held_up(lab, graph)
    a_bag_is_played_into_the_lab(graph)
    the_lab_is_stopped(lab, graph)
    lab.start()
    graph.wait(lambda: lab.study.trials()[-1].bag.is_dir(), "the stopped trial to be collected")
    the_lab_is_killed(lab)


def a_recorder_is_killed_and_a_driver_held_up(lab, graph):
    verdicts, sent = graph.collect(Verdict, topics.VERDICT), graph.collect(Skeletons, "/kinect1/skeletons")
    graph.wait(lambda: sent)
    command, trial = lab.record("--cue", "0.3")
    lab.wait_until(trial.start_s + 2)
    lab.node("recording_pkg.recorder.node").kill()
    killed_s = time.time()
    lab.wait_until(trial.start_s + 3)
    driver = lab.node('sensor:="kinect2"')
    driver.suspend()
    lab.wait_until(time.time() + 0.2)
    driver.resume()
    # A recorder that is still away at the stop is collected later, which other tests cover.
    lab.wait_until(killed_s + SILENT_S + 0.5)
    graph.wait(lambda: lab.client.state.header.stamp.sec > killed_s + SILENT_S and not lab.client.faults())
    stop_s = lab.client.stop().stop_s
    graph.wait(lambda: command.poll() is not None, "the end of the trial")
    assert "  verdict: " in graph.log(command)

    recorded_s = read_recording(trial.folder).streams[0].frame_stamps_s
    sent_s = np.array([seconds(message.header.stamp) for message in sent])
    np.testing.assert_allclose(
        recorded_s, sent_s[(sent_s >= trial.start_s) & (sent_s < stop_s)], rtol=0, atol=1e-4
    )
    findings = graph.wait(lambda: verdicts, "the live verdict")[0].findings
    assert ("live_provisional", "kinect2") in [(finding.code, finding.sensor) for finding in findings]


def a_bag_is_played_into_the_lab(graph):
    player = graph.spawn([*WALKWAY, "play", BAG])
    graph.wait(lambda: player.poll() is not None, "the refusal")
    assert player.returncode == 1 and "live sensors are running (kinect" in graph.log(player)


def the_lab_is_stopped(lab, graph):
    command, trial = lab.record("--duration", "600")
    lab.wait_until(trial.start_s + 1)
    graph.interrupt(lab.run)
    graph.wait(lambda: command.poll() is not None, "the command to give up")
    said = graph.log(command)
    assert command.returncode == 1 and "the lab stopped answering" in said and "Traceback" not in said
    assert f"kinect1: {len(read_recording(trial.folder).streams[0].frame_stamps_s)} frames over" in said
    assert Path(said.splitlines()[-1]) == trial.folder


def the_lab_is_killed(lab):
    trial = lab.client.start("p", "s")
    lab.wait_until(trial.start_s + 2)
    run = psutil.Process(lab.run.pid)
    for process in (run, *run.children()):
        process.send_signal(signal.SIGKILL)
    done = walkway("analyze", trial.folder, "--json")
    result = json.loads(done.stdout)
    assert done.returncode == 0 and "never_collected" in [finding["code"] for finding in result["findings"]]
    assert len(result["people"]) == 1


@pytest.mark.parametrize(
    "verb", [("record", "p", "s"), ("play", BAG), ("doctor", "single")], ids=lambda v: v[0]
)
def test_a_middleware_that_hangs_at_its_start_ends_the_command_with_a_message(graph, verb):
    """Fast DDS reads its profiles as it starts, and waits for ever on a pipe that nobody writes to."""
    os.mkfifo(pipe := graph.folder / "profiles.xml")
    hanging = {"FASTDDS_DEFAULT_PROFILES_FILE": str(pipe), "FASTRTPS_DEFAULT_PROFILES_FILE": str(pipe)}
    done = walkway(*verb, env=graph.env | hanging | {"WALKWAY_DDS_START_S": "0.5"}, timeout_s=90)
    assert (
        done.returncode == 1 and "error: the ROS middleware (DDS) did not start within 0.5 s" in done.stderr
    )


def test_the_terminal_is_told_of_a_lab_without_a_calibration(graph, capsys):
    graph.start("calibration_pkg.node", rig="geerse", folder=graph.folder)
    warn_of_rig_faults(graph.node)
    graph.wait(lambda: "warning: the lab is not calibrated" in capsys.readouterr().err, "the warning")
