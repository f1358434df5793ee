"""Which releases of ROS 2 the nodes run on."""

from __future__ import annotations

import os

from core_pkg.errors import WalkwayError

_TOO_OLD = ("dashing", "eloquent", "foxy", "galactic", "humble")
WAY_FORWARD = (
    "Use ROS 2 Jazzy or later, or install the `ros` extra in a virtual environment and run from a terminal "
    "in which no ROS is sourced. An Azure Kinect needs no ROS driver: use the back end `pykinect-azure`"
)


def too_old() -> str | None:
    """What is wrong with this ROS, if anything. It raises ImportError if there is none at all.

    Up to Humble, a subscription is not told when its message came, which the clock probes need, and
    ROS_AUTOMATIC_DISCOVERY_RANGE is ignored, so the demo would reach the lab's network.
    """
    release = os.environ.get("ROS_DISTRO", "").strip().lower()
    if release in _TOO_OLD:
        return f"ROS 2 {release.capitalize()} is sourced, and is too old for the live nodes"
    from rclpy.subscription import Subscription

    if not hasattr(Subscription, "CallbackType"):
        return "this rclpy is of ROS 2 Humble or earlier, and is too old for the live nodes"
    return None


def require_recent_ros() -> None:
    if fault := too_old():
        raise WalkwayError(f"{fault}. {WAY_FORWARD}.")
