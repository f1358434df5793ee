"""Matplotlib figures as images inside a page."""

from __future__ import annotations

import io
import threading
import warnings
from base64 import b64encode
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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
