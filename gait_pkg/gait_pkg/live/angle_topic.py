"""Joint angles as ROS messages. They are computed only while somebody listens."""

from __future__ import annotations

from collections.abc import Sequence

from core_pkg import topics
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode
from gait_pkg.kinematics.angles import COLUMNS
from gait_pkg.live.angles import LiveAngles
from gait_pkg.live.walkers import Walker
from msgs_pkg.msg import JointAngles


class AngleTopic:
    def __init__(self, node: RigNode) -> None:
        self._publisher = node.create_publisher(JointAngles, topics.ANGLES, qos.RELIABLE)
        self._angles = LiveAngles()

    def update(self, walkers: Sequence[Walker]) -> None:
        if not self._publisher.get_subscription_count():
            self._angles.forget()
            return
        for frame in self._angles.update(walkers):
            message = JointAngles(header=convert.header(frame.time_s), person_id=frame.person_id)
            message.names = list(COLUMNS)
            message.angles_deg = frame.angles_deg.tolist()
            self._publisher.publish(message)
