"""A private DDS domain on loopback, for the demo and the tests."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import contextmanager

from core_pkg.errors import WalkwayError
from core_pkg.ros.release import require_recent_ros

_DOMAINS = range(40, 101)  # Above 101 the DDS ports run into Linux's ephemeral range.


@contextmanager
def private_domain() -> Iterator[dict[str, str]]:
    """Environment variables for a domain that no other run of ours is using."""
    require_recent_ros()  # An older one would ignore these variables.
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as claim:
        for domain in _DOMAINS:
            try:
                claim.bind(("127.0.0.1", 7400 + 250 * domain + 249))  # The last port of its block.
            except OSError:
                continue
            yield {
                "ROS_DOMAIN_ID": str(domain),
                "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
                "ROS_STATIC_PEERS": "",
            }
            return
    raise WalkwayError("no free DDS domain on this machine")
