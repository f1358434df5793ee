"""A driver keeps its last seconds of skeletons, for a recorder that starts again in mid-trial.

They have a hidden topic of their own, so that other listeners get no old frames when they join.
"""

from rclpy.qos import DurabilityPolicy, QoSProfile

QOS = QoSProfile(depth=240, durability=DurabilityPolicy.TRANSIENT_LOCAL)  # Eight seconds.


def topic(sensor: str) -> str:
    return f"/{sensor}/_backlog"
