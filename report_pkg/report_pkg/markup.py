"""HTML and SVG from Python. Whatever is not Markup already is escaped, so users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

NOTHING = Markup()
_LONGEST_TEXT = 1000


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """`kind` is the class, and `data_time` becomes `data-time`. What is None is left out."""
    written = "".join(_attribute(key, value) for key, value in attributes.items() if value is not None)
    return Markup(f"<{name}{written}>{join(children)}</{name}>")


def join(parts: Iterable[object]) -> Markup:
    return Markup("".join(_as_markup(part) for part in parts if part is not None))


def section(title: object, *children: object, note: str = "", name: str | None = None) -> Markup:
    """`name` is its address in the page."""
    return tag("section", tag("h2", title), *children, small_print(note), id=name)


def small_print(text: str) -> Markup:
    return tag("p", text, kind="note") if text else NOTHING


def row(cells: Iterable[object], **attributes: object) -> Markup:
    return tag("tr", *(tag("td", cell) for cell in cells), **attributes)


def table(header: Sequence[object], rows: Iterable[Markup], kind: str | None = None) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", name) for name in header))) if any(header) else None
    return tag("div", tag("table", head, tag("tbody", *rows), kind=kind), kind="scroll")


def shortened(text: object, longest: int) -> str:
    shown = str(text)
    return shown if len(shown) <= longest else f"{shown[: longest - 1]}…"


def sentence(text: str) -> str:
    """A first word with a digit or `_` is a name, such as a sensor's, and keeps its case."""
    first_word = text.partition(" ")[0]
    is_name = any(letter.isdigit() or letter in "_./" for letter in first_word)
    opened = text if is_name else text[:1].upper() + text[1:]
    return opened if opened.endswith((".", "…")) or not opened else f"{opened}."


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}" if count == 1 else f"{count} {thing}s"


def _attribute(key: str, value: object) -> str:
    name = "class" if key == "kind" else key.replace("_", "-")
    text = f"{value:.5g}" if isinstance(value, float) else escape(value)
    return f' {name}="{text}"'


def _as_markup(part: object) -> str:
    if isinstance(part, Markup):
        return part
    # A file name in an unknown encoding holds surrogates, which UTF-8 cannot store.
    return escape(shortened(part, _LONGEST_TEXT).encode(errors="replace").decode())
