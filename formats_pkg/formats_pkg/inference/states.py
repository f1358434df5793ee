"""Tracking states: where they stand, and what their numbers or words mean."""

from __future__ import annotations

import re

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.schema import require
from formats_pkg.inference.block import Block, sample_rows
from formats_pkg.inference.names import sources
from formats_pkg.tables.grid import Grid

_WORDS = {
    joints.NOT_TRACKED: re.compile(r"(not|un)\W?_?tracked$|none$|^false$|^no$|^n$"),
    joints.INFERRED: re.compile(r"inferred$|low$|^i$"),
    joints.TRACKED: re.compile(r"tracked$|medium$|high$|^true$|^yes$|^t$"),
}


def read_states(grid: Grid, block: Block, given: str | None) -> tuple[Ints | None, str]:
    """[row, our joint], and how they were understood."""
    columns = _columns(grid, block, given)
    if columns is None:
        return None, "none"
    levels = _levels(grid, columns, slice(None))
    highest = np.max(levels, initial=0, where=levels <= 3)
    if highest == 0:
        return None, "ignored, as none says tracked"
    meaning = "0 not tracked, 1 inferred, 2 tracked"
    if ((levels > 0) & (levels < 1)).any():
        levels, meaning = (
            np.where(np.isnan(levels), 2, 1 + (levels >= 0.5)) * (levels != 0),
            "confidence from 0 to 1",
        )
    elif highest == 1:
        levels, meaning = 2 * levels, "0 not tracked, 1 tracked"
    states = np.clip(np.nan_to_num(levels, nan=joints.TRACKED), 0, joints.TRACKED).astype(np.uint8)
    return states[:, sources(block.names)].min(axis=-1), meaning


def _columns(grid: Grid, block: Block, given: str | None) -> Ints | None:
    x, width = block.xyz[:, 0], grid.values.shape[1]
    if given is not None:
        if given.lower() == "none":
            return None
        valid = (
            re.fullmatch(r"-?\d{1,5}", given) and x.min() + int(given) >= 0 and x.max() + int(given) < width
        )
        require(valid, f"no state columns at `{given}` from each joint's x")
        return x + int(given)
    if block.states is not None or (block.order == "header" and len(x) < 5):
        return block.states
    step, count = int(x[1] - x[0]) if len(x) > 1 else 3, np.arange(len(x))
    places = [x + shift for shift in (*range(3, min(step, 32)), *range(-1, max(2 - step, -32), -1))]
    places += [block.xyz.max() + 1 + count, block.xyz.min() - len(x) + count]
    tried = np.array(places)  # [place, file's joint]
    tried = tried[((tried >= 0) & (tried < width)).all(axis=1)]
    too_large = np.abs(grid.values[len(grid.values) // 2, tried]) > 3
    tried = tried[too_large.sum(axis=1) < len(x) / 2]
    if not len(tried):
        return None
    rows = sample_rows(grid.values)
    likeness = [_likeness(_levels(grid, at, rows)) for at in tried]
    return np.asarray(tried[np.argmax(likeness)]) if max(likeness) > 0 else None


def _likeness(levels: Floats) -> float:
    """The column before or after the joints may look like a state too, but is less often a 2."""
    known = levels[np.isfinite(levels)]
    if len(known) < 0.7 * levels.size or not ((known >= 0) & (known <= 3) & (known == np.round(known))).all():
        return 0.0
    return float((levels >= 2).mean())


def _levels(grid: Grid, columns: Ints, rows: Ints | slice) -> Floats:
    levels = np.clip(grid.values[rows][:, columns], -9, 9).astype(np.float32)
    if worded := [i for i, column in enumerate(columns) if column in grid.words]:
        meanings = np.array([_level(word.lower()) for word in grid.vocabulary])
        for i in worded:
            levels[:, i] = np.fmax(levels[:, i], meanings[grid.words[columns[i]][rows]])
    levels[:, columns < 0] = np.nan
    return levels


def _level(word: str) -> float:
    return next((float(level) for level, form in _WORDS.items() if form.search(word)), np.nan)
