"""A rig's planned coverage, from above and along the walkway."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.files import atomic
from core_pkg.rig import Rig
from core_pkg.schema import require
from walkway_pkg import coverage

_FORMATS = ("png", "svg", "pdf")
_COUNTS = {"no sensor": "#ffffff", "one": "#cfe3f2", "two": "#86b8dc", "three or more": "#3f83bb"}
_LEGEND_INCHES = 0.5
_BLIND, _INK = "#d1352b", "#1c2630"


def draw(rig: Rig, path: Path) -> None:
    from matplotlib.figure import Figure

    kind, views = path.suffix.lower().lstrip("."), coverage.views_of(rig)
    require(kind in _FORMATS, f"{path}: a drawing's name must end in .png, .svg or .pdf")
    require(views, "nothing to draw: no sensor has a `position_m`")
    floor = coverage.floor_map(views, rig.walkway)
    heights = [float(np.clip(9.6 * np.ptp(floor.y_m) / np.ptp(floor.x_m), 1.5, 12)), 0.3 * (len(views) + 2)]
    figure = Figure(figsize=(11, sum(heights) + 1.5), layout="constrained")
    above, along, key = figure.subplots(3, height_ratios=[*heights, _LEGEND_INCHES])
    along.sharex(above)
    _draw_floor(above, floor)
    _draw_rig(above, rig, views)
    _draw_stretches(along, rig, views)
    above.set_title(f"{rig.name}: planned coverage, seen from above", loc="left", parse_math=False)
    _draw_legend(key)
    with atomic(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=130)


def _draw_floor(axes: Any, floor: coverage.FloorMap) -> None:
    grid, levels = (floor.x_m, floor.y_m), [-0.5, 0.5, 1.5, 2.5, 1000]
    axes.contourf(*grid, floor.legs.sum(axis=0), levels, colors=list(_COUNTS.values()))
    if floor.whole_body.any():
        axes.contour(*grid, floor.whole_body.any(axis=0), [0.5], colors=_INK, linewidths=0.7, linestyles=":")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_ylabel("y (m)")


def _draw_rig(axes: Any, rig: Rig, views: list[coverage.View]) -> None:
    length_m, half_m = rig.walkway.length_m, rig.walkway.width_m / 2
    axes.plot([0, length_m, length_m, 0, 0], np.array([-1, -1, 1, 1, -1]) * half_m, color=_INK, linewidth=1.3)
    for span_m in coverage.blind_spots(views, rig.walkway):
        axes.fill_between(span_m, -half_m, half_m, color=_BLIND, alpha=0.55, linewidth=0)
    for view in views:
        place_m, ahead = view.pose.translation_m[:2], view.pose.rotation[:2, 2]
        axes.plot(*place_m, "s", color=_INK)
        axes.annotate("", place_m + 0.6 * ahead, place_m, arrowprops={"arrowstyle": "-|>", "color": _INK})
        shift = (6, 7 if place_m[1] >= 0 else -14)
        axes.annotate(view.sensor, place_m, shift, textcoords="offset points")


def _draw_stretches(axes: Any, rig: Rig, views: list[coverage.View]) -> None:
    x_m, seen = coverage.along_walkway(views, rig.walkway)
    for row, chosen in enumerate([*seen, ~seen.any(axis=0)]):
        for start_m, end_m in coverage.stretches(x_m, np.asarray(chosen)):
            color = _BLIND if row == len(views) else _COUNTS["two"]
            axes.barh(row, end_m - start_m, 0.7, start_m, color=color)
            axes.text(end_m, row, f" {start_m:.2f} to {end_m:.2f} m", va="center", fontsize=8)
    axes.set_yticks(range(len(views) + 1), [*(view.sensor for view in views), "blind"])
    axes.set(ylim=(len(views) + 0.7, -0.7), xlabel="x (m from the start line)")
    axes.set_title("Where on the centre line each sensor sees both legs", loc="left", fontsize=10)


def _draw_legend(axes: Any) -> None:
    """It has axes of its own, since matplotlib 3.6 keeps no room for a figure's legend."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    keys: list[Any] = [Patch(facecolor=color, edgecolor="#999999", label=n) for n, color in _COUNTS.items()]
    keys.append(Patch(color=_BLIND, alpha=0.55, label="blind spot"))
    keys.append(Line2D([], [], color=_INK, linestyle=":", label="head in view too (1.75 m)"))
    keys.append(Line2D([], [], color=_INK, label="walkway"))
    title = "Sensors that see a walker from ankles to pelvis"
    axes.set_axis_off()
    axes.legend(handles=keys, loc="center", ncols=len(keys), frameon=False, title=title)
