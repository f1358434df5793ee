"""Walk tests, as plugins in the group `walkway.protocols`. See docs/walk-tests.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from core_pkg import plugins
from core_pkg.errors import PluginError
from core_pkg.skeletons import Track

BEEPS = ((-3.0, 440.0), (-2.0, 440.0), (-1.0, 440.0), (0.0, 880.0))  # (onset from the cue in s, Hz)


@dataclass(frozen=True)
class Attempt:
    track: Track
    cue_s: float | None = None
    marked: bool = False  # The start line is x = 0, and x runs along the walkway.
    detector: str = "velocity"
    origin_s: float = 0.0  # What the result's `start_s` counts from.


class WalkTest(Protocol):
    """Built with its settings as keyword arguments."""

    def measure(self, attempt: Attempt) -> dict[str, Any]:
        """At least `name`, `complete`, `time_s` and `warnings`; and `start_s` when complete."""


def load_test(name: str, settings: Mapping[str, Any]) -> WalkTest:
    try:
        test: WalkTest = plugins.load("protocols", name)(**settings)
    except (TypeError, ValueError) as error:
        raise PluginError(f"bad settings for the walk test `{name}`: {error}") from error
    return test


def unfinished(name: str, why: str) -> dict[str, Any]:
    return {"name": name, "complete": False, "valid": False, "time_s": None, "warnings": [f"no time: {why}"]}
