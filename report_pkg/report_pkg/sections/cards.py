"""The figures that stand in a row under the verdict."""

from __future__ import annotations

from markupsafe import Markup

from report_pkg.markup import NOTHING, tag
from report_pkg.page import number


def cards(*parts: Markup) -> Markup:
    return tag("div", *parts, kind="headlines") if any(parts) else NOTHING


def timed_test(title: str, time_s: float | None, remark: str = "") -> Markup:
    time = "no valid time" if time_s is None else f"{number(time_s)} s"
    return tag("div", tag("span", title), tag("b", time), tag("small", remark))
