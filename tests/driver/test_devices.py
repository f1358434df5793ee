"""The device back ends, each through its binding's released Python."""

import importlib
import time
from contextlib import closing, contextmanager
from importlib.util import find_spec

import numpy as np
import pytest

from core_pkg.driver import IMAGES
from core_pkg.errors import DeviceError
from core_pkg.rig import Rig, Sensor
from kinect_driver_pkg.backends import kinect_next, kinect_v2, pykinect2_shim
from kinect_driver_pkg.settings import make_backend
from tests.driver import fake_com, fake_k4a, scene

FAKES = {
    "pykinect2": ("pykinect2", fake_com.under_pykinect2),
    "kinect-next": ("kinect_next", fake_com.under_kinect_next),
    "pykinect-azure": ("pykinect_azure", fake_k4a.under_pykinect_azure),
}


def fake(name):
    module, under = FAKES[name]
    if find_spec(module) is None:
        pytest.skip(f"{name} is not installed")
    return under()


def backend_of(name, **settings):
    return make_backend(Rig((Sensor("k", name, settings=settings),)), "k")


@contextmanager
def opened(name, **settings):
    with fake(name) as device, closing(backend_of(name, **settings)) as backend:
        backend.open()
        yield device, backend


def next_capture(device, backend, images=frozenset()):
    assert backend.read(0.001, images) is None
    device.tick()
    return backend.read(5.0, images)


@pytest.mark.parametrize("name", FAKES)
def test_everything_arrives_in_optical_axes_and_unmirrored(name):
    with opened(name) as (device, backend):
        captures = [next_capture(device, backend, IMAGES) for _ in range(4)]
        for capture in captures:
            scene.check_person(capture.skeletons)
        scene.check_images(captures[-1])
        if name != "pykinect-azure":
            assert np.allclose(captures[-1].skeletons.floor, scene.FLOOR, atol=1e-6)
            assert captures[0].depth_intrinsics is None  # The mapper was still blank.
    assert device.opened == 0


@pytest.mark.parametrize("name", FAKES)
def test_skeletons_come_once_each_with_the_devices_stamps(name):
    """Scenario 7."""
    with opened(name) as (device, backend):
        captures = [next_capture(device, backend) for _ in range(5)]
        assert np.allclose(np.diff([capture.stamp_s for capture in captures]), 1 / 30, atol=1e-6)
        assert all(capture.color_rgb is None for capture in captures)
        assert not getattr(device, "color_copies", 0)
        device.people = 0
        assert len(next_capture(device, backend).skeletons.body_ids) == 0
        device.tracks = False
        assert next_capture(device, backend).skeletons is None
    assert not getattr(device, "unreleased", None)


@pytest.mark.parametrize("name", FAKES)
def test_unplugging_is_reported_and_reopening_recovers(name, monkeypatch):
    """Scenario 8."""
    monkeypatch.setattr(kinect_v2, "ABSENT_S", 0.1)
    with opened(name) as (device, backend):
        before = next_capture(device, backend)
        device.plugged = False
        with pytest.raises(DeviceError, match="USB 3 cable"):
            for _ in range(100):
                assert backend.read(0.05, IMAGES) is None
        backend.close()
        backend.close()
        device.plugged = True
        backend.open()
        after = next_capture(device, backend)
        assert after.stamp_s > before.stamp_s
        scene.check_person(after.skeletons)


@pytest.mark.parametrize("name", ["pykinect2", "kinect-next"])
def test_a_frame_that_expired_before_it_was_read_is_skipped(name):
    with opened(name) as (device, backend):
        device.expired = True
        device.tick()
        assert backend.read(0.1, IMAGES) is None
        device.expired = False
        scene.check_person(next_capture(device, backend).skeletons)


def test_kinect_next_runs_colour_only_while_it_is_wanted(monkeypatch):
    monkeypatch.setattr(kinect_next, "KEEP_COLOR_S", 0.05)
    with opened("kinect-next") as (device, backend):
        backend.read(0.001, {"color"})
        assert [flags & 1 for flags, _ in device.readers] == [1]
        time.sleep(0.06)
        backend.read(0.001, set())
        assert [flags & 1 for flags, _ in device.readers] == [0] and device.opened == 1


def test_azure_pairs_late_bodies_with_their_own_images():
    with opened("pykinect-azure", tracker="CPU") as (device, backend):
        device.tracker_lag, first_us = 1, device.time_us + 33_333
        device.tick()
        device.tick()
        capture = backend.read(5.0, IMAGES)
        assert capture.stamp_s == pytest.approx(first_us * 1e-6) and device.tracker_mode == 1
        scene.check_person(capture.skeletons)
        scene.check_images(capture)


def test_azure_never_guesses_among_several_devices():
    with fake("pykinect-azure") as device:
        device.serials = ["000123", "000456"]
        with pytest.raises(DeviceError, match="give each sensor's `serial`"):
            backend_of("pykinect-azure").open()
        with pytest.raises(DeviceError, match="free: 000123, 000456"):
            backend_of("pykinect-azure", serial="789").open()
        settings = {"serial": "000456", "wired_sync": "subordinate", "subordinate_delay_us": 160}
        with closing(backend_of("pykinect-azure", tracker="off", **settings)) as backend:
            backend.open()
            assert next_capture(device, backend, {"depth"}).depth_mm is not None and not backend.has_skeletons
        assert (device.serial, device.config.wired_sync_mode, device.opened) == ("000456", 2, 0)


def test_azure_without_its_sdk_says_what_to_install(tmp_path):
    pytest.importorskip("pykinect_azure")
    with pytest.raises(DeviceError, match=r"missing\.so.*body tracking SDKs"):
        backend_of("pykinect-azure", k4a_library=str(tmp_path / "missing.so")).open()


def test_pykinect2_as_released_does_not_import():
    with fake("pykinect2"):
        with pytest.raises(AssertionError, match=r"^80$"):
            importlib.import_module("pykinect2.PyKinectV2")
        with open(find_spec("pykinect2.PyKinectV2").origin, "rb") as source:  # noqa: PTH123
            without_asserts = compile(source.read(), "PyKinectV2", "exec", optimize=1)
        with pytest.raises(ImportError, match="Wrong version"):
            exec(without_asserts, {})


def test_pykinect2_as_released_fails_to_start_then_loses_bodies_and_repeats_frames(monkeypatch):
    with fake("pykinect2") as device:
        sdk, binding = pykinect2_shim.load()
        assert not hasattr(time, "clock")  # The shim patches nothing globally.
        monkeypatch.setattr(binding.thread, "start_new_thread", lambda *_: None)
        with monkeypatch.context() as unshimmed, pytest.raises(AttributeError, match="clock"):
            unshimmed.setattr(binding, "time", time)
            half_made = binding.PyKinectRuntime.__new__(binding.PyKinectRuntime)
            half_made.__init__(sdk.FrameSourceTypes_Body)
        half_made.close()
        with binding.PyKinectRuntime(sdk.FrameSourceTypes_Depth | sdk.FrameSourceTypes_Body) as runtime:
            device.tick()
            runtime.handle_depth_arrived(1)
            with pytest.warns(FutureWarning, match="np.object"):
                runtime.handle_body_arrived(2)
            assert runtime.get_last_body_frame() is None
            assert runtime.get_last_depth_frame().max() == 2000
            assert runtime.has_new_depth_frame()
