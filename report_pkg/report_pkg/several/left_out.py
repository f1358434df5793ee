"""The inputs that do not count in a statistic of several walks, and how its result tells of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from core_pkg.findings import Finding, Severity
from report_pkg.several.codes import BAD_TRIAL


@dataclass(frozen=True)
class Failure:
    """An input that could not be used at all."""

    source: str
    error: str


@dataclass(frozen=True)
class BadTrial:
    """A trial whose verdict is bad."""

    source: str
    reasons: tuple[str, ...]
    included: bool

    @property
    def finding(self) -> Finding:
        fate = "counts as asked" if self.included else "was left out (see --include-bad)"
        return BAD_TRIAL.found(f"{self.source} is a bad trial, and {fate}: {'; '.join(self.reasons)}")


def bad_trial(source: str, findings: Iterable[Finding], *, included: bool) -> BadTrial | None:
    reasons = tuple(finding.message for finding in findings if finding.severity == Severity.BAD)
    return BadTrial(source, reasons, included) if reasons else None


def cautions(trials: Iterable[tuple[str, Sequence[Finding]]]) -> list[Finding]:
    """Each caution of these trials once, led by the names of those that have it."""
    sources: dict[Finding, list[str]] = {}
    for source, findings in trials:
        for finding in findings:
            if finding.severity == Severity.CAUTION:
                sources.setdefault(finding, []).append(source)
    return [replace(one, message=f"{', '.join(names)}: {one.message}") for one, names in sources.items()]


def told(
    failed: Iterable[Failure], bad_trials: Iterable[BadTrial], findings: Sequence[Finding]
) -> dict[str, Any]:
    """The keys that all these results share."""
    return {
        "failed": [vars(failure) for failure in failed],
        "bad_trials": [vars(trial) for trial in bad_trials],
        "findings": [finding.to_dict() for finding in findings],
        "warnings": [finding.message for finding in findings],
    }


def remarks(result: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """The reasons for doubt in such a result, and its notes."""
    notes = [one["message"] for one in result.get("findings", ()) if one["severity"] == Severity.NOTE]
    left_out = [f"left out: {failure['error']}" for failure in result.get("failed", ())]
    return left_out + [warning for warning in result["warnings"] if warning not in notes], notes
