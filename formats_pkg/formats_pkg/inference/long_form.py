"""Tables with a row per joint, or a column per frame, turned into ones with a row per frame."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from formats_pkg.inference.names import ORDERS, parse_label
from formats_pkg.tables.cells import clock_s, number
from formats_pkg.tables.grid import MAX_CELLS, Grid

_MAX_WIDTH = 44  # The narrowest table of bare coordinates, with 15 joints, has 45 columns.
_MAX_UNKEYED_WIDTH, _MAX_TRANSPOSED_ROWS = 14, 400
_COUNTS = sorted({len(names) for names in ORDERS.values()})


def reshapings(grid: Grid) -> Iterator[tuple[str, Grid]]:
    """The shapes that the table may have, the likeliest first."""
    rows, width = grid.values.shape
    keyed = (_by_name(grid) or _by_number(grid)) if width <= _MAX_WIDTH else None
    if keyed and (wide := _pivot(grid, *keyed)):
        yield "a row per joint", wide
    yield "a row per frame", grid
    if width <= _MAX_UNKEYED_WIDTH and not keyed:
        has_point = np.isfinite(grid.values).sum(axis=1) >= 3
        for count in (count for count in _COUNTS[::-1] if has_point.sum() >= count):
            keys = np.where(has_point, (np.cumsum(has_point) - 1) % count, -1)
            if wide := _pivot(grid, keys, [""] * count, -1):
                yield "a row per joint", wide
    if 9 <= rows <= _MAX_TRANSPOSED_ROWS and width > _MAX_UNKEYED_WIDTH:
        names = [[grid.vocabulary[code] for code in codes] for _, codes in sorted(grid.words.items())[:2]]
        yield "a column per frame", Grid(grid.values[:, len(names) :].T.copy(), names, found=grid.found)


def _by_name(grid: Grid) -> tuple[Ints, list[str], int] | None:
    for column, codes in grid.words.items():
        used = np.unique(codes)
        named = {
            code: label.joint
            for code in used[:2000]
            if (label := parse_label(grid.vocabulary[code])) and not label.field
        }
        names = list(dict.fromkeys(named.values()))
        if len(names) >= 3:
            keys = np.full(len(grid.vocabulary), -1)
            keys[list(named)] = [names.index(name) for name in named.values()]
            return keys[codes], names, column
    return None


def _by_number(grid: Grid) -> tuple[Ints, list[str], int] | None:
    """The column that counts through the joints, or that a header calls the joint."""
    labels = grid.header[-1] if grid.header else []
    best = None
    for column, values in enumerate(grid.values.T):
        valid = (values == np.round(values)) & (values >= 0) & (values <= _COUNTS[-1])
        keys = values[valid].astype(int)
        if valid.mean() < 0.8 or len(np.unique(keys)) < 5:
            continue
        called = column < len(labels) and "joint" in labels[column].lower()
        if (score := called + float((np.diff(keys) != 0).mean())) > (best[0] if best else 0.8):
            first = int(keys.min() > 0 and keys.max() in _COUNTS)
            count = next((n for n in _COUNTS if n > keys.max() - first), _COUNTS[-1] + 1)
            best = score, (np.where(valid, values - first, -1).astype(int), [""] * count, column)
    return best[1] if best else None


def _pivot(grid: Grid, all_keys: Ints, names: list[str], key_column: int) -> Grid | None:
    rows = np.flatnonzero(all_keys >= 0)
    rows = rows[_in_frame_order(all_keys[rows])]
    keys, values = all_keys[rows], grid.values[rows]
    starts = _frame_starts(keys, values)
    frames, firsts = np.cumsum(starts) - 1, rows[starts]
    others = [column for column in range(values.shape[1]) if column != key_column]
    shared = [c for c in others if c not in grid.words and _belongs_to_frame(values[:, c], starts)]
    own = [column for column in others if column not in shared]
    if len(own) < 3 or len(firsts) * len(names) * len(own) > MAX_CELLS:
        return None
    blocks = np.full((len(firsts), len(names), len(own)), np.nan)
    blocks[frames, keys] = values[:, own]
    between, between_is_clock = _between_frames(grid, all_keys, firsts)
    lead = np.hstack([grid.values[firsts][:, shared], between])
    words: dict[int, Ints] = {}
    for place, column in enumerate(own):
        if column in grid.words:
            codes = np.zeros((len(names), len(firsts)), np.int32)
            codes[keys, frames] = grid.words[column][rows]
            words |= {lead.shape[1] + i * len(own) + place: codes[i] for i in range(len(names))}
    labels = next((row for row in grid.header[::-1] if len(row) >= len(own)), []) + [""] * len(others) * 2
    header = [labels[c] for c in shared] + [""] * between.shape[1]
    header += [f"{name} {labels[column]}" for name in names for column in own]
    clocks = {i for i, column in enumerate(shared) if column in grid.clocks} | (
        {len(shared)} if between_is_clock else set()
    )
    wide = np.hstack([lead, blocks.reshape(len(firsts), -1)])
    return replace(grid, values=wide, header=[header], words=words, clocks=frozenset(clocks), widths=None)


def _in_frame_order(keys: Ints) -> Ints:
    """Some tables list all frames of one joint, then all of the next."""
    runs = np.flatnonzero(np.diff(keys, prepend=-1))
    if len(runs) > len(np.unique(keys)):
        return np.arange(len(keys))
    within = np.arange(len(keys)) - np.repeat(runs, np.diff(runs, append=len(keys)))
    return np.argsort(within, kind="stable")


def _frame_starts(keys: Ints, values: Floats) -> Bools:
    """A frame ends where its number or time changes, or else where the list of joints starts again."""
    starts = _repeats(keys, np.zeros(len(keys), bool))
    steps = np.diff(values, axis=0, prepend=values[:1])
    changes, rises = (np.abs(steps) > 0).sum(axis=0), (steps > 0).sum(axis=0)
    counters = (changes > 0.5 * starts.sum()) & (changes < 1.5 * starts.sum()) & (rises > 0.9 * changes)
    if counters.any():
        return _repeats(keys, np.asarray((np.abs(steps[:, counters]) > 0).any(axis=1)))
    places = np.arange(len(keys)) - np.flatnonzero(starts)[np.cumsum(starts) - 1]
    usual = np.bincount(keys, places) / np.maximum(np.bincount(keys), 1)
    back = np.diff(usual[keys], prepend=np.inf) < 0
    return _repeats(keys, back) if back.sum() < 1.5 * starts.sum() else starts


def _repeats(keys: Ints, breaks: Bools) -> Bools:
    starts, seen = breaks.tolist(), -1
    for row, key in enumerate(keys.tolist()):
        if starts[row] or seen >> key & 1:
            starts[row], seen = True, 0
        seen |= 1 << key
    return np.array(starts, bool)


def _belongs_to_frame(values: Floats, starts: Bools) -> bool:
    steps = np.diff(values)[~starts[1:]]
    return bool((steps < 0).sum() <= 0.001 * len(steps))


def _between_frames(grid: Grid, keys: Ints, firsts: Ints) -> tuple[Floats, bool]:
    """The number on a line of its own before each frame, as in `Time: 12.3`, and if it is a clock's."""
    marked = (firsts > 0) & (keys[firsts - 1] < 0)
    if marked.mean() < 0.5:
        return np.empty((len(firsts), 0)), False
    found, is_clock = np.full((len(firsts), 1), np.nan), bool(grid.clocks)
    for frame, row in enumerate(firsts - 1):
        if marked[frame] or row < 0 < len(grid.header):
            numbers = [float(v) for v in grid.values[row] if np.isfinite(v)] if row >= 0 else []
            texts = grid.row_words(row) if row >= 0 else grid.header[-1]
            for text in re.findall(r"\d[\d:.,]*", " ".join(texts)):
                is_clock |= (seconds := clock_s(text)) is not None
                numbers.append(seconds or number(text.rstrip(":.,")) or 0.0)
            found[frame] = numbers[-1] if numbers else np.nan
    return found, is_clock
