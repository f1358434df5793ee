"""The findings of a result that release 0.1 stored, which had only warnings.

That release's wording can no longer change, so here alone a text decides. Each such result keeps the verdict
that its own report gave it.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from core_pkg.findings import PLAIN_WARNING, Finding, Severity

_FEW_STEPS = 4
_MAX_DROPPED_SHARE = 0.2
_BAD = re.compile(r"too few strides|poor tracking|is implausible|disagrees with its neighbours")
_NOTE = re.compile(
    r"no calibration was given, so it was found|z is not up|the clock ticks more slowly"
    r"|the clocks were taken to agree|trial was discarded|foot was mostly hidden"
    r"|the bag holds no sensor's skeletons|the table holds .* side by side"
)
_DROPPED = re.compile(r"of (\d+) rows, some were dropped: (.*)")


def findings_from_warnings(content: Mapping[str, Any]) -> tuple[Finding, ...]:
    person = content["people"][0] if content["people"] else {}
    test_warnings = (person.get("protocol") or {}).get("warnings", ())
    warnings = dict.fromkeys([*content.get("warnings", ()), *test_warnings])
    findings = [PLAIN_WARNING.found(text, severity=_severity(text)) for text in warnings]
    used_steps = person.get("summary", {}).get("used_steps") or 0
    if used_steps < _FEW_STEPS and not any(finding.severity is Severity.BAD for finding in findings):
        findings.append(PLAIN_WARNING.found(f"the figures rest on {used_steps} steps", severity=Severity.BAD))
    return tuple(findings)


def _severity(warning: str) -> Severity:
    if _BAD.search(warning):
        return Severity.BAD
    if dropped := _DROPPED.search(warning):
        count = sum(map(int, re.findall(r"\d+", dropped[2])))
        return Severity.NOTE if count <= _MAX_DROPPED_SHARE * int(dropped[1]) else Severity.CAUTION
    return Severity.NOTE if _NOTE.search(warning) else Severity.CAUTION
