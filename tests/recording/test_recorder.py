"""Recorders keep every frame of a trial, whatever happens to their clocks, processes and disks."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from core_pkg.errors import WalkwayError
from formats_pkg.reading import read_recording
from recording_pkg.recorder import spool
from recording_pkg.recorder.recorder import Recorder
from recording_pkg.study import Trial
from tests.support import bags
from tests.support.recorders import assert_every_frame, refusing_disk


def test_every_part_covers_the_same_interval_whatever_its_clock(lab):
    lab.calibrate(newer := replace(bags.CALIBRATION, sensors={"kinect1": bags.Placement((9, 9, 9))}))
    lab.run(3)
    lab.start(start_s=lab.now_s - 2, cue=True, cue_delay_s=2.5)
    lab.run(2)
    lab.stop(lab.now_s - 1)
    trial = lab.collect()
    recording = assert_every_frame(trial, 3)
    assert recording.calibration == newer and recording.cue.stamp_s == trial.start_s + 2.5
    assert Trial.load(trial.folder) == trial and spool.checksum(trial.bag / "bag_0.mcap") == trial.bag_sha256
    assert not any(host.files() for host in lab.hosts.values())
    assert sorted(path.name for path in trial.folder.iterdir()) == ["bag", "trial.json"]


def test_a_start_and_a_stop_in_the_future_are_kept_to(lab):
    lab.start(start_s=lab.now_s + 4)
    lab.desk.stop("", lab.now_s + 6, lab.now_s)
    lab.run(5)
    assert lab.collect().state == "recording"
    lab.run(2)
    assert_every_frame(lab.collect(), 2)


def test_a_host_that_hears_of_a_trial_long_after_its_end_still_has_it(lab):
    lab.hosts["pc2"].linked = False
    lab.run(1)
    lab.start()
    lab.run(8)
    lab.stop()
    trial = lab.collect()
    assert (trial.state, [part.state for part in trial.parts]) == (
        "partial",
        ["complete", "missing", "complete"],
    )
    for path in (trial.folder, trial.bag):
        assert read_recording(path).warnings == ("the part of pc2 (kinect2) is missing: not collected yet",)
    lab.run(20)
    lab.hosts["pc2"].linked = True
    lab.restart_desk()
    lab.run(1)
    assert_every_frame(lab.collect(), 8)


def test_a_start_before_the_memory_is_shown_as_partial(lab):
    lab.start(start_s=lab.now_s - 4)
    lab.run(1)
    lab.stop()
    assert "the part of pc2 (kinect2) lacks 0.0 to 1.5 s" in " ".join(lab.collect().problems)


def test_a_killed_recorder_goes_on_by_itself_and_the_gap_is_shown(lab):
    host, trial = lab.hosts["pc2"], lab.start()
    lab.run(2.1)
    host.recorder, host.linked = None, False
    lab.run(1.9)
    host.recorder = Recorder(host.spool, lab.now_s - host.offset_s)
    lab.run(2)
    host.linked = True
    lab.stop()
    (problem,) = lab.collect().problems
    assert problem.startswith("the part of pc2 (kinect2) lacks 2.0 to 4.0 s")
    times_s = read_recording(trial.folder).streams[1].frame_stamps_s - trial.start_s
    assert np.diff(times_s).max() < 2.1 and len(times_s) >= 120


@pytest.mark.parametrize("dead_s", [0.3, 5])
def test_a_killed_recorder_gets_what_it_missed_from_the_driver(lab, dead_s):
    host = lab.hosts["pc2"]
    lab.start()
    lab.run(2.1)
    host.recorder = None
    lab.run(dead_s)
    host.recorder = Recorder(host.spool, lab.now_s - host.offset_s, [host.sent[0][0]])
    lab.run(0.5)  # Live frames overtake the kept ones.
    for topic, _, data in host.sent[-240:]:
        host.recorder.hear_kept(topic, data, lab.now_s - host.offset_s)
    lab.run(1)
    assert not host.recorder.catching_up
    lab.stop()
    assert_every_frame(lab.collect(), 3.6 + dead_s)


@pytest.mark.parametrize(
    ("name", "by_s", "linked"),
    [
        ("pc2", 0.04, True),
        ("pc2", -0.3, False),
        ("pc3", 3600, False),
        ("pc3", -3600, True),
        ("control", 2, True),
        ("control", -30, True),
    ],
)
def test_a_clock_that_is_set_in_mid_walk_moves_no_frame(lab, name, by_s, linked):
    lab.start()
    lab.run(1)
    lab.hosts[name].linked = linked
    for _ in range(2):
        lab.set_clock(name, by_s)
        lab.tell(bags.offsets_message(lab.now_s, **lab.measured_s))  # The clock node does not know yet.
        lab.run(0.3)
        lab.measure()
        lab.run(0.7)
    lab.hosts[name].linked = True
    lab.measure()
    lab.run(1)
    lab.stop()
    assert_every_frame(lab.collect(), 4, ["host_clock_set"] * 2)


def test_a_clock_that_was_set_before_the_trial_while_its_link_was_cut_is_corrected(lab):
    lab.hosts["pc2"].linked = False
    lab.set_clock("pc2", 7)
    lab.run(4)
    lab.measure()
    lab.start()
    lab.run(2)
    lab.stop()
    lab.hosts["pc2"].linked = True
    lab.run(1)
    assert_every_frame(lab.collect(), 2)


def test_a_frame_that_was_under_way_when_the_clock_was_set_keeps_its_time(lab):
    host = lab.hosts["pc2"]
    lab.start()
    lab.run(1)
    lab.set_clock("pc2", -2)
    host.lead_s = 0
    lab.run(2 / 30)
    host.lead_s = -2
    lab.run(28 / 30)
    lab.stop()
    assert_every_frame(lab.collect(), 2, ["host_clock_set"])


def test_a_trial_whose_lab_was_killed_is_read_from_the_parts_on_this_pc(lab):
    trial = lab.start()
    with pytest.raises(WalkwayError, match="none of its parts is in"):
        read_recording(trial.folder)
    lab.run(3)
    shutil.rmtree(lab.hosts["pc3"].spool.root)  # It is another PC.
    before = sorted(lab.folder.rglob("*"))
    recording = read_recording(trial.folder)
    assert [finding.code for finding in recording.findings] == ["never_collected", "recording_incomplete"]
    assert "pc3 (kinect3) is missing" in recording.warnings[1]
    assert recording.calibration == bags.CALIBRATION and len(recording.streams) == 2
    for stream in recording.streams:
        np.testing.assert_allclose(
            stream.frame_stamps_s - trial.start_s, (np.arange(89) + 0.5) / 30, atol=1e-5
        )
    assert sorted(lab.folder.rglob("*")) == before


def test_a_lab_that_is_ended_ends_its_trial(lab):
    lab.start()
    lab.run(1)
    lab.desk.stop_all(lab.now_s)
    lab.run(1)
    lab.restart_desk()
    assert_every_frame(lab.collect(), 1)


def test_a_sensor_that_fell_silent_is_named(lab):
    lab.start()
    lab.run(2)
    lab.hosts["pc3"].sensor = ""
    lab.run(2)
    lab.stop()
    assert lab.collect().problems == ("kinect3 sent no frames in 2.0 to 4.0 s",)


def test_a_disk_that_refuses_for_a_while_loses_nothing(lab):
    lab.start()
    lab.run(2)
    with refusing_disk():
        lab.run(4)
        lab.stop(lab.now_s + 4)
    assert "cannot write" in lab.hosts["pc2"].recorder.problem
    lab.run(2)
    assert_every_frame(lab.collect(), 10)
