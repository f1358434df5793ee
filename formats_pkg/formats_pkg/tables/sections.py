"""Vicon Nexus stacks several tables in one file, each under a title. The markers are in `Trajectories`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise
from typing import TypeVar

from core_pkg.errors import ConfigError

Row = TypeVar("Row")
_WANTED = "trajectories"
_TITLE = re.compile(
    r"\W*(trajectories|devices|events|joints|model outputs|segments|gait cycle parameters"
    r"|analysis|analog|force plates?)\W*",
    re.IGNORECASE,
)
_WORD = re.compile(r"\w")
_TOP_ROWS = 5


def has_sections(top_lines: Iterable[str]) -> bool:
    """Whether a title stands at the top, above a rate or the heading of a list."""
    lines = islice(filter(_WORD.search, top_lines), _TOP_ROWS)
    return any(
        _TITLE.fullmatch(line) and re.fullmatch(r"\W*([\d.,]+\W*(hz\W*)?|subject\W.*)", below, re.IGNORECASE)
        for line, below in pairwise(lines)
    )


def trajectories(rows: Iterable[Row], text_of: Callable[[Row], str]) -> Iterator[Row]:
    """The rows of that section, from its title on. Raises ConfigError if there is none."""
    titles = []
    for row in rows:
        if found := _TITLE.fullmatch(text_of(row)):
            if _WANTED in titles:
                return
            titles.append(found[1].lower())
        if _WANTED in titles:
            yield row
    if _WANTED not in titles:
        raise ConfigError(
            f"this Vicon Nexus export holds {', '.join(dict.fromkeys(titles))} (such as joint angles and "
            "forces), but no marker positions. Export it again with Trajectories"
        )
