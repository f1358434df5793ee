"""What to install when an optional library is missing."""

from __future__ import annotations

_NEEDS_ROS = "ROS 2. Source your ROS workspace, or install the `ros` extra and run `walkway setup`"
_NEEDED_FOR = {
    **dict.fromkeys(("rclpy", "msgs_pkg", "tf2_msgs", "builtin_interfaces", "diagnostic_msgs"), _NEEDS_ROS),
    **dict.fromkeys(("std_msgs", "sensor_msgs", "geometry_msgs", "rosgraph_msgs"), _NEEDS_ROS),
    **dict.fromkeys(("cv2", "open3d"), "OpenCV and Open3D. Install the `markers` extra"),
    **dict.fromkeys(("flask", "waitress"), "Flask and Waitress. Install the `console` extra"),
}


def what_is_needed(error: BaseException | None) -> str | None:
    """None for any other error."""
    if not isinstance(error, ModuleNotFoundError):
        return None
    return _NEEDED_FOR.get((error.name or "").split(".")[0])
