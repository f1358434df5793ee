"""The nodes that a rig needs. The launch files and `walkway run` both start this list."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from core_pkg import topics
from core_pkg.rig import Rig, find_rig, load_rig
from core_pkg.schema import require, suggest
from recording_pkg.recorder.plan import CONTROL_HOST, hosts

Parameters = Mapping[str, str | float | bool]
ERROR_PREFIX = "error: "  # Of a node's last line, when starting it again would not help.

_ANALYSIS = {"fusion": "fusion_pkg.node", "gait": "gait_pkg.node", "viewer": "walkway_pkg.viewer.node"}
_CONTROL = {
    "calibration": "calibration_pkg.node",
    "host_clocks": "calibration_pkg.host_clock.node",
    "study": "recording_pkg.recorder.study_node",
}


@dataclass(frozen=True)
class NodeSpec:
    name: str
    module: str
    parameters: Parameters
    finite: bool = False  # It ends by itself, and the run ends with it.

    @property
    def ros_arguments(self) -> list[str]:
        return ros_arguments(self.parameters)


def ros_arguments(parameters: Parameters) -> list[str]:
    """ROS reads values as YAML, so text is quoted: a folder may be called `1` or `a: b`."""
    pairs = (f"{key}:={json.dumps(value, ensure_ascii=False)}" for key, value in parameters.items())
    return ["--ros-args", *(word for pair in pairs for word in ("-p", pair))]


def rig_nodes(
    rig_name: str | Path,
    on_hosts: Sequence[str] | None = None,
    *,
    folder: Path | None = None,
    console: Parameters | None = None,
    playback: Parameters | None = None,
) -> list[NodeSpec]:
    """Those of some hosts, or of all. With `playback`, a bag takes the place of sensors and calibration."""
    rig = load_rig(rig_name, folder)
    shared: Parameters = {"rig": str(find_rig(rig_name)), "folder": str(rig.folder.absolute())}
    if playback is None:
        chosen = dict.fromkeys(hosts(rig) if on_hosts is None else map(str.lower, on_hosts))
        nodes = [node for host in chosen for node in _host_nodes(rig, host, shared)]
    else:
        shared = {**shared, "use_sim_time": True}
        nodes = [NodeSpec(name, module, shared) for name, module in _ANALYSIS.items()]
        nodes.append(NodeSpec("rig_check", "calibration_pkg.check.node", shared))
        nodes.append(_player(playback))
    if console is not None:
        nodes.append(NodeSpec("console", "walkway_pkg.console.node", {**shared, **console}))
    return nodes


def _host_nodes(rig: Rig, host: str, shared: Parameters) -> list[NodeSpec]:
    known = hosts(rig)
    require(host in known, f"the rig has no host `{host}`; {suggest(host, known)}")
    central = _CONTROL | _ANALYSIS if host == CONTROL_HOST else {}
    return [
        *(NodeSpec(f"{s}_driver", "kinect_driver_pkg.node", {**shared, "sensor": s}) for s in known[host]),
        NodeSpec(f"recorder_{host}", "recording_pkg.recorder.node", {**shared, "host": host}),
        *(NodeSpec(name, module, shared) for name, module in central.items()),
    ]


def _player(playback: Parameters) -> NodeSpec:
    waiting: Parameters = {"wait": True, "wait_for": topics.FUSED_SKELETONS}  # Or the first steps go unheard.
    return NodeSpec("player", "recording_pkg.player", {**waiting, **playback}, finite=True)
