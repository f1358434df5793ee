"""The checks of the sensors' own frames, on their way from the fusion node to the gait node."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict

from std_msgs.msg import String

from core_pkg import schema
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.stream_check import StreamCheck

_TOPIC = "/walkway/recording/checks"


def check_teller(node: RigNode) -> Callable[[StreamCheck], None]:
    publisher = node.create_publisher(String, _TOPIC, qos.RELIABLE)
    return lambda check: publisher.publish(String(data=json.dumps(asdict(check))))


def listen_to_checks(node: RigNode, hear: Callable[[StreamCheck], None]) -> None:
    def on_message(message: String) -> None:
        hear(schema.build(StreamCheck, json.loads(message.data)))

    node.listen(String, _TOPIC, on_message, qos.RELIABLE)
