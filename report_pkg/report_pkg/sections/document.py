"""The frame around a report: one file that asks nothing of any network."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from markupsafe import Markup, escape

from core_pkg import __version__
from report_pkg import playback
from report_pkg.markup import tag

_FOLDER = Path(__file__).parents[1]
_STYLES = (_FOLDER / "page.css", _FOLDER / "sections" / "report.css", playback.FOLDER / "player.css")


def document(title: str, page_one: Sequence[Markup], rest: Sequence[Markup]) -> str:
    """`page_one` is printed on a sheet of its own."""
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src {playback.script_source()}"
    head = tag(
        "head",
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{escape(policy)}">'),
        tag("title", title),
        tag("style", _styles(), _running_foot(title)),
    )
    footer = tag("footer", f"kinect-walkway {__version__}. This is a research tool, and gives no diagnosis.")
    body = tag("body", tag("div", *page_one, footer, id="page-one"), tag("div", *rest, id="rest"), footer)
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _running_foot(title: str) -> Markup:
    """On each printed sheet. Every letter is written as its code, so that none can mean anything to CSS."""
    letters = "".join(f"\\{ord(letter):06x}" for letter in title)
    text = f'"{letters}" ", page " counter(page) " of " counter(pages)'
    return Markup(f"@page {{ @bottom-right {{ content: {text}; font: 8pt sans-serif; color: #566270; }} }}")


@cache
def _styles() -> Markup:
    return Markup("\n".join(path.read_text(encoding="utf-8") for path in _STYLES))
