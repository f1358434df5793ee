"""Bodies in a wide table, by what its header says."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core_pkg.arrays import Floats
from formats_pkg.inference.block import Block
from formats_pkg.inference.names import parse_label
from formats_pkg.inference.not_skeletons import ANGLE_WORDS

_MAX_ROWS, _MAX_GROUPS = 4, 64
_NAMED_X = re.compile(r"(.+)x", re.IGNORECASE)


def labellings(header: list[list[str]], width: int) -> Iterator[list[str]]:
    """Ways to name the columns: by the last header row, the last two, and so on."""
    rows = [_with_shared_names([cell.strip() for cell in row]) for row in header if len(row) > width / 2][
        -_MAX_ROWS:
    ]
    for count in range(1, len(rows) + 1):
        used = rows[-count:]
        spread = [_spread(row, below) for row, below in pairwise(used)] + [used[-1]]
        labels = [" ".join(row[i] for row in spread if i < len(row)).strip() for i in range(width)]
        yield labels
        if 0 < (unnamed := width - max(map(len, used))) <= 2:  # R and pandas name no index column.
            yield [""] * unnamed + labels[:-unnamed]


def _with_shared_names(row: list[str]) -> list[str]:
    """`Ankle Left X, Y, Z` names its joint once."""
    for column in range(len(row) - 2):
        named = _NAMED_X.fullmatch(row[column])
        if named and [cell.lower() for cell in row[column + 1 : column + 3]] == ["y", "z"]:
            row[column + 1 : column + 3] = [named[1] + cell for cell in row[column + 1 : column + 3]]
    return row


def _spread(row: list[str], below: list[str]) -> list[str]:
    """A name that stands once above several columns belongs to them all."""
    row = row + [""] * (len(below) - len(row))
    filled = [i for i, cell in enumerate(row) if cell]
    if len(filled) < 2:
        return row
    named = [i for i in filled if parse_label(row[i])]
    if named and all(0 < i < len(below) and below[i].lower() == "y" and not row[i - 1] for i in named):
        for i in named:
            row[i - 1] = row[i]
    for i in range(1, len(row)):
        row[i] = row[i] or row[i - 1]
    return row


def named_blocks(labels: list[str], sample: Floats) -> list[Block]:
    """One for each group of columns that has an x, y and z of named joints, and is no quaternion."""
    groups: dict[tuple[str, int], dict[tuple[str, str], int]] = defaultdict(dict)
    seen, units = Counter[object](), {}
    for column, text in enumerate(labels):
        if (label := parse_label(text)) and label.field:
            groups[label.group, seen[label]][label.joint, label.field] = column
            seen[label] += 1
            units[column] = label.unit
    states = [columns for columns in groups.values() if any(field == "state" for _, field in columns)]
    blocks = []
    for (group, repeat), columns in list(groups.items())[:_MAX_GROUPS]:
        names = tuple(j for j, field in columns if field == "x" and {(j, "y"), (j, "z")} <= columns.keys())
        if (
            names
            and not ANGLE_WORDS.search(group)
            and not (group and any(field == "w" for _, field in columns))
        ):
            xyz = np.array([[columns[name, axis] for axis in "xyz"] for name in names])
            own = columns if columns in states or not states else max(states, key=len)
            at = np.array([own.get((name, "state"), -1) for name in names])
            block = Block.tried(sample, names, xyz, "header")
            system = f"{group} {repeat + 1}".strip() if repeat else group
            has_states = (at >= 0).sum() > 2 or (at >= 0).all() or "state" in labels[at.max()].lower()
            blocks.append(
                replace(block, states=at if has_states else None, system=system, unit=units[xyz[0, 0]])
            )
    return blocks
