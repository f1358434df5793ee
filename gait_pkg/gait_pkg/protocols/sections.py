"""The report's section on a walk test. The test lays it out, so the report need not know the test."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from core_pkg import plugins
from core_pkg.errors import PluginError
from gait_pkg.outcome import Section, Table, cell
from gait_pkg.protocols import HasSection

_SHOWN_ELSEWHERE = ("name", "warnings", "summary")
_DEEPEST = 4


def section_of(stored: Mapping[str, Any]) -> Section:
    """From an Outcome, or from `protocol` in a result.json, even if its plugin is not installed."""
    name = str(stored.get("name"))
    with suppress(PluginError):
        test = plugins.load("protocols", name)
        if isinstance(test, HasSection):
            return test.section(stored)
    shown = {key: value for key, value in stored.items() if key not in _SHOWN_ELSEWHERE}
    return Section(name, (Table(name, ("", "Result"), tuple(_rows(shown))),))


def _rows(figures: Mapping[str, Any], within: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    for key, value in figures.items():
        path = (*within, str(key))
        if isinstance(value, Mapping) and len(path) < _DEEPEST:
            yield from _rows(value, path)
            continue
        items = value if isinstance(value, list | tuple) else [value]
        yield _label(path), ", ".join(cell(item, 0 if isinstance(item, int) else 2) for item in items)


def _label(path: tuple[str, ...]) -> str:
    words = " ".join(path).replace("_", " ")
    words = re.sub(r" m s$", ", m/s", words)
    return re.sub(r" (m|s)$", r", \1", words).capitalize()
