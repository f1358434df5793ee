"""What real devices do on the first day: no stamps, a late tracker, wired sync, and slow colour."""

import threading
import time
from contextlib import closing, contextmanager

import numpy as np
import pytest

from core_pkg.errors import ConfigError, DeviceError
from core_pkg.rig import Rig, Sensor
from kinect_driver_pkg import host_time
from kinect_driver_pkg.acquisition import Acquisition
from kinect_driver_pkg.arrival_stamps import ArrivalStamps
from kinect_driver_pkg.backends import registration
from kinect_driver_pkg.settings import make_backend
from tests.driver import scene
from tests.driver.test_devices import FAKES, backend_of, fake, next_capture, opened

AZURE = "pykinect-azure"
MASTER = Sensor("boss", AZURE, settings={"wired_sync": "master"})
SUBORDINATE = Sensor("second", AZURE, host="pc2", settings={"Wired_Sync": "Subordinate"})


class Collector:
    def __init__(self, *images):
        self._images, self.captures = set(images), []

    def wanted(self):
        return self._images

    def publish(self, capture):
        self.captures.append(capture)


def until(condition):
    deadline_s = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline_s
        time.sleep(0.002)
    return found


@contextmanager
def acquiring(backend, sink, **options):
    acquisition = Acquisition(backend, sink, 24.0, **options)
    acquisition.start()
    try:
        yield acquisition.health
    finally:
        acquisition.stop()


def test_a_femto_without_stamps_loses_no_frame_and_names_orbbecs_script():
    with opened(AZURE) as (device, backend):
        device.has_stamps, device.tracker_lag = False, 1
        device.tick()
        captures = [next_capture(device, backend) for _ in range(120)]
        assert (np.diff([capture.stamp_s for capture in captures]) > 0).all()
        for capture in captures:
            scene.check_person(capture.skeletons)
        assert "obsensor_metadata_win10.ps1" in backend.causes()["streaming"]


def test_only_a_clock_that_never_ran_gives_way_to_arrival_times():
    stuck, frozen = ArrivalStamps(), ArrivalStamps()
    assert len({stuck.stamp(8589.9) for _ in range(5)}) == 5
    assert [frozen.stamp(stamp_s) for stamp_s in (1.0, 2.0, 2.0, 2.0)] == [1.0, 2.0, 2.0, 2.0]


def test_a_tracker_three_seconds_late_loses_no_skeleton_and_is_named(monkeypatch):
    real_s, skipped_s, captures = host_time.steady_s, [0.0], []
    monkeypatch.setattr(host_time, "steady_s", lambda: real_s() + skipped_s[0])
    with opened(AZURE) as (device, backend):
        device.tracker_lag = 3
        for _ in range(10):
            device.tick()
            captures += filter(None, [backend.read(0.02, set())])
            skipped_s[0] += 1
        assert len(captures) >= 6 and all(capture.skeletons for capture in captures)
        assert "s behind the camera" in backend.causes()["slow"]


@pytest.mark.parametrize(
    ("gpu", "tracker", "told"), [(False, "auto", True), (False, "cpu", False), (True, "auto", False)]
)
def test_the_bindings_fallback_to_the_cpu_is_told(gpu, tracker, told):
    with fake(AZURE) as device, closing(backend_of(AZURE, tracker=tracker)) as backend:
        device.gpu = gpu
        backend.open()
        assert ("runs on the CPU" in backend.causes().get("slow", "")) == told


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"wired_sync": "master", "color_resolution": "off"}, "colour camera"),
        ({"wired_sync": "master", "subordinate_delay_us": 160}, "only for a device with"),
        ({"subordinate_delay_us": 160}, "only for a device with"),
    ],
)
def test_wired_sync_that_the_sdk_rejects_is_refused_with_the_reason(settings, complaint):
    with pytest.raises(ConfigError, match=complaint):
        backend_of(AZURE, **settings)


def test_the_sync_cable_is_named():
    with opened(AZURE, wired_sync="subordinate") as (device, backend):
        assert "start the master" in backend.causes()["no_frames"]
        backend.close()
        device.sync_cable = False
        with pytest.raises(DeviceError, match="check the sync cable"):
            backend.open()


def test_a_master_opens_only_after_its_subordinates():
    rig, others = Rig((MASTER, SUBORDINATE)), set()
    assert make_backend(rig, "second").starts_after == ()
    with (
        fake(AZURE) as device,
        acquiring(make_backend(rig, "boss"), Collector(), is_open=others.__contains__) as health,
    ):
        until(lambda: "waiting for second" in health.report(host_time.steady_s()).text)
        assert device.opened == 0
        others.add("second")
        until(lambda: health.opened)
        assert device.config.wired_sync_mode == 1


@pytest.mark.parametrize("name", FAKES)
def test_skeletons_keep_coming_while_a_colour_image_is_being_registered(name, monkeypatch):
    began, may_end, resample = threading.Event(), threading.Event(), registration.resample

    def held_up(*arguments):
        began.set()
        assert may_end.wait(60)
        return resample(*arguments)

    def tick_until(condition):
        until(lambda: device.tick() or time.sleep(1 / 30) or condition())

    monkeypatch.setattr(registration, "resample", held_up)
    sink = Collector("color")
    with fake(name) as device, acquiring(backend_of(name), sink):
        tick_until(began.is_set)
        before = len(sink.captures)
        tick_until(lambda: len(sink.captures) >= before + 5)
        assert all(capture.skeletons for capture in sink.captures[-5:])
        may_end.set()

        def in_colour():
            return [capture for capture in sink.captures if capture.color_rgb is not None]

        def shares_a_stamp():
            with_bodies_s = {capture.stamp_s for capture in sink.captures if capture.skeletons}
            return any(capture.stamp_s in with_bodies_s for capture in in_colour())

        tick_until(
            shares_a_stamp
        )  # A busy reader can miss the bodies of any one tick, as with a real device.
    scene.check_color(in_colour()[0].color_rgb, in_colour()[0].color_intrinsics)
