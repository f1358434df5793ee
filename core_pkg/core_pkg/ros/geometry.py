"""What a node must know to place a sensor's data: its pose from TF, and its clock's offset."""

from __future__ import annotations

import math
from collections.abc import Callable

from tf2_msgs.msg import TFMessage

from core_pkg import topics
from core_pkg.calibration import Calibration
from core_pkg.messages import FrameTree
from core_pkg.pose import Pose
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from msgs_pkg.msg import Calibration as CalibrationMessage
from msgs_pkg.msg import ClockOffsets


class Geometry:
    """Follows /tf_static, the calibration and the measured host clocks."""

    def __init__(self, node: RigNode, on_poses: Callable[[], None] = lambda: None) -> None:
        self.poses: dict[str, Pose] = {}  # World from optical axes, for the sensors that TF knows.
        self.host_offsets_s: dict[str, float] = {}
        self.calibration: Calibration | None = None
        self._sensors, self._on_poses = [sensor.name for sensor in node.rig.sensors], on_poses
        self._tree, self._calibrated_offsets_s = FrameTree(), dict[str, float]()
        node.listen(TFMessage, topics.TF_STATIC, self._on_transforms, qos.TF_LISTENER)
        node.listen(CalibrationMessage, topics.CALIBRATION, self._on_calibration, qos.LATCHED)
        node.listen(ClockOffsets, topics.CLOCK_OFFSETS, self._on_clocks, qos.LATCHED)

    def offset_s(self, sensor: str) -> float:
        """What to add to the sensor's stamps."""
        return self.host_offsets_s.get(sensor, 0.0) + self._calibrated_offsets_s.get(sensor, 0.0)

    def _on_transforms(self, message: TFMessage) -> None:
        self._tree.add(message.transforms)
        found = {name: self._tree.pose(topics.optical_frame(name)) for name in self._sensors}
        self.poses = {name: pose for name, pose in found.items() if pose is not None}
        self._on_poses()

    def _on_calibration(self, message: CalibrationMessage) -> None:
        self.calibration = Calibration.from_yaml(message.yaml, "calibration")
        self._calibrated_offsets_s = {
            n.lower(): s.clock_offset_s for n, s in self.calibration.sensors.items()
        }

    def _on_clocks(self, message: ClockOffsets) -> None:
        pairs = zip(message.sensors, message.offsets_s, strict=True)
        self.host_offsets_s |= {name: s for name, s in pairs if name in self._sensors and math.isfinite(s)}
