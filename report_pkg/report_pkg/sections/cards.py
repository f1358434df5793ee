"""The figures that stand in a row under the verdict."""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import Markup

from gait_pkg.outcome import Phase
from report_pkg.markup import NOTHING, tag
from report_pkg.page import number


def cards(*parts: Markup) -> Markup:
    return tag("div", *parts, kind="headlines") if any(parts) else NOTHING


def timed_test(title: object, time_s: float | None, remark: str = "") -> Markup:
    time = "no valid time" if time_s is None else f"{number(time_s)} s"
    return tag("div", tag("span", title), tag("b", time), tag("small", remark))


def phase_bar(phases: Sequence[Phase]) -> Markup:
    """A test's phases in a row, each as wide as it lasted."""
    parts = [
        tag("span", phase.label, tag("b", f"{phase.duration_s:.1f} s"), style=f"flex: {phase.duration_s:.2f}")
        for phase in phases
        if phase.duration_s >= 0
    ]
    return tag("div", *parts, kind="test-phases") if parts else NOTHING
