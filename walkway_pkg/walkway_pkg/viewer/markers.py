"""RViz markers, one namespace for each kind of thing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from core_pkg import joints, topics
from core_pkg.arrays import Floats
from core_pkg.rig import Walkway
from walkway_pkg.coverage import View

Colour = tuple[float, float, float]
_WHITE, _GREY, _GREEN = (1.0, 1.0, 1.0), (0.55, 0.58, 0.62), (0.3, 0.9, 0.6)
_SIDES = {"left": (0.34, 0.71, 0.91), "right": (0.9, 0.62, 0.0)}
_CONE_M = 0.8
_SPACE = 0.5  # Of the text's height.
_FIGURES = {
    "speed_m_s": "{:.2f} m/s",
    "cadence_steps_min": "{:.0f} steps/min",
    "step_length_m": "step {:.2f} m",
    "step_width_m": "width {:.2f} m",
}


def walkway(size: Walkway) -> list[Marker]:
    x, y = size.length_m, size.width_m / 2
    corners_m = np.array([(0, -y, 0), (x, -y, 0), (x, y, 0), (0, y, 0)], float)
    return [_lines("walkway", 0, corners_m[[0, 1, 1, 2, 2, 3, 3, 0]], _WHITE, 0.02)]


def sensors(views: Iterable[View]) -> list[Marker]:
    found = []
    for index, view in enumerate(views):
        across, down = view.model.half_view_tangents
        rays = [(0, 0, 0), (across, down, 1), (across, -down, 1), (-across, -down, 1), (-across, down, 1)]
        edges_m = view.pose.apply(_CONE_M * np.array(rays))[[0, 1, 0, 2, 0, 3, 0, 4, 1, 2, 2, 3, 3, 4, 4, 1]]
        found.append(_lines("sensors", 2 * index, edges_m, _GREY, 0.01))
        found.append(_text("sensors", 2 * index + 1, edges_m[0] + np.array([0, 0, 0.2]), view.sensor, 0.15))
    return found


def skeletons(people: Mapping[int, Floats]) -> list[Marker]:
    bones_m = [joints_m[joints.BONES] for joints_m in people.values()]
    known_m = [one[np.isfinite(one).all(axis=(1, 2))].reshape(-1, 3) for one in bones_m]
    return [_lines("skeletons", index, one, _GREEN, 0.03) for index, one in enumerate(known_m) if len(one)]


def footprints(steps: Iterable[Any]) -> list[Marker]:
    found = []
    for index, step in enumerate(steps):
        colour = _SIDES.get(step.side, _GREY) if step.used else _GREY
        marker = _marker("footprints", index, Marker.CYLINDER, colour, (0.26, 0.1, 0.01))
        marker.pose.position, turn = _point((*step.position_m, 0.005)), marker.pose.orientation
        turn.z, turn.w = math.sin(step.heading_rad / 2), math.cos(step.heading_rad / 2)
        found.append(marker)
    return found


def figures(summaries: Iterable[Any], size: Walkway) -> list[Marker]:
    found = []
    for index, summary in enumerate(summaries):
        values = {text: getattr(summary, key) for key, text in _FIGURES.items()}
        lines = [text.format(value) for text, value in values.items() if math.isfinite(value)]
        place_m = (size.length_m / 2 + 2.5 * index, size.width_m / 2, 2.8)
        found.append(
            _text("figures", index, place_m, "\n".join([f"person {summary.person_id}", *lines]), 0.25)
        )
    return found


def _marker(space: str, index: int, kind: int, colour: Colour, scale: tuple[float, float, float]) -> Marker:
    """Its stamp stays zero, which RViz draws at once whatever the clock says."""
    marker = Marker(ns=space, id=index, type=kind, action=Marker.ADD, lifetime=Duration(sec=1))
    marker.header.frame_id = topics.WORLD_FRAME
    marker.color = ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)
    marker.scale = Vector3(x=scale[0], y=scale[1], z=scale[2])
    return marker


def _lines(space: str, index: int, ends_m: Floats, colour: Colour, width_m: float) -> Marker:
    marker = _marker(space, index, Marker.LINE_LIST, colour, (width_m, 0.0, 0.0))
    marker.points = [_point(end_m) for end_m in ends_m]
    return marker


def _text(space: str, index: int, place_m: Floats | Sequence[float], text: str, height_m: float) -> Marker:
    """RViz takes scale.x as the width of a space. At 0 it keeps the width for letters 1 m high."""
    marker = _marker(space, index, Marker.TEXT_VIEW_FACING, _WHITE, (_SPACE * height_m, 0.0, height_m))
    marker.pose.position, marker.text = _point(place_m), text
    return marker


def _point(place_m: Floats | Sequence[float]) -> Point:
    x, y, z = map(float, place_m)
    return Point(x=x, y=y, z=z)
