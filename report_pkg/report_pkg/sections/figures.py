"""The figures of a summary as a reader meets them: name, unit, digits and interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from report_pkg.page import interval, number
from report_pkg.sections.axes import Ends

Content = Mapping[str, Any]  # A result.json, or a part of it.
TOO_WIDE = "too wide to tell"


@dataclass(frozen=True)
class Figure:
    key: str
    name: str
    unit: str
    spec: str
    scale: float = 1.0  # From the stored unit to the shown one.
    widest: float = inf  # In the stored unit. A wider interval spans all that people do, and says nothing.

    @property
    def label(self) -> str:
        return f"{self.name}, {self.unit}"

    def text(self, value: float | None) -> str:
        return number(value, self.spec, self.scale)

    def ends_text(self, ends: Ends | None) -> str:
        if ends and ends[1] - ends[0] > self.widest:
            return TOO_WIDE
        return interval(ends, self.spec, self.scale)


SPEED = Figure("speed_m_s", "Speed", "m/s", ".2f", widest=2.5)
CADENCE = Figure("cadence_steps_min", "Cadence", "steps/min", ".0f", widest=200)
STEP_LENGTH = Figure("step_length_m", "Step length", "cm", ".1f", 100, widest=1.0)
STEP_TIME = Figure("step_time_s", "Step time", "s", ".3f")
STEP_WIDTH = Figure("step_width_m", "Step width", "cm", ".1f", 100, widest=0.5)
STRIDE_LENGTH = Figure("stride_length_m", "Stride length", "cm", ".1f", 100, widest=2.0)
STRIDE_TIME = Figure("stride_time_s", "Stride time", "s", ".3f")
STANCE = Figure("stance_s", "Stance", "s", ".2f")
SWING = Figure("swing_s", "Swing", "s", ".2f")
SINGLE_SUPPORT = Figure("single_support_s", "Single support", "s", ".2f")
DOUBLE_SUPPORT = Figure("double_support_s", "Double support", "s", ".2f")
DOUBLE_SUPPORT_SHARE = Figure("double_support_percent", "Double support", "%", ".0f", widest=80)
ASYMMETRY = Figure("asymmetry_percent", "Left − right", "%", "+.1f", widest=400)

MAIN = (SPEED, CADENCE, STEP_LENGTH, STEP_WIDTH, DOUBLE_SUPPORT_SHARE)
PER_STEP = (
    STEP_LENGTH,
    STEP_TIME,
    STEP_WIDTH,
    STRIDE_LENGTH,
    STRIDE_TIME,
    STANCE,
    SWING,
    SINGLE_SUPPORT,
    DOUBLE_SUPPORT,
)


def value_in(content: Content | None, *keys: str) -> Any:
    """What lies under these keys, one inside the other. None where one is missing, as in older results."""
    found: Any = content
    for key in keys:
        found = (found or {}).get(key)
    return found


def interval_in(summary: Content, *keys: str) -> Ends | None:
    ends = value_in(summary, "ci95", *keys)
    return (ends[0], ends[1]) if ends and None not in ends else None


def first_person(content: Content) -> Content:
    """Empty where nobody was seen."""
    return content["people"][0] if content["people"] else {}


def used_steps(content: Content) -> int:
    return value_in(first_person(content), "summary", "used_steps") or 0


def has_sides(summary: Content) -> bool:
    return bool(value_in(summary, "left", "used_steps") or value_in(summary, "right", "used_steps"))
