"""The columns of one body in a wide table."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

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
    pairs = sources(names)
    points = values[:, xyz]
    x, y, z = points[..., 0], points[..., 1], points[..., 2]
    size = np.abs(x) + np.abs(y) + np.abs(z)
    # Programs write 0, 0, 0 or -1, -1, -1 for a joint that they lack, and some write stray memory.
    points[((x == y) & (y == z)) | ~((size > 1e-9) & (size < 1e12))] = np.nan
    ours = points[:, pairs[:, 0]]
    for joint in np.flatnonzero(pairs[:, 0] != pairs[:, 1]):
        ours[:, joint] = points[:, pairs[joint]].mean(axis=1)
    ours[:, pairs[:, 0] < 0] = np.nan
    return ours


def sample_rows(values: Floats) -> Ints:
    """A few rows from all over the table, of those in which somebody is seen."""
    step = max(1, len(values) // 2000)
    filled = (np.abs(values[::step]) > 1e-9).sum(axis=1)
    nearly_most = np.sort(filled)[-min(len(filled), 3)]
    rows = np.flatnonzero(filled >= 0.45 * nearly_most) * step
    return np.asarray(rows[np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLE_ROWS)).astype(int)])
