"""Listening to what the drivers say of their sensors."""

from __future__ import annotations

from functools import partial

from core_pkg import messages, topics
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.sensor_model import SensorModel
from msgs_pkg.msg import SensorModel as SensorModelMessage


def follow_models(node: RigNode, models: dict[str, SensorModel]) -> None:
    """Replace each sensor's entry in `models` whenever its own model is heard."""

    def hear(sensor: str, message: SensorModelMessage) -> None:
        models[sensor] = messages.to_sensor_model(message)

    for sensor in models:
        node.listen(SensorModelMessage, topics.sensor_model(sensor), partial(hear, sensor), qos.LATCHED)
