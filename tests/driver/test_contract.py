"""What the driver node relies on, for every installed back end."""

import threading
from contextlib import closing, contextmanager, nullcontext

import numpy as np
import pytest

from core_pkg import joints, plugins
from core_pkg.driver import IMAGES, why_unavailable
from core_pkg.errors import ConfigError, DeviceError
from core_pkg.rig import Rig, Sensor
from kinect_driver_pkg.settings import driver_settings, make_backend
from sim_pkg.gait import Walk
from sim_pkg.walker import walk
from tests.driver.test_devices import FAKES, fake

NAMES = list(plugins.installed("drivers"))


def rig_of(name, folder, **settings):
    if name == "replay":
        columns = [f"{joint}_{axis}" for joint in joints.NAMES for axis in "XYZ"]
        times_s = np.arange(120) / 30
        rows = np.column_stack([times_s, walk(Walk()).positions(times_s).reshape(120, -1)])
        np.savetxt(folder / "walk.csv", rows, delimiter=",", header=",".join(["time", *columns]), comments="")
        settings |= {"path": "walk.csv"}
    return Rig(
        (Sensor("k", name, position_m=(3, 0, 1), rpy_deg=(0, 0, 180), settings=settings),), folder=folder
    )


@contextmanager
def running(device):
    stop = threading.Event()

    def tick():
        while device and not stop.wait(1 / 30):
            device.tick()

    (thread := threading.Thread(target=tick)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@pytest.mark.parametrize("name", NAMES)
def test_settings_are_checked_and_closing_is_always_safe(name, tmp_path):
    with pytest.raises(ConfigError, match="no_such_key"):
        make_backend(rig_of(name, tmp_path, no_such_key=1), "k")
    rig = rig_of(name, tmp_path, Points_Stride="8")
    assert driver_settings(rig.sensors[0]).points_stride == 8
    backend = make_backend(rig, "k")
    backend.close()
    assert 0 <= backend.latency_s <= 1
    if why_unavailable(backend):
        with pytest.raises(DeviceError):
            backend.open()


@pytest.mark.parametrize(
    "name", [name for name in NAMES if name != "ros_topics"]
)  # That needs a camera node.
def test_captures_are_new_and_well_formed_also_after_reopening(name, tmp_path):
    with fake(name) if name in FAKES else nullcontext() as device, running(device):
        backend = make_backend(rig_of(name, tmp_path), "k")
        if lacking := why_unavailable(backend):
            pytest.skip(lacking)
        for images in (IMAGES, frozenset()):
            with closing(backend):
                backend.open()
                reads = filter(None, (backend.read(0.2, images) for _ in range(200)))
                captures = [next(reads) for _ in range(4)]
            assert (np.diff([capture.stamp_s for capture in captures]) > 0).all()
            assert any(capture.skeletons for capture in captures)
            for capture in captures:
                check(capture)


def check(capture):
    if frame := capture.skeletons:
        assert frame.positions_m.shape == (*frame.states.shape, 3) == (len(frame.body_ids), joints.COUNT, 3)
        assert np.isfinite(frame.positions_m[frame.states == joints.TRACKED]).all()
    for pixels, camera, kind in (
        (capture.depth_mm, capture.depth_intrinsics, np.uint16),
        (capture.body_index, capture.depth_intrinsics, np.uint8),
        (capture.color_rgb, capture.color_intrinsics, np.uint8),
    ):
        assert pixels is None or (pixels.dtype, pixels.shape[:2]) == (kind, (camera.height, camera.width))
