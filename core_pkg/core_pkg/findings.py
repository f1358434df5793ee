"""What a reader of the figures should know, and the verdict that follows from it.

Each stage declares its kinds of finding in a module named `codes`. docs/findings.md lists them all.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol


class Word(str, Enum):
    """An enum whose members compare, print and are stored as their text."""

    def __str__(self) -> str:
        return str(self.value)


class Severity(Word):
    NOTE = "note"  # It tells how the data were handled, or what the walker did.
    CAUTION = "caution"  # Some figures may be wrong.
    BAD = "bad"  # The figures must not be used.


class Verdict(Word):
    GOOD = "good"
    CAUTION = "caution"
    BAD = "bad"


@dataclass(frozen=True)
class Finding:
    """Programs decide by `code` and `severity`. The message and the advice are for people, and may change."""

    code: str
    severity: Severity
    message: str
    advice: str = ""
    sensor: str | None = None  # Its name in the calibration.
    affects: tuple[str, ...] = ()  # Keys of the summary. Empty means all.

    def to_dict(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": str(self.severity),
            "sensor": self.sensor,
            "affects": list(self.affects),
            "message": self.message,
            "advice": self.advice,
        }


@dataclass(frozen=True)
class Kind:
    """One code: what it means, and what its findings have in common."""

    code: str
    severity: Severity  # The usual one.
    meaning: str
    advice: str
    affects: tuple[str, ...] = ()

    def found(
        self,
        message: str,
        *,
        sensor: str | None = None,
        severity: Severity | None = None,
        affects: Sequence[str] | None = None,
    ) -> Finding:
        affected = self.affects if affects is None else tuple(affects)
        return Finding(self.code, severity or self.severity, message, self.advice, sensor, affected)


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    """The gravest finding decides."""
    severities = {finding.severity for finding in findings}
    if Severity.BAD in severities:
        return Verdict.BAD
    if Severity.CAUTION in severities:
        return Verdict.CAUTION
    return Verdict.GOOD


PLAIN_WARNING = Kind(
    "plain_warning",
    Severity.CAUTION,
    "A plugin, or a file from an earlier release, gave a warning without a code.",
    "Read the message, and judge whether it concerns your figures.",
)


class _Messages(tuple[str, ...]):
    """Warnings that were made from findings, and so are made anew when `replace` changes those."""


class Warned(Protocol):
    @property
    def findings(self) -> tuple[Finding, ...]: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


def with_plain_warnings(findings: Iterable[Finding], warnings: Iterable[str]) -> tuple[Finding, ...]:
    """The findings, each once, and one more for each warning that is not the message of any."""
    typed = dict.fromkeys(findings)
    covered = {finding.message for finding in typed}
    plain = [PLAIN_WARNING.found(text) for text in dict.fromkeys(warnings) if text not in covered]
    return (*typed, *plain)


def keep_warnings_in_step(holder: Warned) -> None:
    """For the `__post_init__` of a frozen dataclass: `warnings` become the messages of `findings`."""
    given = () if isinstance(holder.warnings, _Messages) else holder.warnings
    findings = with_plain_warnings(holder.findings, given)
    object.__setattr__(holder, "findings", findings)
    object.__setattr__(holder, "warnings", _Messages(finding.message for finding in findings))
