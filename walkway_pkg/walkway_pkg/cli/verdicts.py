"""A verdict and its findings, as the terminal shows them."""

from __future__ import annotations

from collections.abc import Sequence

from core_pkg.findings import Finding, Severity, verdict_of


def verdict_lines(findings: Sequence[Finding]) -> list[str]:
    lines = [f"  verdict: {verdict_of(findings)}"]
    for finding in findings:
        lines.append(f"  {finding.severity} ({finding.code}): {finding.message}")
        if finding.advice and finding.severity is not Severity.NOTE:
            lines.append(f"    {finding.advice}")
    return lines
