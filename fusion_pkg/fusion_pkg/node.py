"""The fusion node: every sensor's skeletons in, one skeleton per person out."""

from __future__ import annotations

import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticStatus

from core_pkg import skeleton_bytes, topics
from core_pkg.ros import convert, qos
from core_pkg.ros.frames import listen_to_frames
from core_pkg.ros.geometry import Geometry
from core_pkg.ros.left_out import LeftOutTeller
from core_pkg.ros.node import RigNode, run
from core_pkg.ros.sensor_models import follow_models
from core_pkg.ros.stream_checks import check_teller
from core_pkg.skeletons import Frame
from fusion_pkg.live import LiveFusion
from msgs_pkg.msg import Skeletons

_LONGEST_REST_S = 0.05


class FusionNode(RigNode):
    def __init__(self) -> None:
        super().__init__("fusion")
        settings = self.rig.fusion
        self._sensors = [name.lower() for name in settings.sensors] or [s.name for s in self.rig.sensors]
        self._fusion = LiveFusion(self._sensors, settings.method, settings.deadline_s)
        self._geometry = Geometry(self)
        follow_models(self, self._fusion.fuser.models)
        self._foreign_frames: dict[str, str] = {}
        self._publisher = self.create_publisher(Skeletons, topics.FUSED_SKELETONS, qos.RELIABLE)
        self._left_out = LeftOutTeller(self)
        self._tell_check = check_teller(self)
        self._resting_until_s = 0.0
        self.every(0.1, self._fuse)
        for name in self._sensors:
            listen_to_frames(self, topics.skeletons(name), partial(self._on_frame, name))

    def _on_frame(self, sensor: str, frame: Frame, frame_id: str) -> None:
        if frame_id != topics.optical_frame(sensor):
            self._foreign_frames[sensor] = frame_id
            return
        if offset_s := self._geometry.offset_s(sensor):
            frame = Frame(frame.stamp_s + offset_s, frame.body_ids, frame.positions_m, frame.states)
        self._fusion.add(sensor, frame, time.monotonic())
        self._fuse()

    def _fuse(self) -> None:
        """A rest after each block lets a backlog build a longer one, which is cheaper per tick."""
        start_s = time.monotonic()
        if start_s < self._resting_until_s:
            return
        if not (frames := self._fusion.fuse_ready(self._geometry.poses, start_s)):
            return
        for frame in frames:
            self._publisher.publish(skeleton_bytes.encode(frame, topics.WORLD_FRAME))
        if any(len(frame.body_ids) for frame in frames):
            self._left_out.tell(frames[-1].stamp_s, self._fusion.timeline.behind(frames[-1].stamp_s))
        end_s = time.monotonic()
        self._resting_until_s = end_s + min(end_s - start_s, _LONGEST_REST_S)
        if check := self._fusion.check(self._geometry.poses):
            self._tell_check(check)

    def statuses(self) -> list[DiagnosticStatus]:
        faults = {name: fault for name in self._sensors if (fault := self._fault(name))}
        level = convert.WARN if faults else convert.OK
        if len(faults) == len(self._sensors):
            level = convert.ERROR
        text = "; ".join(f"{name}: {fault}" for name, fault in faults.items()) or "fusing all sensors"
        dropped = sum(map(self._fusion.timeline.dropped, self._sensors))
        values = {name: faults.get(name, "ok") for name in self._sensors} | {"dropped frames": dropped}
        return [convert.status("fusion", level, text, values)]

    def _fault(self, sensor: str) -> str:
        if (frame := self._foreign_frames.pop(sensor, None)) is not None:
            return f"sends skeletons in the unknown frame `{frame}`"
        if sensor not in self._geometry.poses:
            return f"no transform from {topics.optical_frame(sensor)} to {topics.WORLD_FRAME}; calibrate"
        return self._fusion.timeline.fault(sensor, time.monotonic())


def main() -> None:
    run(FusionNode)


if __name__ == "__main__":
    main()
