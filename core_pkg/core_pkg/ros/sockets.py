"""Room for bursts in the sockets of DDS.

When a lab's nodes find each other, each is sent hundreds of datagrams at once. Linux's usual buffer drops
some, and DDS repeats them only a second or more later. rclpy has no setting for the size.
"""

from __future__ import annotations

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

_BUFFER_BYTES = 2**22  # Linux grants no more than net.core.rmem_max.


def enlarge_receive_buffers() -> None:
    """Of every UDP socket that this process has open. Call it once DDS has started."""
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
