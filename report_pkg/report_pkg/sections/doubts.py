"""The verdict, its findings by number, and those numbers beside the figures that they affect."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from markupsafe import Markup

from core_pkg.findings import Finding, Severity, Verdict, verdict_of
from report_pkg.markup import NOTHING, counted, join, section, sentence, tag

_GRAVEST_FIRST = (Severity.BAD, Severity.CAUTION, Severity.NOTE)
# Page one must stay one page. It has room for this many findings, and for this many letters of theirs.
_ON_PAGE_ONE, _LETTERS_ON_PAGE_ONE = 3, 650
_MOST_MARKS = 3
_MOST_LISTED = 60


class Doubts:
    def __init__(self, findings: Iterable[Finding]) -> None:
        ordered = sorted(findings, key=lambda finding: _GRAVEST_FIRST.index(finding.severity))
        self.verdict = verdict_of(ordered)
        self.allow_conclusions = self.verdict is not Verdict.BAD
        self._numbered = list(enumerate(ordered, 1))
        self._on_page_one = _how_many_fit(ordered)

    def marks(self, *keys: str) -> Markup:
        """Of the findings that name a figure by one of these keys."""
        return self._marks(lambda finding: not set(keys).isdisjoint(finding.affects))

    def titled(self, title: str, *keys: str) -> Markup:
        """A title with those marks, and with the marks of the doubts that concern every figure."""
        marks = self._marks(lambda finding: _doubts_all(finding) or not set(keys).isdisjoint(finding.affects))
        return join([title, marks])

    def _marks(self, concerns: Callable[[Finding], bool]) -> Markup:
        found = [_mark(n, finding) for n, finding in self._numbered[:_MOST_LISTED] if concerns(finding)]
        return join(found[:_MOST_MARKS])

    def box(self, headline: str, remark: str = "") -> Markup:
        shown, later = self._numbered[: self._on_page_one], self._numbered[self._on_page_one :]
        more = tag("a", f"{counted(len(later), 'further finding')}: see below.", href="#findings")
        return tag(
            "div",
            tag("strong", headline),
            tag("p", remark) if remark else None,
            _listed(shown),
            tag("p", more, kind="note") if later else None,
            kind=f"verdict {self.verdict}",
        )

    def further(self) -> Markup:
        """Those for which page one had no room."""
        later = self._numbered[self._on_page_one :]
        if not later:
            return NOTHING
        unlisted = len(self._numbered) - _MOST_LISTED
        note = f"The JSON result lists {unlisted} more." if unlisted > 0 else ""
        listed = _listed(self._numbered[self._on_page_one : _MOST_LISTED])
        return section("Further findings", listed, note=note, name="findings")


def _doubts_all(finding: Finding) -> bool:
    return not finding.affects and finding.severity is not Severity.NOTE


def _with_code(text: str) -> Markup:
    """What stands between backticks is a command."""
    return join(tag("code", part) if i % 2 else part for i, part in enumerate(text.split("`")))


def _how_many_fit(findings: list[Finding]) -> int:
    letters = 0
    for count, finding in enumerate(findings[:_ON_PAGE_ONE]):
        letters += len(finding.message) + len(finding.advice)
        if count and letters > _LETTERS_ON_PAGE_ONE:
            return count
    return min(len(findings), _ON_PAGE_ONE)


def _mark(number: int, finding: Finding) -> Markup:
    meaning = f"{str(finding.severity).title()}: {finding.message[:200]}"
    return tag("a", number, href=f"#finding-{number}", title=meaning, kind=f"mark {finding.severity}")


def _listed(numbered: list[tuple[int, Finding]]) -> Markup:
    items = [
        tag(
            "li",
            _mark(number, finding),
            tag(
                "span", sentence(finding.message), " ", tag("span", _with_code(finding.advice), kind="advice")
            ),
            id=f"finding-{number}",
            data_code=finding.code,
        )
        for number, finding in numbered
    ]
    return tag("ul", *items, kind="findings") if items else NOTHING
