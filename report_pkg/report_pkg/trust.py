"""A verdict in words, the same in the report and in the console."""

from __future__ import annotations

from core_pkg.findings import Verdict
from report_pkg.markup import counted


def headline(verdict: Verdict, used_steps: int, what: str = "trial") -> str:
    steps = counted(used_steps, "step")
    if verdict is Verdict.GOOD:
        return f"Good measurement: {steps} used, and no check found a fault"
    if verdict is Verdict.CAUTION:
        return f"Caution: check before you rely on this {what} ({steps} used)"
    if not used_steps:
        return "Bad measurement: no steady walking was found"
    return f"Bad measurement: do not rely on this {what} ({steps} used)"
