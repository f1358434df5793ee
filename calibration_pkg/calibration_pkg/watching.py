"""Collect every sensor's skeletons for a while, on the control PC's clock."""

from __future__ import annotations

from functools import partial

from core_pkg import messages, topics
from core_pkg.recording import Recording
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.skeletons import Frame, Stream
from msgs_pkg.msg import ClockOffsets, Skeletons

_MAX_JUMP_S = 60.0


class Watch:
    def __init__(self, node: RigNode) -> None:
        self._node = node
        self._frames: dict[str, list[Frame]] = {sensor.name: [] for sensor in node.rig.sensors}
        self._host_offsets_s: dict[str, float] = {}
        self._subscriptions = [node.listen(ClockOffsets, topics.CLOCK_OFFSETS, self._on_clocks, qos.LATCHED)]
        for name in self._frames:
            listener = partial(self._on_skeletons, name)
            self._subscriptions.append(node.listen(Skeletons, topics.skeletons(name), listener, qos.RELIABLE))

    def started(self) -> bool:
        return all(self._frames.values())

    def silent(self) -> list[str]:
        return [name for name, frames in self._frames.items() if not frames]

    def finish(self) -> Recording:
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)
        streams = (Stream.of_frames(name, frames) for name, frames in self._frames.items())
        return Recording("live", tuple(s.shifted(self._host_offsets_s.get(s.sensor, 0.0)) for s in streams))

    def _on_clocks(self, message: ClockOffsets) -> None:
        self._host_offsets_s |= dict(zip(message.sensors, message.offsets_s, strict=True))

    def _on_skeletons(self, sensor: str, message: Skeletons) -> None:
        frame, frames = messages.to_frame(message), self._frames[sensor]
        in_order = not frames or 0 < frame.stamp_s - frames[-1].stamp_s < _MAX_JUMP_S
        if in_order and message.header.frame_id == topics.optical_frame(sensor):
            frames.append(frame)
