"""A trial's verdict in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from core_pkg import findings as typed
from gait_pkg.result_file import findings_in
from report_pkg.page import Verdict


def judge(content: Mapping[str, Any]) -> Verdict:
    """Of the first person in the content of a result.json."""
    findings = findings_in(content)
    notes = [finding.message for finding in findings if finding.severity is typed.Severity.NOTE]
    doubts = [finding.message for finding in findings if finding.severity is not typed.Severity.NOTE]
    used = content["people"][0]["summary"]["used_steps"] if content["people"] else 0
    verdict = typed.verdict_of(findings)
    if not used:
        return Verdict("bad", "No gait figures: no steady walking was measured", doubts, notes)
    if verdict is typed.Verdict.BAD:
        return Verdict("bad", f"Do not rely on this trial ({used} steps used)", doubts, notes)
    if verdict is typed.Verdict.CAUTION:
        return Verdict("caution", f"Check before you rely on this trial ({used} steps used)", doubts, notes)
    return Verdict("good", f"Trustworthy: {used} steady steps, and no check found a fault", (), notes)
