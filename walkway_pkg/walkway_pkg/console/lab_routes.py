"""What the page asks of the running lab."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

from flask import Blueprint, Response

from core_pkg.rig import Rig
from core_pkg.schema import require
from walkway_pkg.console.calibrating import Calibrating
from walkway_pkg.console.forms import posted
from walkway_pkg.console.patient import PatientChoice
from walkway_pkg.console.sensors import Sensors
from walkway_pkg.console.trials import Start, Trials
from walkway_pkg.viewer.watch import Watch


class RunningLab(Protocol):
    """What these routes need of the console's node."""

    rig: Rig
    sensors: Sensors
    trials: Trials
    calibrating: Calibrating
    patient: PatientChoice
    watch: Watch

    def layout(self) -> dict[str, Any]: ...
    def live(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class _Method:
    method: str


@dataclass(frozen=True)
class _Person:
    id: int


@dataclass(frozen=True)
class _Trial:
    trial: str
    keep: bool = True


class _Lab:
    def __init__(self, node: RunningLab) -> None:
        self._node = node

    def picture(self, name: str) -> Response:
        if self._node.trials.recording:  # Images would compete with the recording for the network.
            return Response(status=204)
        picture = self._node.sensors.picture(self._node.rig.sensor(name).name)
        return Response(picture, mimetype="image/jpeg") if picture else Response(status=204)

    def calibrate(self) -> dict[str, Any]:
        require(not self._node.trials.recording, "a trial is being recorded; stop it first")
        self._node.calibrating.begin(posted(_Method).method)
        return {}

    def patient(self) -> dict[str, Any]:
        self._node.patient.choose(posted(_Person).id, self._node.watch.frame)
        return {}

    def start(self) -> dict[str, Any]:
        calibration = self._node.live()["calibration"]
        require(calibration["method"] is not None, "calibrate the sensors first")
        require(not calibration["running"], "wait until the calibration has ended")
        trial = self._node.trials.start(posted(Start))
        return {"id": trial.id, "cue_s": trial.cue_s}

    def stop(self) -> dict[str, Any]:
        return {"id": self._node.trials.client.stop(posted(_Trial).trial).id}

    def decide(self) -> dict[str, Any]:
        asked = posted(_Trial)
        return {"id": self._node.trials.client.decide(asked.trial, keep=asked.keep).id}


def lab_routes(node: RunningLab) -> Blueprint:
    routes, lab = Blueprint("lab", __name__), _Lab(node)
    routes.get("/api/layout")(node.layout)
    routes.get("/api/live")(node.live)
    routes.get("/sensors/<name>.jpg")(lab.picture)
    for action in (lab.calibrate, lab.patient, lab.start, lab.stop, lab.decide):
        routes.post(f"/api/{action.__name__}")(action)
    return routes
