"""A visit's walks, sorted into those that are pooled and those that are not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from core_pkg.findings import Finding, Severity
from gait_pkg.protocols.sections import section_of
from gait_pkg.result_file import findings_in, verdict_in
from report_pkg.change import pool
from report_pkg.markup import counted, row, section, sentence, table, tag
from report_pkg.page import MAX_ROWS, number
from report_pkg.sections import figures
from report_pkg.sections.figures import Content, first_person, used_steps, value_in
from report_pkg.several.codes import BAD_TRIAL, DISCARDED_TRIAL, TOO_FEW_WALKS

_LISTED = (figures.SPEED, figures.CADENCE, figures.STEP_LENGTH)
_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Walk:
    name: str  # Unique within its visit.
    content: Content  # Of its result.json, or {"source", "error"} or {"source", "discarded"}.

    @property
    def is_analysed(self) -> bool:
        return "people" in self.content

    @property
    def person(self) -> Content:
        return first_person(self.content) if self.is_analysed else {}

    @property
    def test(self) -> Content:
        return self.person.get("protocol") or {}

    @property
    def test_title(self) -> str:
        return section_of(self.test).title if self.test else "Walk"

    @property
    def kind(self) -> Hashable:
        """People walk differently in each test and at each pace, so only walks of one kind are pooled."""
        return str([self.test.get(key) for key in ("name", "distance_m", "pace", "timed_m")])


@dataclass(frozen=True, eq=False)
class Visit:
    name: str
    walks: Sequence[Walk]
    subject: Content = field(default_factory=dict)  # code, age_years and sex, where known.


def main_kind(visit: Visit) -> Hashable:
    """The kind with most steps."""
    steps: Counter[Hashable] = Counter()
    for walk in visit.walks:
        if walk.is_analysed:
            steps[walk.kind] += used_steps(walk.content)
    return max(steps, key=steps.__getitem__, default=None)


class Pool:
    """The walks of one kind."""

    def __init__(self, visit: Visit, kind: Hashable, *, include_bad: bool) -> None:
        self.visit, self.include_bad = visit, include_bad
        self.alike = [walk for walk in visit.walks if walk.is_analysed and walk.kind == kind]
        self.contents = [{**walk.content, "source": walk.name} for walk in self.alike]
        self.pooled = pool(self.contents, include_bad=include_bad)
        self.counting = [walk for walk in self.alike if walk.name in self.pooled.walks]

    def findings(self) -> list[Finding]:
        """Those of the walks that count. One that is left out casts no doubt on the figures."""
        if not self.counting:
            return [TOO_FEW_WALKS.found("no walk of this visit is usable", severity=Severity.BAD)]
        found = [
            one for one in self.pooled.findings if one.code not in (BAD_TRIAL.code, DISCARDED_TRIAL.code)
        ]
        names: dict[Finding, list[str]] = {}
        for walk in self.counting:
            for finding in findings_in(walk.content):
                if finding.severity is not Severity.CAUTION:  # The pool has told of those.
                    names.setdefault(finding, []).append(walk.name)
        return found + [replace(one, message=f"{_named(own)}: {one.message}") for one, own in names.items()]

    def remark(self) -> str:
        if not self.counting:
            return ""
        left_out = [w.name for w in self.visit.walks if w not in self.counting and not self._is_other_kind(w)]
        text = f"The figures pool {counted(len(self.counting), 'walk')} of {len(self.visit.walks)}"
        if self.counting[0].test:
            text += f" ({self.counting[0].test_title})"
        if left_out:
            text += f". Left out: {_named(left_out)}"
        return f"{text}. {self.pooled.advice}"

    def listing(self) -> Markup:
        header = ["", "Test", "In the figures", "Verdict", "Time, s", "Steps", *(f.label for f in _LISTED)]
        rows = [self._row(walk) for walk in self.visit.walks[:MAX_ROWS]]
        return section("The visit's trials", table(header, rows, "walks"), name="trials")

    def _is_other_kind(self, walk: Walk) -> bool:
        return walk.is_analysed and walk not in self.alike

    def _row(self, walk: Walk) -> Markup:
        kind = None if walk in self.counting else "muted"
        if not walk.is_analysed:
            why = f"no: {walk.content.get('error', 'it was discarded')}"
            return tag(
                "tr", tag("td", walk.name), tag("td"), tag("td", why, colspan=4 + len(_LISTED)), kind=kind
            )
        time_s = walk.test.get("time_s") if walk.test.get("valid", True) else None
        cells = [walk.name, walk.test_title, self._fate(walk), verdict_in(walk.content), number(time_s)]
        numbers = [figure.text(value_in(walk.person, "summary", figure.key)) for figure in _LISTED]
        return row([*cells, used_steps(walk.content), *numbers], kind=kind)

    def _fate(self, walk: Walk) -> str:
        if walk in self.counting:
            return "yes"
        if self._is_other_kind(walk):
            return "no: another test"
        reasons = [one.message for one in findings_in(walk.content) if one.severity is Severity.BAD]
        reasons += [
            one.error.removeprefix(f"{walk.name}: ") for one in self.pooled.failed if one.source == walk.name
        ]
        return f"no: {sentence(reasons[0])}" if reasons else "no"


def _named(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
