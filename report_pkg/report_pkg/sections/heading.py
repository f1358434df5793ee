"""Who walked, and when."""

from __future__ import annotations

import re
import time
from collections.abc import Sequence
from datetime import date, datetime

from markupsafe import Markup

from report_pkg.markup import shortened, tag
from report_pkg.sections.figures import Content

_EARLIEST_DATE_S = 1.26e9  # Late 2009, before the first Kinect. Smaller stamps count from a device's start.
_DAY_S = 86400
_UNTELLING_NAMES = ("", ".", "..", "bag", "result.json")
_LONGEST_NAME = 60


def recorded_at(content: Content) -> datetime | None:
    """In this computer's time zone. None where the stamps are not dates."""
    start_s = content.get("start_s")
    if start_s is None or not _EARLIEST_DATE_S < start_s < time.time() + _DAY_S:
        return None
    return datetime.fromtimestamp(start_s)


def day(moment: date) -> str:
    return f"{moment.day} {moment:%B %Y}"


def days(walks: Sequence[Content]) -> str:
    """The day of these walks, or their first and last. Empty where none is known."""
    known = sorted({moment.date() for walk in walks if (moment := recorded_at(walk))})
    return " to ".join(dict.fromkeys(day(one) for one in known[:1] + known[-1:]))


def undated() -> str:
    return f"Undated recording, reported {day(date.today())}"


def short_name(source: object) -> str:
    """The last telling part of a path."""
    parts = [part for part in re.split(r"[/\\]", str(source)) if part.lower() not in _UNTELLING_NAMES]
    return shortened(parts[-1] if parts else source, _LONGEST_NAME)


def who(subject: Content, otherwise: str) -> str:
    return shortened(subject.get("code") or otherwise, _LONGEST_NAME)


def heading(kind: str, name: str, subject: Content, when: str, details: Sequence[str]) -> Markup:
    age = subject.get("age_years")
    facts = [None if age is None else f"{age:g} years", subject.get("sex")]
    person = tag("h1", name, " ", tag("small", ", ".join(str(fact) for fact in facts if fact)))
    return tag(
        "header",
        tag("div", tag("p", kind, kind="kind"), person),
        tag("div", tag("p", when, kind="when"), tag("p", " · ".join(filter(None, details)))),
    )
