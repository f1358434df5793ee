"""Plugins by entry point. Built-in ones register as outside ones do, and load only when asked for."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from core_pkg.errors import PluginError
from core_pkg.schema import suggest

KINDS = (
    "drivers",
    "marker_detectors",
    "pose_refiners",
    "fusion_methods",
    "event_detectors",
    "protocols",
    "readers",
    "exporters",
)


@cache
def _all_points() -> Any:
    """Finding them reads a file of every installed distribution, so it is done once for all kinds."""
    return entry_points()


@cache
def installed(kind: str) -> dict[str, EntryPoint]:
    found = _all_points().select(group=f"walkway.{kind}")
    return {point.name.lower(): point for point in sorted(found, key=lambda point: point.name)}


@cache
def load(kind: str, name: str) -> Any:
    """The class registered as `name` in the group `walkway.<kind>`."""
    points = installed(kind)
    if name.lower() not in points:
        raise PluginError(f"no plugin `{name}` among the {kind.replace('_', ' ')}; {suggest(name, points)}")
    try:
        return points[name.lower()].load()
    except Exception as error:
        raise PluginError(f"plugin `{name}` cannot load: {type(error).__name__}: {error}") from error
