"""Recorders and the control PC's desk on a made-up clock, with real files and no network."""

import time
from contextlib import contextmanager
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from core_pkg import topics
from formats_pkg.reading import read_recording
from recording_pkg.bags import codec
from recording_pkg.recorder import plan
from recording_pkg.recorder.desk import Desk
from recording_pkg.recorder.recorder import Recorder
from recording_pkg.recorder.spool import Spool
from recording_pkg.recorder.transfer import TransferError
from recording_pkg.study import Study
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
