"""What the plots share. They are SVG in per cent of their box, so their text keeps its size on any screen."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from core_pkg.arrays import Floats
from core_pkg.signals import runs
from report_pkg.markup import join, tag
from report_pkg.page import number

Ends = tuple[float, float]
_MARGIN = 0.08  # Of an axis's span, at each end.


@dataclass(frozen=True)
class Axis:
    """From the value at the left or top of the box to the value at its right or bottom."""

    first: float
    last: float

    @classmethod
    def around(cls, values: Iterable[float], least_span: float) -> Axis:
        known = [value for value in values if math.isfinite(value)] or [0.0]
        middle = (min(known) + max(known)) / 2
        reach = max(max(known) - min(known), least_span) * (0.5 + _MARGIN)
        return cls(middle - reach, middle + reach)

    def upwards(self) -> Axis:
        return Axis(self.last, self.first)

    def percent(self, values: Floats) -> Floats:
        return 100 * (values - self.first) / (self.last - self.first)

    def at(self, value: float) -> str:
        return f"{min(max(100 * (value - self.first) / (self.last - self.first), 0), 100):.2f}%"

    def ticks(self, most: int) -> list[float]:
        """Round values: multiples of 1, 2 or 5 times a power of ten."""
        low, high = sorted((self.first, self.last))
        finest = (high - low) / most
        power = 10.0 ** math.floor(math.log10(finest))
        spacing = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= finest)
        return [spacing * i for i in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)]


def upright(axis: Axis, value: float, kind: str, top: object = 0, bottom: object = "100%") -> Markup:
    return tag("line", x1=axis.at(value), x2=axis.at(value), y1=top, y2=bottom, kind=kind)


def stretch(axis: Axis, ends: Ends, kind: str, height: object = "50%") -> Markup:
    """A level line. Its class says how thick it is."""
    return tag("line", x1=axis.at(ends[0]), x2=axis.at(ends[1]), y1=height, y2=height, kind=kind)


def estimate(axis: Axis, value: float, interval: Ends | None, kind: str = "", height: str = "50%") -> Markup:
    """A dot on its interval."""
    whisker = stretch(axis, interval, "whisker", height) if interval else None
    return tag("g", whisker, tag("circle", cx=axis.at(value), cy=height, r="0.3em"), kind=f"estimate {kind}")


def curve(x_percent: Floats, y_percent: Floats, kind: str) -> Markup:
    """Broken where a value is missing."""
    pieces = [_points(x_percent[a:b], y_percent[a:b]) for a, b in runs(np.isfinite(y_percent))]
    return tag("path", d="".join(f"M{piece}" for piece in pieces), kind=f"curve {kind}")


def ribbon(x_percent: Floats, low_percent: Floats, high_percent: Floats, kind: str) -> Markup:
    outline = ""
    for start, end in runs(np.isfinite(low_percent + high_percent)):
        x, low, high = x_percent[start:end], low_percent[start:end], high_percent[start:end]
        outline += f"M{_points(x, low)} {_points(x[::-1], high[::-1])}Z"
    return tag("path", d=outline, kind=f"ribbon {kind}")


def plot(name: str, x: Axis, y: Axis, shapes: Iterable[Markup], marks: Iterable[Markup] = ()) -> Markup:
    """`shapes` are curves and ribbons, which stretch with the box. `marks` lie on top, and do not."""
    stretched = tag("svg", *shapes, viewBox="0 0 100 100", preserveAspectRatio="none")
    picture = tag("svg", _grid(y), time_ticks(x), stretched, *marks, role="img", aria_label=name)
    return tag("div", picture, kind="plot")


def time_ticks(x: Axis) -> Markup:
    return join(tag("text", f"{tick:g}", x=x.at(tick), y="100%", dy="1.2em") for tick in x.ticks(6))


def _grid(y: Axis) -> Markup:
    parts = []
    for tick in y.ticks(5):
        parts.append(
            tag("line", x1=0, x2="100%", y1=y.at(tick), y2=y.at(tick), kind="grid" if tick else "zero")
        )
        parts.append(tag("text", number(tick, "g"), x="-0.4em", y=y.at(tick), dy="0.35em", kind="end"))
    return join(parts)


def _points(x_percent: Floats, y_percent: Floats) -> str:
    return " ".join(f"{x:.2f},{y:.1f}" for x, y in zip(x_percent.tolist(), y_percent.tolist(), strict=True))
