"""The footprints of the longest passes, from above and to scale."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from core_pkg.arrays import Floats
from report_pkg.markup import NOTHING, join, section, tag
from report_pkg.page import number
from report_pkg.sections.figures import Content

_MOST_PRINTS, _MOST_PASSES = 24, 2
_FEW_PRINTS = 9  # A pass with fewer says little alone, so a second is drawn beside it.
_SAME_WAY_RAD = math.radians(45)
# A shoe in metres, pointing along x, with the ankle at the origin.
_SHOE = "M-.07 0C-.07-.04 0-.035 .06-.045S.19-.05 .19 0S.12 .055 .06 .045S-.07 .04-.07 0Z"
_MARGIN_M = 0.3
# In the picture's own units, of which the page is 1000 wide.
_PAGE_WIDTH, _HIGHEST_FLOOR, _LARGEST_METRE, _LABEL_ROOM = 1000, 70, 170, 34


def footprints(person: Content, *, whose: str = "") -> Markup:
    # Gait from depth images alone knows no feet.
    placed = [
        s for s in person["steps"] if s["x_m"] is not None and s["y_m"] is not None and person["events"]
    ]
    stretches = [steps for steps in _stretches(placed) if len(steps) > 1]
    if not stretches:
        return NOTHING
    width = _PAGE_WIDTH // len(stretches)
    pictures = tag("div", *(_picture(steps, width) for steps in stretches), kind="footprints")
    note = f"{whose}From above, to scale, walking to the right. Numbers are step lengths in cm. "
    note += "A hollow print's step is not used."
    if (shown := sum(map(len, stretches))) < len(placed):
        note += f" Shown: {shown} of {len(placed)} steps."
    if person["treadmill"]:
        note += " Positions are on the treadmill's belt."
    return section("Footprints", pictures, note=note, name="footprints")


def _stretches(steps: Sequence[Content]) -> list[Sequence[Content]]:
    sizes = Counter(step["pass"] for step in steps if step["used"]).most_common(_MOST_PASSES)
    if not sizes:
        return [steps[:_MOST_PRINTS]]
    chosen = [sizes[0][0]] if sizes[0][1] >= _FEW_PRINTS else sorted(index for index, _ in sizes)
    return [_with_neighbours(steps, index)[:_MOST_PRINTS] for index in chosen]


def _with_neighbours(steps: Sequence[Content], pass_index: int) -> Sequence[Content]:
    """A pass, and the unused steps that lead into it and out of it."""
    inside = [i for i, step in enumerate(steps) if step["pass"] == pass_index]
    first, last = inside[0], inside[-1]
    for _ in range((_MOST_PRINTS - len(inside)) // 2):
        if first > 0 and _continues(steps[first - 1], steps[inside[0]]):
            first -= 1
        if last + 1 < len(steps) and _continues(steps[last + 1], steps[inside[-1]]):
            last += 1
    return steps[first : last + 1]


def _continues(step: Content, neighbour: Content) -> bool:
    if step["used"] or step["heading_rad"] is None or neighbour["heading_rad"] is None:
        return False
    return bool(math.cos(step["heading_rad"] - neighbour["heading_rad"]) > math.cos(_SAME_WAY_RAD))


def _picture(steps: Sequence[Content], width: int) -> Markup:
    places_m, turn_rad = _along_the_walk(np.array([(step["x_m"], step["y_m"]) for step in steps]))
    length_m, breadth_m = np.ptp(places_m, axis=0)
    metre = min(width / (length_m + 2 * _MARGIN_M), _HIGHEST_FLOOR / max(breadth_m, 0.01), _LARGEST_METRE)
    height = metre * breadth_m + 2 * _LABEL_ROOM
    xs = metre * (places_m[:, 0] - places_m[:, 0].min() + _MARGIN_M / 2)
    ys = metre * (places_m[:, 1].max() - places_m[:, 1]) + _LABEL_ROOM
    prints = [_print(step, x, y, metre, turn_rad) for step, x, y in zip(steps, xs, ys, strict=True)]
    ruler = _ruler(float(xs[0]), metre, width, height)
    box = f"0 0 {width} {height + 18:.0f}"
    return tag("svg", ruler, *prints, viewBox=box, role="img", aria_label="Footprints from above")


def _along_the_walk(places_m: Floats) -> tuple[Floats, float]:
    """[step, (forward, left)], and the direction that forward had in the room."""
    ends = 2 if len(places_m) > 2 else 1  # Two prints, one of each foot, lie astride the line of travel.
    x, y = places_m[-ends:].mean(axis=0) - places_m[:ends].mean(axis=0)
    angle = math.atan2(y, x)
    rotation = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    return (places_m - places_m[0]) @ rotation, angle


def _print(step: Content, x: float, y: float, metre: float, turn_rad: float) -> Markup:
    heading_deg = 0 if step["heading_rad"] is None else math.degrees(turn_rad - step["heading_rad"])
    shoe = tag(
        "path", d=_SHOE, transform=f"translate({x:.1f} {y:.1f}) rotate({heading_deg:.0f}) scale({metre:.1f})"
    )
    letter = {"left": "L", "right": "R"}.get(step["side"], "")
    text = f"{letter} {number(step['length_m'], '.0f', 100)}" if step["used"] else letter
    label = tag("text", text, x=x + 0.06 * metre, y=y + (26 if step["side"] == "right" else -16))
    hint = tag("title", "Used" if step["used"] else f"Not used: {step['reason']}")
    use = "used" if step["used"] else "unused"
    return tag("g", hint, shoe, label, kind=f"{step['side']} {use}", data_time=f"{step['time_s']:.6f}")


def _ruler(origin: float, metre: float, width: int, height: float) -> Markup:
    """Whole metres from the first print."""
    every_m = math.ceil(50 / metre)
    parts = []
    for metres in range(0, int((width - origin - 15) / metre) + 1, every_m):
        x = origin + metres * metre
        parts.append(tag("line", x1=x, x2=x, y1=4, y2=height + 2, kind="grid"))
        parts.append(tag("text", f"{metres} m", x=x, y=height + 15))
    return join(parts)
