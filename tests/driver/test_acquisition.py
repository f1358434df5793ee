"""The reading thread, on a host whose clocks the test sets."""

import threading

import numpy as np
import pytest

from core_pkg.driver import Capture
from core_pkg.skeletons import Frame
from kinect_driver_pkg import host_time
from kinect_driver_pkg.acquisition import Acquisition


class Host:
    """Back end and sink at once. Each read takes a thirtieth of a second and gives what `script` says."""

    latency_s = 0.05

    def __init__(self, monkeypatch, script, reads):
        self.steady_s, self.wall_s, self.opened, self.stamps_s, self.states = 0.0, 1000.0, 0, [], []
        self._script, self._reads, self._done = script, iter(range(reads)), threading.Event()
        monkeypatch.setattr(host_time, "steady_s", lambda: self.steady_s)
        monkeypatch.setattr(host_time, "now_s", lambda: self.steady_s + self.wall_s)
        self._acquisition = Acquisition(self, self, 24.0)
        self._acquisition.start()
        assert self._done.wait(60)
        self._acquisition.stop()

    def open(self):
        self.opened += 1

    def close(self):
        pass

    def read(self, timeout_s, images):
        if (index := next(self._reads, None)) is None:
            return self._done.set()
        self.states.append(self._acquisition.health.report(self.steady_s).state)
        self.steady_s += 1 / 30
        return self._script(self, index)

    def wanted(self):
        return set()

    def publish(self, capture):
        assert capture.skeletons.stamp_s == capture.stamp_s
        self.stamps_s.append(capture.stamp_s)
        self.report = self._acquisition.health.report(self.steady_s)


def test_a_frozen_device_is_published_once_reported_and_reopened(monkeypatch):
    host = Host(monkeypatch, lambda _, i: Capture(min(i, 59) / 30, Frame(0.0)), 400)
    assert np.allclose(host.stamps_s, 1000 - 0.05 + np.arange(1, 61) / 30)
    assert 60 < host.states.index("stopped") < 60 + 30 and host.opened == 2


def test_an_open_device_that_never_sends_is_a_fault_after_ten_seconds(monkeypatch):
    host = Host(monkeypatch, lambda *_: None, 320)
    assert (host.states[290], host.states[-1]) == ("starting", "no_frames")


@pytest.mark.parametrize("step_s", [-5.0, 5.0])
def test_stamps_follow_a_host_clock_that_is_set(monkeypatch, step_s):
    def script(host, index):
        arrived_s = host_time.now_s()
        host.wall_s += step_s * (index == 30)
        return Capture(index / 30, Frame(0.0), arrived_s=arrived_s)

    expected_s = 1000 - 0.05 + np.arange(1, 61) / 30 + step_s * (np.arange(60) >= 30)
    assert np.allclose(Host(monkeypatch, script, 60).stamps_s, expected_s, rtol=0, atol=1e-6)


def test_a_stamp_far_ahead_shuts_out_nothing(monkeypatch):
    def script(_, index):
        return Capture(host_time.now_s() + 1e6 * (index == 5), Frame(0.0), host_stamped=True)

    host = Host(monkeypatch, script, 20)
    assert len(host.stamps_s) == 19 and "failed" in host.states


def test_any_back_end_whose_stamps_stay_zero_gets_arrival_times(monkeypatch):
    host = Host(monkeypatch, lambda *_: Capture(0.0, Frame(0.0)), 120)
    assert np.allclose(host.stamps_s, 1000 - 0.05 + np.arange(1, 121) / 30, rtol=0, atol=0.001)
    assert host.report.caution and "no time stamps" in host.report.text
