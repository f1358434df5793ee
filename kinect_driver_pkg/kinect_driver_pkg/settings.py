"""A sensor's `settings`: a few keys are the driver's, and the others its back end's."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, fields, replace

from core_pkg import plugins, schema
from core_pkg.driver import Backend, model_of
from core_pkg.errors import WalkwayError
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import KINECT_V2, SensorModel


@dataclass(frozen=True)
class DriverSettings:
    points_stride: int = 4
    points_rate_hz: float = 5.0
    color_rate_hz: float = 5.0
    min_rate_hz: float | None = None  # Diagnostics warn below it. By default it follows the sensor's model.

    def __post_init__(self) -> None:
        schema.require(1 <= self.points_stride <= 64, "points_stride must be between 1 and 64")
        schema.require(min(self.points_rate_hz, self.color_rate_hz) > 0, "rates must be above 0")


_OURS = {field.name for field in fields(DriverSettings)}


def driver_settings(sensor: Sensor) -> DriverSettings:
    ours = {key: value for key, value in sensor.settings.items() if key.lower() in _OURS}
    return schema.build(DriverSettings, ours, f"{sensor.name}.settings")


def make_backend(rig: Rig, name: str) -> Backend:
    rig = replace(rig, sensors=tuple(map(_without_ours, rig.sensors)))
    sensor = rig.sensor(name)
    backend: Backend = plugins.load("drivers", sensor.backend)(sensor, rig)
    return backend


def planned_models(rig: Rig) -> dict[str, SensorModel]:
    """What each back end knows without its device. Any other sensor is taken for a Kinect v2."""
    models = {sensor.name: KINECT_V2 for sensor in rig.sensors}
    for name in models:
        with suppress(WalkwayError):  # The driver and the doctor report bad settings.
            models[name] = model_of(make_backend(rig, name)) or KINECT_V2
    return models


def _without_ours(sensor: Sensor) -> Sensor:
    return replace(sensor, settings={k: v for k, v in sensor.settings.items() if k.lower() not in _OURS})
