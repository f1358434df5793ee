"""What nodes would each load for themselves, loaded once in the process from which they are forked."""

from __future__ import annotations

import gc
from functools import cache
from importlib import import_module

from core_pkg import plugins
from walkway_pkg.nodes import NodeSpec

_INTERFACES = (
    "diagnostic_msgs.msg",
    "msgs_pkg.msg",
    "msgs_pkg.srv",
    "rcl_interfaces.msg",
    "sensor_msgs.msg",
    "tf2_msgs.msg",
)


def preload(node: NodeSpec) -> None:
    """It starts neither DDS nor a thread. Back ends are left to their drivers, as a vendor's code may."""
    gc.disable()  # Imports make many objects and no garbage.
    try:
        import_module(node.module)
        _load_shared()
    finally:
        gc.freeze()  # Or the collector would write to every shared page, and so copy it.
        gc.enable()


@cache
def _load_shared() -> None:
    from rclpy.type_support import check_for_type_support

    for package in map(import_module, _INTERFACES):
        for kind in vars(package).values():
            if isinstance(kind, type):
                check_for_type_support(kind)  # This loads its libraries.
    plugins.installed("drivers")
