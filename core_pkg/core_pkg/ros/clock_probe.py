"""The round trips that measure a sensor PC's clock: what the drivers and the clock node share."""

from __future__ import annotations

from collections.abc import Mapping

from rclpy.qos import QoSProfile, ReliabilityPolicy

QUESTIONS = "/walkway/clock_probe/question"
ANSWERS = "/walkway/clock_probe/answer"
# A probe that had to be sent again is worthless. The depth holds one answer from every sensor.
QOS = QoSProfile(depth=128, reliability=ReliabilityPolicy.BEST_EFFORT)


def received_ns(info: Mapping[str, int], now_ns: int) -> int:
    """When DDS received a message, which excludes the wait for Python. Not every middleware tells."""
    return info.get("received_timestamp") or now_ns
