"""Bodies in a wide table whose header does not say where they are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from recording_pkg.inference.block import Block

Orders = Mapping[str, tuple[str, ...]]
_MAX_STEP, _MAX_LEAD, _MAX_TRIES = 24, 160, 2500


def best_order(sample: Floats, xyz: Ints, orders: Orders) -> Block | None:
    tried = [
        Block.tried(sample, names, xyz, order) for order, names in orders.items() if len(names) == len(xyz)
    ]
    return min(tried, key=_rank, default=None)


def find_blocks(sample: Floats, orders: Orders) -> list[Block]:
    """Evenly spaced columns that make a human body, or else the one block that comes nearest."""
    discrete = ~((sample != np.round(sample)) & np.isfinite(sample) | (np.abs(sample) > 32)).any(axis=0)
    nearest: list[Block] = []
    for pattern, first in islice(_placings(discrete, {len(names) for names in orders.values()}), _MAX_TRIES):
        if block := best_order(sample, pattern + first, orders):
            if convincing(block):
                return _all_bodies(sample, pattern, discrete, orders, block)
            nearest = [min([*nearest, block], key=_rank)]
    return nearest


def _placings(discrete: Bools, counts: set[int]) -> Iterator[tuple[Ints, int]]:
    """Those that leave the fewest columns unexplained come first, so that no part is taken for the whole."""
    width = len(discrete)
    shapes = [
        (count, step) for count in counts for step in range(3, _MAX_STEP) if (count - 1) * step + 3 <= width
    ]
    for count, step in sorted(shapes, key=lambda shape: (abs(width - shape[0] * shape[1]), -shape[0])):
        patterns = [np.arange(count)[:, None] * step + np.arange(3)]
        if step == 3:  # Or all x, then all y, then all z.
            patterns.append(np.arange(count)[:, None] + np.arange(3) * count)
        for pattern in patterns:
            yield from ((pattern, first) for first in _firsts(pattern, discrete) if first < _MAX_LEAD)


def _firsts(pattern: Ints, discrete: Bools) -> list[int]:
    firsts = np.arange(min(len(discrete) - int(pattern.max()), _MAX_TRIES))
    shares = discrete[firsts[:, None, None] + pattern].mean(axis=1)
    return [int(first) for first in firsts[(shares <= 0.6).all(axis=1)]]


def _all_bodies(sample: Floats, pattern: Ints, discrete: Bools, orders: Orders, known: Block) -> list[Block]:
    others = (first for first in _firsts(pattern, discrete) if first != known.xyz.min())
    tried = [known, *(best_order(sample, pattern + first, orders) for first in others)]
    chosen: list[Block] = []
    for block in sorted((block for block in tried if block and convincing(block)), key=_rank):
        if all(block.xyz.min() > other.xyz.max() or block.xyz.max() < other.xyz.min() for other in chosen):
            chosen.append(block)
    return sorted(chosen, key=lambda block: int(block.xyz.min()))


def convincing(block: Block) -> bool:
    return block.fit.human and block.fit.measured >= min(len(block.names), 16) - 2


def _rank(block: Block) -> tuple[bool, float]:
    return not convincing(block), block.fit.misfit
