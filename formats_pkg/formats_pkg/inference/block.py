"""The columns of one body in a wide table."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from formats_pkg.inference.anatomy import Fit, fit_body
from formats_pkg.inference.names import sources

_SAMPLE_ROWS = 32


@dataclass(frozen=True, eq=False)
class Block:
    names: tuple[str, ...]  # The file's joints, in our spelling.
    xyz: Ints  # [file's joint, axis] columns
    order: str  # Where the names come from.
    fit: Fit
    states: Ints | None = None  # [file's joint] columns, or -1.
    system: str = ""
    unit: str = ""  # As the header states it.

    @classmethod
    def tried(cls, sample: Floats, names: tuple[str, ...], xyz: Ints, order: str) -> Block:
        return cls(names, xyz, order, fit_body(positions(sample, names, xyz)))


def positions(values: Floats, names: tuple[str, ...], xyz: Ints) -> Floats:
    """[row, column] to [row, our joint, xyz]."""
    points = values.take(xyz, axis=1)
    x, y, z = points[..., 0], points[..., 1], points[..., 2]
    size = np.abs(x) + np.abs(y) + np.abs(z)
    # Programs write 0, 0, 0 or -1, -1, -1 for a joint that they lack, and some write stray memory.
    points[((x == y) & (y == z)) | ~((size > 1e-9) & (size < 1e12))] = np.nan
    if names == joints.NAMES:
        return points
    pairs = sources(names)
    ours = points.take(pairs[:, 0], axis=1)
    for joint, (first, second) in enumerate(pairs.tolist()):
        if first < 0:
            ours[:, joint] = np.nan
        elif first != second:
            ours[:, joint] = (points[:, first] + points[:, second]) / 2
    return ours


def sample_rows(values: Floats) -> Ints:
    """A few rows from all over the table, of those in which somebody is seen."""
    step = max(1, len(values) // 2000)
    filled = (np.abs(values[::step]) > 1e-9).sum(axis=1)
    nearly_most = np.sort(filled)[-min(len(filled), 3)]
    rows: Ints = (filled >= 0.45 * nearly_most).nonzero()[0] * step
    if len(rows) <= _SAMPLE_ROWS:
        return rows
    return np.asarray(rows[np.arange(_SAMPLE_ROWS) * (len(rows) - 1) // (_SAMPLE_ROWS - 1)])
