"""Matplotlib figures as images inside a page."""

from __future__ import annotations

import io
import threading
import warnings
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, ORANGE, GREY, RED, PALE = "#0072b2", "#d55e00", "#566270", "#b3261e", "#e9edf2"
_WIDTH_IN = 10.0
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "walkway",  # The same figure gives the same bytes.
    "text.parse_math": False,  # Users' names may hold dollar signs.
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}
_LOCK = threading.Lock()  # Matplotlib's style is global, and the console renders on several threads.


def image(draw: Callable[[Figure], None], height_in: float) -> str:
    """The data URI of what `draw` puts on a figure as wide as the page."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    svg = io.BytesIO()
    with _LOCK, rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the text, with its own fonts.
        figure = Figure((_WIDTH_IN, height_in), layout="constrained")
        draw(figure)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()


def label(text: object, longest: int = 24) -> str:
    """Users' text, made short and fit for XML."""
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return shown if len(shown) <= longest else f"{shown[: longest - 1]}…"


def box_plot(axes: Axes, title: str, groups: Mapping[str, Sequence[float]]) -> None:
    """With the values themselves as dots, at most 200 a group."""
    axes.boxplot(list(groups.values()), widths=0.55, showfliers=False, medianprops={"color": "black"})
    for place, values in enumerate(groups.values(), 1):
        dots = values[:: len(values) // 200 + 1]
        across = place + np.linspace(-0.15, 0.15, len(dots))
        axes.plot(across, dots, "o", markersize=3, alpha=0.7, color=BLUE if place % 2 else ORANGE)
    names = [label(name, 14) for name in groups]
    axes.set_xticks(range(1, len(groups) + 1), names, rotation=45 * (len(groups) > 4))
    axes.set_title(label(title, 36))
