"""Listening to a topic of skeletons, quickly enough for the largest rig."""

from __future__ import annotations

from collections.abc import Callable

from rclpy.serialization import deserialize_message

from core_pkg import messages, skeleton_bytes
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from core_pkg.skeletons import Frame
from msgs_pkg.msg import Skeletons


def listen_to_frames(node: RigNode, topic: str, callback: Callable[[Frame, str], None]) -> None:
    """The callback gets each frame and its frame id."""
    node.listen(Skeletons, topic, lambda data: callback(*frame_of(data)), qos.RELIABLE, raw=True)


def frame_of(data: bytes) -> tuple[Frame, str]:
    if data.startswith(skeleton_bytes.LITTLE_ENDIAN):
        return skeleton_bytes.decode(data)
    message = deserialize_message(data, Skeletons)  # Of a big-endian host, or in a newer encoding.
    return messages.to_frame(message), message.header.frame_id
