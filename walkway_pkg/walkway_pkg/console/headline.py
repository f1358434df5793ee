"""What the console shows of a walk: its main figures, how sure they are, and its verdict."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from core_pkg.errors import WalkwayError
from core_pkg.files import read_bytes
from core_pkg.findings import Finding, Verdict, verdict_of
from gait_pkg.result_file import findings_in
from gait_pkg.summary import asymmetry_shown
from recording_pkg.study import Trial
from report_pkg import trust
from report_pkg.sections.axes import Ends
from report_pkg.sections.figures import first_person, interval_in

FIGURES = ("speed_m_s", "cadence_steps_min", "step_length_m", "step_width_m")
_COMPARED = ("step_length_m", "step_time_s")
_MAX_RESULT_BYTES = 2**27


@dataclass(frozen=True)
class Asymmetry:
    """Left minus right. Only one whose interval excludes zero is sent to the page."""

    key: str
    percent: float
    ci95: Ends | None


@dataclass(frozen=True)
class Headline:
    figures: Mapping[str, float | None] = field(default_factory=dict)
    ci95: Mapping[str, Ends | None] = field(default_factory=dict)
    asymmetries: tuple[Asymmetry, ...] = ()
    verdict: Verdict | None = None  # None until there is one.
    words: str = ""  # The verdict as the report puts it.
    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()
    protocol: Mapping[str, Any] | None = None

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> Headline:
        asymmetries = tuple(
            Asymmetry(key, summary["asymmetry_percent"][key], interval_in(summary, "asymmetry_percent", key))
            for key in _COMPARED
            if asymmetry_shown(summary, key)
        )
        figures = {key: summary.get(key) for key in (*FIGURES, "used_steps")}
        return cls(figures, {key: interval_in(summary, key) for key in FIGURES}, asymmetries)

    @classmethod
    def failed(cls, cause: str) -> Headline:
        return cls(verdict=Verdict.BAD, words=f"Bad: {cause}", warnings=(cause,))

    def judged(self, findings: Sequence[Finding]) -> Headline:
        verdict = verdict_of(findings)
        return replace(
            self,
            verdict=verdict,
            words=trust.headline(verdict, int(self.figures.get("used_steps") or 0)),
            findings=tuple(findings),
            warnings=tuple(finding.message for finding in findings),
        )


def headline(trial: Trial) -> Headline | None:
    """None until the trial is analysed."""
    if not trial.analysed:
        return None
    try:
        content = json.loads(read_bytes(trial.folder / "result.json", _MAX_RESULT_BYTES), parse_constant=str)
        person = first_person(content)
        found = Headline.of(person.get("summary", {})).judged(findings_in(content))
        return replace(found, protocol=person.get("protocol"))
    except (WalkwayError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Headline.failed("result.json cannot be read")
