"""A back end that a test steers through a file, installed as an outside plugin would be."""

import time
from pathlib import Path

import numpy as np

from core_pkg.camera import KINECT_V2_DEPTH, Intrinsics
from core_pkg.driver import Capture
from core_pkg.errors import DeviceError
from core_pkg.skeletons import Frame

COLOR = Intrinsics(64, 48, 40.0, 40.0, 31.5, 23.5)


class Scripted:
    """Exposes on whole thirtieths of the host's seconds. The file `<sensor>.mode` says how it behaves."""

    latency_s = 0.02

    def __init__(self, sensor, rig):
        self.files = rig.resolve(sensor.name)
        self.starts_after = tuple(sensor.settings.get("after", "").split())

    @property
    def mode(self):
        return self.files.with_suffix(".mode").read_text()

    def note(self, line):
        with self.files.with_suffix(".calls").open("a") as calls:
            print(line, file=calls)

    def open(self):
        if self.mode == "broken":
            raise DeviceError("the cable is out")

    def cue(self, stamp_s):
        self.note(f"cue {stamp_s}")

    def read(self, timeout_s, images):
        mode = self.mode
        if mode == "broken":
            raise SystemExit(1)
        if mode == "silent":
            return time.sleep(timeout_s)
        step = 2 if mode == "slow" else 1
        tick = (int((time.time() - self.latency_s) * 30) // step + 1) * step
        time.sleep(max(tick / 30 + self.latency_s - time.time(), 0))
        for kind in images:
            self.note(kind)
        person = Frame(0.0, np.array([7]), np.ones((1, 25, 3)), np.full((1, 25), 2, np.uint8))
        return Capture(
            tick / 30 - 1.7e9,
            {"empty": Frame(0.0), "no_bodies": None}.get(mode, person),
            np.full((424, 512), 2000, np.uint16) if "depth" in images else None,
            KINECT_V2_DEPTH,
            np.full((48, 64, 3), (1, 2, 3), np.uint8) if "color" in images else None,
            COLOR,
            np.full((424, 512), 255, np.uint8) if "body_index" in images else None,
        )

    def close(self):
        self.note("close")


class Bench:
    """Scripted drivers in a graph."""

    def __init__(self, graph, **modes):
        self.graph, self.rig = graph, graph.folder / "rig.yaml"
        self.rig.write_text("sensors:\n" + "".join(f"- {{name: {n}, backend: scripted}}\n" for n in modes))
        info = graph.folder / "scripted-1.dist-info"
        info.mkdir()
        (info / "METADATA").write_text("Name: scripted\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[walkway.drivers]\nscripted = {__name__}:Scripted\n")
        paths = [str(graph.folder), str(Path(__file__).parents[2]), graph.env.get("PYTHONPATH")]
        graph.env["PYTHONPATH"] = ":".join(filter(None, paths))
        for name, mode in modes.items():
            self.set(name, mode)

    def set(self, sensor, mode):
        scratch = self.graph.folder / "mode"
        scratch.write_text(mode)
        scratch.replace(self.graph.folder / f"{sensor}.mode")

    def start(self, sensor, **options):
        return self.graph.start("kinect_driver_pkg.node", rig=self.rig, sensor=sensor, **options)

    def calls(self, sensor):
        path = self.graph.folder / f"{sensor}.calls"
        return path.read_text().splitlines() if path.exists() else []
