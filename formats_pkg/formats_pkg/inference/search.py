"""Bodies in a wide table whose header does not say where they are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from formats_pkg.inference.anatomy import median
from formats_pkg.inference.block import Block

Orders = Mapping[str, tuple[str, ...]]
_MAX_STEP, _MAX_FIRST, _MAX_TRIES = 24, 1500, 2000
_MAX_MISFIT = 0.14  # Real bodies score 0.02 to 0.10.
_AS_GOOD = 0.02
_FEW_ROWS, _MANY_TRIES = 8, 30  # Then steadiness shows little, and some block may pass by chance.
_LEG_BONES = [
    (a + side, b + side) for side in ("Left", "Right") for a, b in (("Hip", "Knee"), ("Knee", "Ankle"))
]


def convincing(block: Block) -> bool:
    """Enough for joints that nobody has named."""
    fit = block.fit
    return fit.human and fit.misfit < _MAX_MISFIT and fit.measured >= min(len(block.names), 16) - 2


def best_order(sample: Floats, xyz: Ints, orders: Orders) -> Block | None:
    fitting = {order: names for order, names in orders.items() if len(names) == len(xyz)}
    return min(
        (Block.tried(sample, names, xyz, order) for order, names in fitting.items()), key=_rank, default=None
    )


def find_blocks(sample: Floats, orders: Orders) -> list[Block]:
    """Evenly spaced columns that make human bodies, or else the one block that comes nearest."""
    discrete = ~np.asarray(((np.abs(sample - np.round(sample)) > 0) | (np.abs(sample) > 32)).any(axis=0))
    tried: list[Block] = []
    step = 0
    for pattern in _patterns(len(discrete), {len(names) for names in orders.values()}):
        if step and pattern[1, 0] != step:
            continue
        found = list(islice(_candidates(sample, pattern, discrete, orders), _MAX_TRIES - len(tried)))
        tried += found
        if any(map(convincing, found)):
            step = int(pattern[1, 0])  # A better body may still have more or fewer joints at this spacing.
            if (~discrete).sum() - pattern.size < 3:
                break
    if len(sample) < _FEW_ROWS and len(tried) > _MANY_TRIES:
        tried = [block for block in tried if block.fit.misfit < _MAX_MISFIT / 2]
    good = [block for block in tried if convincing(block)]
    return _apart(good) if good else sorted(tried, key=_rank)[:1]


def _patterns(width: int, counts: set[int]) -> Iterator[Ints]:
    """[joint, axis] columns from 0; first those that fill the table best."""
    shapes = [
        (count, step) for count in counts for step in range(3, _MAX_STEP) if (count - 1) * step + 3 <= width
    ]
    for count, step in sorted(shapes, key=lambda shape: (abs(width - shape[0] * shape[1]), -shape[0])):
        yield np.arange(count)[:, None] * step + np.arange(3)
        if step == 3:  # Or all x, then all y, then all z.
            yield np.arange(count)[:, None] + np.arange(3) * count


def _candidates(sample: Floats, pattern: Ints, discrete: Bools, orders: Orders) -> Iterator[Block]:
    firsts = np.arange(min(len(discrete) - int(pattern.max()), _MAX_FIRST))
    firsts = firsts[(discrete[firsts[:, None, None] + pattern].mean(axis=1) <= 0.6).all(axis=1)]
    # An empty column in place of a coordinate would hide the very joint that gives a shifted block away.
    empty = np.asarray(np.isnan(sample).all(axis=0))[firsts[:, None, None] + pattern].sum(axis=-1)
    firsts = firsts[(empty % 3 == 0).all(axis=1)]
    for order, names in orders.items():
        if len(names) == len(pattern) and len(firsts):
            for first in firsts[
                _has_legs(sample[:: len(sample) // 12 + 1], pattern + firsts[:, None, None], names)
            ]:
                if not _is_flat(sample[:: len(sample) // 5 + 1, pattern + first]):
                    yield Block.tried(sample, names, pattern + first, order)


def _is_flat(points: Floats) -> bool:
    """Pixel columns draw a body too, but a flat one. Judges [row, joint, axis]."""
    seen = (np.abs(points) < 1e12).all(axis=-1, keepdims=True) & (points != 0).any(axis=-1, keepdims=True)
    points = np.where(seen, points, 0)
    offsets = seen * (
        points - points.sum(axis=1, keepdims=True) / np.maximum(seen.sum(axis=1, keepdims=True), 1)
    )
    variances = np.linalg.eigvalsh(offsets.swapaxes(1, 2) @ offsets)
    return bool(median(variances[:, 0] / variances[:, 2]) < 0.02**2)


def _has_legs(sample: Floats, columns: Ints, names: tuple[str, ...]) -> Bools:
    """A quick test of many placings [placing, joint, axis]: thighs and shanks are steady and alike."""
    if len(columns) == 1 or not all(a in names and b in names for a, b in _LEG_BONES):
        return np.ones(len(columns), bool)
    ends = sample[:, columns[:, [[names.index(name) for name in bone] for bone in _LEG_BONES]]]
    lengths = np.linalg.norm(ends[..., 0, :] - ends[..., 1, :], axis=-1)
    lengths[lengths == 0] = np.nan
    usual = median(lengths)
    steady = (median(np.abs(lengths - usual)) < 0.2 * usual).all(axis=1)
    return np.asarray(steady & (usual.max(axis=1) < 1.8 * usual.min(axis=1)))


def _apart(blocks: list[Block]) -> list[Block]:
    """Of blocks that overlap, the most human one, unless it is only a part of one that is as good."""
    chosen = []
    while blocks:
        best = min(blocks, key=_rank)
        as_good = [b for b in blocks if b.fit.misfit <= best.fit.misfit + _AS_GOOD]
        wholes = [b for b in as_good if b is best or np.isin(best.xyz, b.xyz).all()]
        best = min(wholes, key=lambda block: (-block.fit.measured, block.fit.misfit))
        chosen.append(best)
        blocks = [b for b in blocks if b.xyz.min() > best.xyz.max() or b.xyz.max() < best.xyz.min()]
    like_the_best = [
        b for b in chosen if b.order == chosen[0].order and 0.3 < b.fit.size / chosen[0].fit.size < 3
    ]
    return sorted(like_the_best, key=lambda block: int(block.xyz.min()))


def _rank(block: Block) -> tuple[bool, bool, float]:
    return not convincing(block), block.fit.unit is None, block.fit.misfit
