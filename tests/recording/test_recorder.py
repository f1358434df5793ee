"""Recorders and the control PC's desk on a made-up clock, with real files and no network."""

import shutil
import time
from contextlib import contextmanager
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from core_pkg import topics
from core_pkg.errors import ConfigError, WalkwayError
from core_pkg.rig import Recorder as RecorderSettings
from core_pkg.rig import Rig, Sensor
from formats_pkg.reading import read_recording
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.recorder import plan, spool
from recording_pkg.recorder.desk import Desk
from recording_pkg.recorder.recorder import Recorder
from recording_pkg.recorder.spool import Segment, Spool
from recording_pkg.recorder.transfer import TransferError, fetch
from recording_pkg.study import Study, Trial
from tests.support import bags
from tests.support.bags import START_S

FRAME = bags.frames()[1]
TRIAL_ID = "0123456789abcdef"


class Host:
    """A PC with one sensor, and the control PC's link to it."""

    def __init__(self, folder, sensor, offset_s):
        self.sensor, self.offset_s, self.linked = sensor, offset_s, True
        self.spool, self.reads, self.reads_left, self.garble = Spool(folder), [], 10**9, False
        self.recorder = Recorder(self.spool, START_S - offset_s)
        self.lead_s, self.sent = 0.0, []  # By how much its clock has been set, and its driver's frames.

    def hear(self, message, now_s):
        if self.recorder:
            self.recorder.hear(message[0], message[2], now_s - self.offset_s)

    def listing(self, order):
        self.recorder.accept(order, self.offset_s)
        while (segments := self.spool.listing(order.trial_id)) is None:
            time.sleep(0.001)
        return segments

    def read(self, trial_id, name, offset):
        self.reads_left -= 1
        if self.reads_left < 0:
            raise TransferError("it does not answer")
        self.reads.append(offset)
        return self.spool.read(trial_id, name, offset)[:: -1 if self.garble else 1]

    def release(self, trial_id, copies):
        self.spool.release(trial_id, copies).result()

    def files(self):
        return list(self.spool.root.glob("*/*.mcap"))


class Lab:
    def __init__(self, folder):
        offsets_s = {"control": 0.0, "pc2": -5.0, "pc3": 0.5}
        self.hosts = {h: Host(folder / h, f"kinect{n}", offsets_s[h]) for n, h in enumerate(offsets_s, 1)}
        self.folder, self.study, self.count = folder, Study(folder / "study"), 0
        self.restart_desk()
        self.measured_s = {}
        self.measure()
        self.calibrate(bags.CALIBRATION)

    @property
    def now_s(self):
        return START_S + self.count / 30

    def restart_desk(self):
        self.desk = Desk(self.study, {name: (host.sensor,) for name, host in self.hosts.items()}, self.folder)

    def tell(self, message):
        for host in self.hosts.values():
            if host.linked:
                host.hear(message, self.now_s)

    def measure(self):
        """As the clock node does. A host that is cut off keeps its last offset."""
        control = self.hosts["control"]
        self.measured_s |= {
            host.sensor: host.offset_s - host.lead_s + control.lead_s
            for host in self.hosts.values()
            if host.linked
        }
        self.tell(bags.offsets_message(self.now_s + control.lead_s, **self.measured_s))

    def set_clock(self, name, by_s):
        host = self.hosts[name]
        _, _, data = bags.offsets_message(0, before=-host.lead_s, after=-host.lead_s - by_s)
        host.hear((plan.CLOCK_SET, 0, data), self.now_s)
        host.lead_s += by_s

    def calibrate(self, calibration):
        text = calibration.to_yaml()
        self.tell(bags.stamped_message(topics.CALIBRATION, codec.CALIBRATION, self.now_s, True, yaml=text))

    def run(self, duration_s):
        for _ in range(round(30 * duration_s)):
            self.count += 1
            for host in self.hosts.values():
                self._step(host)

    def _step(self, host):
        own_s = self.now_s - host.offset_s
        if host.sensor:
            frame = replace(FRAME, stamp_s=own_s + host.lead_s - 0.05)
            host.sent.append(bags.skeleton_message(frame, host.sensor))
            host.hear(host.sent[-1], self.now_s)
        if host.recorder and self.count % 6 == 0:
            if host.linked:
                host.recorder.obey(self.desk.orders(), host.offset_s, own_s)
            host.recorder.hear(plan.HEARTBEAT, b"", own_s)
            host.recorder.tick(own_s)

    def start(self, **fields):
        asked = {"project": "p", "subject": "s", "visit": "v", "protocol": "", "settings_json": ""}
        asked |= {"start_s": 0.0, "cue": False, "cue_delay_s": 0.0}
        return self.desk.start(SimpleNamespace(**asked | fields), self.now_s)

    def stop(self, stop_s=0.0):
        self.desk.stop("", stop_s, self.now_s)
        self.run(3.4)

    def collect(self, again=False):
        if again:
            self.desk.collect_again("")
        remotes = {name: host for name, host in self.hosts.items() if host.linked}
        self.desk.tick(self.now_s, remotes)
        while self.desk.collection:
            time.sleep(0.002)
            self.desk.tick(self.now_s, remotes)
        return list(self.desk.trials.values())[-1]


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    lab.run(5)
    yield lab
    lab.desk.close()


@contextmanager
def refusing_disk():
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def assert_every_frame(trial, length_s, codes=()):
    recording = read_recording(trial.folder)
    assert (trial.state, len(recording.streams)) == ("complete", 3)
    assert [finding.code for finding in recording.findings] == list(codes), recording.warnings
    expected_s = (np.arange(round(30 * length_s)) + 0.5) / 30
    for stream in recording.streams:
        np.testing.assert_allclose(stream.frame_stamps_s - trial.start_s, expected_s, atol=1e-5)
    return recording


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


