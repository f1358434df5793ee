"""Helping a lab's nodes to find each other quickly."""

from __future__ import annotations

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

_BUFFER_BYTES = 2**22  # Linux grants no more than net.core.rmem_max.
_PROFILE_VARIABLES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_PROFILE_FILES = ("DEFAULT_FASTDDS_PROFILES.xml", "DEFAULT_FASTRTPS_PROFILES.xml")


def use_our_profile() -> None:
    """For Fast DDS 3, unless the user has a profile. Call it before DDS starts."""
    if not any(map(os.environ.get, _PROFILE_VARIABLES)) and not any(Path(f).exists() for f in _PROFILE_FILES):
        os.environ[_PROFILE_VARIABLES[0]] = str(Path(__file__).with_name("fastdds.xml"))


def enlarge_receive_buffers() -> None:
    """Of every UDP socket that this process has open. Call it once DDS has started.

    At a lab's start each node is sent hundreds of datagrams at once. Linux's usual buffer drops some, which
    DDS must then repeat. rclpy has no setting for the size.
    """
    if sys.platform != "linux":
        return
    for link in list(Path("/proc/self/fd").iterdir()):
        with suppress(OSError):
            if link.is_socket():
                with socket.socket(fileno=os.dup(int(link.name))) as opened:
                    _enlarge(opened)


def _enlarge(opened: socket.socket) -> None:
    size_bytes = opened.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)
    if opened.type == socket.SOCK_DGRAM and size_bytes < _BUFFER_BYTES:
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
