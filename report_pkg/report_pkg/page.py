"""The one layout of the statistical reports: a verdict, headline figures, then tables and pictures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from core_pkg import __version__

if TYPE_CHECKING:
    from jinja2 import Template

MAX_ROWS = 400
UNKNOWN = "–"
Level = Literal["good", "caution", "bad", "neutral"]


@dataclass(frozen=True)
class Verdict:
    level: Level
    headline: str
    reasons: Sequence[str] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    unit: str = ""
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    styles: Sequence[str] = ()  # Per row: "", "marked" or "muted".
    prose: bool = False  # The cells are text rather than numbers.


@dataclass(frozen=True)
class Picture:
    title: str
    uri: str
    note: str = ""


Block = Table | Picture | None


def render_page(
    title: str, subtitle: str, verdict: Verdict, cards: Sequence[Card], blocks: Sequence[Block]
) -> str:
    """Blocks that are None, and tables without rows, are left out."""
    shown = [block for block in blocks if isinstance(block, Picture) or (block and block.rows)]
    page = {"title": title, "subtitle": subtitle, "verdict": verdict, "cards": cards, "blocks": shown}
    return _template().render(**page, version=__version__, max_rows=MAX_ROWS)


def number(value: Any, spec: str = ".2f", scale: float = 1.0) -> str:
    if not isinstance(value, int | float) or not isfinite(value):
        return UNKNOWN
    text = format(value * scale, spec)
    return text.lstrip("+-") if float(text) == 0 else text.replace("-", "−")


def interval(ends: Sequence[Any] | None, spec: str = ".2f", scale: float = 1.0) -> str:
    texts = [number(end, spec, scale) for end in ends or [None]]
    return UNKNOWN if UNKNOWN in texts else " to ".join(texts)


def p_value(p: float | None) -> str:
    return "< 0.001" if p is not None and p < 0.001 else number(p, ".3f")


@cache
def _template() -> Template:
    from jinja2 import Environment, StrictUndefined  # Slow to import, and a trial's report does without it.

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.globals["style"] = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