def test_an_interrupted_transfer_resumes_and_nothing_is_deleted_before(lab, monkeypatch):
    monkeypatch.setattr(spool, "BLOCK_BYTES", 1000)
    host = lab.hosts["pc2"]
    lab.start()
    lab.run(3)
    lab.stop()
    host.reads_left = 4
    assert "cannot collect from pc2" in lab.collect().error and host.files()
    host.reads_left, host.reads = 10**9, []
    assert_every_frame(lab.collect(again=True), 3)
    assert host.reads[0] == 4000 and not host.files()


def test_a_copy_with_a_wrong_checksum_is_refused_and_the_original_kept(lab):
    host = lab.hosts["pc2"]
    trial = lab.start()
    lab.run(1)
    lab.stop()
    host.garble = True
    assert "wrong checksum" in lab.collect().error
    host.release(trial.id, {"0001.mcap": "0" * 64})
    assert host.files()
    host.garble = False
    assert_every_frame(lab.collect(again=True), 1)


def test_trials_in_quick_succession_share_their_edges(lab):
    first = lab.start()
    lab.run(1)
    lab.desk.stop("", 0, lab.now_s)
    lab.start()
    lab.run(2)
    lab.stop()
    assert_every_frame(lab.collect(), 2)
    assert_every_frame(Trial.load(first.folder), 1)


def test_an_old_trial_that_is_completed_late_stays_in_view(lab):
    lab.hosts["pc2"].linked = False
    first = lab.start()
    lab.run(1)
    lab.stop()
    lab.collect()
    for _ in range(6):
        lab.start()
        lab.stop()
        lab.collect()
    assert first.id not in [trial.id for trial in lab.desk.shown()]
    lab.hosts["pc2"].linked = True
    lab.run(1)
    lab.desk.collect_again(first.id)
    lab.collect()
    assert (lab.desk.shown()[0].id, lab.desk.shown()[0].state) == (first.id, "complete")


def test_a_trial_stops_and_is_filed_later_when_the_studys_disk_refuses(lab):
    lab.start()
    lab.run(1)
    with refusing_disk():
        lab.desk.stop("", 0, lab.now_s)
    lab.run(1)
    with refusing_disk():
        assert lab.collect().state == "partial" and all(host.files() for host in lab.hosts.values())
    assert_every_frame(lab.collect(again=True), 1)


def test_the_cue_of_the_trial_before_stays_out(lab):
    lab.tell(bags.stamped_message(topics.CUE, codec.CUE, lab.now_s, True, protocol="", settings_json=""))
    lab.run(1)
    lab.start()
    lab.run(1)
    lab.stop()
    bag = Bag(lab.collect().bag)
    assert topics.CUE not in {topic.name for topic, *_ in bag.messages()}


@pytest.mark.parametrize(
    "fields",
    [
        {"subject": " "},
        {"start_s": np.nan},
        {"start_s": 1.0},
        {"cue_delay_s": np.inf},
        {"protocol": "none such"},
        {"settings_json": "[" * 4000},
    ],
)
def test_a_bad_start_is_refused_and_files_nothing(lab, fields):
    with pytest.raises(ConfigError):
        lab.start(**fields)
    assert not lab.study.root.exists()


def test_only_one_trial_is_recorded_at_a_time_and_a_decision_outlasts_collecting(lab):
    trial = lab.start()
    with pytest.raises(ConfigError, match="is being recorded"):
        lab.start()
    with pytest.raises(ConfigError, match="the stop must come"):
        lab.stop(lab.now_s - 1)
    lab.run(1)
    trial.decide(keep=False)
    lab.stop()
    assert lab.collect().decision == "discarded"
    assert read_recording(trial.folder).warnings == ("this trial was discarded",)


@pytest.mark.parametrize("name", ["../outside.mcap", "..\\outside.mcap", "", "0001.mcap/..", "0002.mcap"])
def test_no_name_leaves_the_spool_or_the_trial(tmp_path, name):
    host, outside = Host(tmp_path / "spool", "", 0), tmp_path / "spool" / "outside.mcap"
    host.spool.next_file(TRIAL_ID).with_name("0002.mcap").symlink_to(outside)
    outside.write_text("private")
    for trial_id, file in (
        (TRIAL_ID, name),
        (TRIAL_ID, str(outside)),
        ("..", "0001.mcap"),
        (name, "0001.mcap"),
    ):
        with pytest.raises(WalkwayError):
            host.spool.read(trial_id, file, 0)
    host.release(TRIAL_ID, {name: spool.checksum(outside)})
    with pytest.raises(WalkwayError):
        fetch(host, TRIAL_ID, Segment(name, 7, spool.checksum(outside)), tmp_path / "copy" / "part", print)
    assert outside.read_text() == "private" and not (tmp_path / "copy" / "outside.mcap").exists()


def test_images_are_recorded_only_on_request():
    def kinds(**settings):
        rig = Rig((Sensor("a", "sim", "pc-1"),), recorder=RecorderSettings(**settings))
        return {t.name.split("/")[2] for t in plan.recorded_topics(rig, "pc-1") if t.name.startswith("/a/")}

    assert kinds() == {"skeletons"}
    assert kinds(depth=True) == {"skeletons", "depth", "body_index"}
    assert kinds(color=True) == {"skeletons", "color"}
