"""The console node: the running lab as the page sees it, through the topics and services of any client."""

from __future__ import annotations

import threading
from dataclasses import asdict
from typing import Any

import numpy as np

from core_pkg import joints
from core_pkg.ros.geometry import Geometry
from core_pkg.ros.node import RigNode, run
from core_pkg.ros.sensor_models import follow_models
from core_pkg.schema import require
from core_pkg.skeletons import Frame
from gait_pkg.result_file import plain
from kinect_driver_pkg.settings import planned_models
from recording_pkg.study import Study
from walkway_pkg.console import DEFAULT_ADDRESS, DEFAULT_PORT
from walkway_pkg.console.access import Access
from walkway_pkg.console.calibrating import Calibrating, verdict
from walkway_pkg.console.lab_routes import lab_routes
from walkway_pkg.console.live_walk import LiveWalk
from walkway_pkg.console.patient import PatientChoice
from walkway_pkg.console.results import Results
from walkway_pkg.console.sensors import Sensors
from walkway_pkg.console.server import create_app, listen
from walkway_pkg.console.trials import Trials
from walkway_pkg.console.walked import Walked
from walkway_pkg.coverage import View, blind_spots, views_of
from walkway_pkg.viewer.watch import Watch


class ConsoleNode(RigNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("console", **options)
        rig, self._walked = self.rig, Walked(self.rig.walkway)
        analysis = {"fusion": rig.fusion.method, "detector": rig.gait.detector}
        analysis["sensors"] = ",".join(rig.fusion.sensors)
        if rig.norms:
            analysis["norms"] = str(rig.resolve(rig.norms))
        results = Results(Study(rig.resolve(rig.study)), [f"--{k}={v}" for k, v in analysis.items()])
        self.sensors, self.trials = Sensors(self), Trials(self, results)
        self.calibrating, self.patient = Calibrating(self), PatientChoice(self)
        self.watch, self._geometry = Watch(self, self._on_frame), Geometry(self, self._forget_walks)
        self._models = planned_models(rig)
        follow_models(self, self._models)
        self._live_walk = LiveWalk(self, self.watch)
        self._serve(results)

    def layout(self) -> dict[str, Any]:
        """What seldom changes."""
        rig, calibration = self.rig, self._geometry.calibration
        views = views_of(rig, calibration, self._models)
        return {
            "name": rig.name,
            "walkway": vars(rig.walkway),
            "bones": joints.BONES.tolist(),
            "tests": self.trials.tests,
            "usual_test": rig.gait.protocol.lower(),
            "views": plain(list(map(_footprint, views))),
            "out_of_view": blind_spots(views, rig.walkway) if views else [],
            "walked": self._walked.stretches(),
        }

    def live(self) -> dict[str, Any]:
        calibration, status = self._geometry.calibration, self.sensors.status("calibration")
        state = {
            "sensors": [self._sensor(sensor.name) for sensor in self.rig.sensors],
            "calibration": self.calibrating.describe(calibration, status),
            "faults": self._faults(),
            "trial": self.trials.describe(),
            **self._walk(),
        }
        return {**plain(state), "now_s": self.now_s()}

    def _walk(self) -> dict[str, Any]:
        people, headline = self.watch.people(), self._live_walk.headline(self.patient.id)
        return {
            "people": [{"id": person, "joints_m": joints_m} for person, joints_m in people.items()],
            "patient": self.patient.id,
            "steps": [vars(footprint) for footprint in self._live_walk.footprints()],
            "figures": headline.figures,
            "result": asdict(headline),
        }

    def _sensor(self, name: str) -> dict[str, Any]:
        geometry = self._geometry
        offset_ms = 1000 * geometry.offset_s(name) if name in geometry.host_offsets_s else None
        return self.sensors.describe(name) | {
            "offset_ms": offset_ms,
            "fit": verdict(geometry.calibration, name),
        }

    def _faults(self) -> list[str]:
        silent = [
            f"the {name} node is silent" for name in ("fusion", "gait") if not self.sensors.status(name)
        ]
        return [*silent, *self.calibrating.faults(), *self.trials.faults()]

    def _on_frame(self, frame: Frame) -> None:
        self._walked.add(frame)
        self.patient.recording = self.trials.recording is not None
        self.patient.follow(frame)
        self.trials.follow(frame, self.patient.id)

    def _forget_walks(self) -> None:
        self._walked = Walked(self.rig.walkway)

    def _serve(self, results: Results) -> None:
        address, port = (
            self.text_parameter("address", DEFAULT_ADDRESS),
            self.text_parameter("port", str(DEFAULT_PORT)),
        )
        require(port.isdecimal(), f"the console's port must be a number, not `{port}`")
        access = Access.of(address, self.text_parameter("names").split(","))
        server = listen(create_app(results, access, lab_routes(self)), access, int(port))
        threading.Thread(target=server.run, daemon=True).start()
        print(f"The console is at {server.url}", flush=True)


def _footprint(view: View) -> dict[str, Any]:
    """The field of view from above."""
    across, far_m = view.model.half_view_tangents[0], view.model.range_m[1]
    corners_m = view.pose.apply(far_m * np.array([(0, 0, 0), (-across, 0, 1), (across, 0, 1)]))
    return {"sensor": view.sensor, "corners_m": corners_m[:, :2]}


def main() -> None:
    run(ConsoleNode)


if __name__ == "__main__":
    main()
