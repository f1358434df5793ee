"""What the launch files share: their common arguments, and the node list as launch actions."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessIO
from launch_ros.actions import Node

from core_pkg import schema
from core_pkg.resources import share_dir
from core_pkg.ros.release import require_recent_ros
from launch import LaunchDescription
from walkway_pkg.console import DEFAULT_ADDRESS, DEFAULT_PORT
from walkway_pkg.nodes import ERROR_PREFIX, NodeSpec, rig_nodes

Arguments = Mapping[str, tuple[str | None, str]]  # Name: default, description.
RIG: Arguments = {"rig": (None, "a rig file, or the name of a shipped rig")}
VIEWS: Arguments = {
    "rviz": ("false", "open RViz"),
    "console": ("false", "serve the browser console"),
    "console_address": (DEFAULT_ADDRESS, "any other than loopback needs the token that is printed"),
    "console_port": (str(DEFAULT_PORT), "the console's port"),
}
_FOLDER: Arguments = {"folder": ("", "where the rig's relative paths start")}


def describe(arguments: Arguments, choose: Callable[[Mapping[str, str]], dict[str, Any]]) -> Any:
    """`choose` turns the arguments' values into options of `rig_nodes`."""
    arguments = {**arguments, **_FOLDER}

    def actions(context: Any) -> list[Any]:
        return _actions({name: context.launch_configurations[name] for name in arguments}, choose)

    declared = [DeclareLaunchArgument(n, default_value=d, description=t) for n, (d, t) in arguments.items()]
    return LaunchDescription([*declared, OpaqueFunction(function=actions)])


def flag(values: Mapping[str, str], name: str) -> bool:
    text = values.get(name, "false").lower()
    schema.require(text in ("true", "false", "1", "0"), f"{name}: expected true or false, not `{text}`")
    return text in ("true", "1")


def _actions(values: Mapping[str, str], choose: Callable[[Mapping[str, str]], dict[str, Any]]) -> list[Any]:
    require_recent_ros()
    options = choose(values)
    if flag(values, "console"):
        options["console"] = {"address": values["console_address"], "port": values["console_port"]}
    folder = Path(values["folder"]).expanduser() if values["folder"] else None
    nodes = [_node(node) for node in rig_nodes(values["rig"], folder=folder, **options)]
    views = [_rviz("playback" in options)] if flag(values, "rviz") else []
    return [RegisterEventHandler(OnProcessIO(on_stderr=_stop_on_error)), *nodes, *views]


def _node(node: NodeSpec) -> Any:
    ending = {"on_exit": Shutdown()} if node.finite else {"respawn": True, "respawn_delay": 1.0}
    return Node(
        executable=sys.executable,
        exec_name=node.name,
        arguments=["-u", "-m", node.module, *node.ros_arguments],
        additional_env={"OPENBLAS_NUM_THREADS": "1"},
        output="screen",
        **ending,
    )


def _rviz(simulated_time: bool) -> Any:
    layout = str(share_dir("walkway_bringup") / "rviz" / "walkway.rviz")
    parameters = [{"use_sim_time": simulated_time}]
    return Node(package="rviz2", executable="rviz2", arguments=["-d", layout], parameters=parameters)


def _stop_on_error(output: Any) -> Any:
    lines = output.text.decode(errors="replace").splitlines()
    return next((Shutdown(reason=line) for line in lines if line.startswith(ERROR_PREFIX)), None)
