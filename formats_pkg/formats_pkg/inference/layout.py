"""Which columns of a wide table hold which joints. The header is believed only as far as the body agrees."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from core_pkg.findings import Finding, Severity
from core_pkg.schema import require, suggest
from formats_pkg import codes
from formats_pkg.inference import not_skeletons
from formats_pkg.inference.block import Block, positions, sample_rows
from formats_pkg.inference.header import labellings, named_blocks
from formats_pkg.inference.names import ALL_ORDERS, ORDERS, POSE_ORDERS, listed_joints, parse_label
from formats_pkg.inference.search import Orders, best_order, convincing, find_blocks
from formats_pkg.reading import ReadOptions
from formats_pkg.tables.grid import Grid

_A_PERSON = re.compile(r"\b(b|p|body|skel|skeleton|person|user|player|subject) ?\d")


@dataclass(frozen=True, eq=False)
class Layout:
    blocks: list[Block]  # More than one are people side by side.
    labels: list[str]  # Empty strings where the columns have no names.
    findings: tuple[Finding, ...] = ()
    systems: tuple[str, ...] = ()


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Raises ConfigError with what is missing."""
    rows = sample_rows(grid.values)
    sample = grid.values[rows]
    labels, named = _read_header(grid, sample)
    orders = given_order(options.joint_order) if options.joint_order else _orders(grid, int(rows[0]))
    try:
        layout = _fitting_layout(sample, labels, named, orders, options)
    except ConfigError:
        for reading in labellings(grid.header, len(labels)):
            require(not (what := not_skeletons.by_header(reading)), str(what))
        require(not any(_is_in_an_image(sample, block) for block in named), not_skeletons.KEYPOINTS)
        require(not not_skeletons.are_keypoints(sample), not_skeletons.KEYPOINTS)
        raise
    coordinates = [labels[column] for column in layout.blocks[0].xyz.ravel()]
    require(not_skeletons.by_header(coordinates) != not_skeletons.ANGLES, not_skeletons.ANGLES)
    solid = [block for block in layout.blocks if not _is_in_an_image(sample, block)]
    require(solid, not_skeletons.KEYPOINTS)
    return replace(layout, blocks=solid)


def _is_in_an_image(sample: Floats, block: Block) -> bool:
    return not_skeletons.in_an_image(positions(sample, block.names, block.xyz), block.fit.size)


def _fitting_layout(
    sample: Floats, labels: list[str], named: list[Block], orders: Orders, options: ReadOptions
) -> Layout:
    if options.xyz_columns:
        return _as_named([_given_columns(sample, orders, *options.xyz_columns)], labels, options)
    if not options.joint_order and any(block.fit.human for block in named):
        return _as_named([block for block in named if block.fit.passable], labels, options)
    for block in named:
        better = best_order(sample, block.xyz, orders)
        if better and (convincing(better) or options.joint_order):
            note = f"the header's joint names are wrong ({block.fit.worst}); the order is {better.order}"
            block = replace(block, names=better.names, order=better.order, fit=better.fit)
            layout = _as_named([block], labels, replace(options, system=None))
            return (
                layout if options.joint_order else replace(layout, findings=(codes.HEADER_WRONG.found(note),))
            )
    if not options.joint_order and (passable := [block for block in named if block.fit.passable]):
        return _as_named(passable, labels, options)
    return _searched(sample, orders, labels, named, options)


def refitted(like: Layout, grid: Grid) -> Layout | None:
    """The layout of another sensor's bare table, if this one makes a human body in it too."""
    if grid.header or any(like.labels) or len(like.labels) != grid.values.shape[1] or len(like.blocks) > 1:
        return None
    known = like.blocks[0]
    block = Block.tried(grid.values[sample_rows(grid.values)[::2]], known.names, known.xyz, known.order)
    return Layout([block], like.labels) if block.fit.passable and not like.systems else None


def _read_header(grid: Grid, sample: Floats) -> tuple[list[str], list[Block]]:
    width = grid.values.shape[1]
    readings = [(labels, named_blocks(labels, sample)) for labels in labellings(grid.header, width)]

    def merit(reading: tuple[list[str], list[Block]]) -> tuple[float, ...]:
        labels, blocks = reading
        misfit = min((block.fit.misfit for block in blocks), default=np.inf)
        people = len({block.system for block in blocks if not block.system.isdigit()})
        return -round(misfit, 4), people, sum(map(bool, labels)), sum(bool(block.unit) for block in blocks)

    return max(readings, key=merit, default=([""] * width, []))


def _orders(grid: Grid, row: int) -> Orders:
    listed = {"header": listed_joints(cell for cells in grid.header[-4:] for cell in cells)}
    listed["names in the rows"] = listed_joints(grid.row_words(row))
    return {order: names for order, names in listed.items() if len(names) >= 5} | ORDERS


def given_order(text: str) -> Orders:
    if "," not in text:
        require(text.lower() in ALL_ORDERS, f"no joint order `{text}`; {suggest(text.lower(), ALL_ORDERS)}")
        return {text.lower(): ALL_ORDERS[text.lower()]}
    for name in text.split(","):
        require(parse_label(name) or name.strip() in ("", "-"), f"no joint `{name}`; write `-` to skip one")
    return {"given": tuple(label.joint if (label := parse_label(name)) else "" for name in text.split(","))}


def _given_columns(sample: Floats, orders: Orders, first: int, step: int) -> Block:
    counts = {
        len(names) for names in orders.values() if first + (len(names) - 1) * step + 2 <= sample.shape[1]
    }
    tried = (
        best_order(sample, first - 1 + np.arange(n)[:, None] * step + np.arange(3), orders) for n in counts
    )
    blocks = [block for block in tried if block]
    require(blocks, f"the table's {sample.shape[1]} columns are too few for these xyz columns")
    return max(blocks, key=lambda block: (block.fit.human, block.fit.passable, len(block.names)))


def _searched(
    sample: Floats, orders: Orders, labels: list[str], named: list[Block], options: ReadOptions
) -> Layout:
    blocks = find_blocks(sample, orders)
    if not options.joint_order and not any(map(convincing, blocks)):
        blocks = find_blocks(sample, _pose_orders_filling(sample.shape[1]))
    if blocks and (convincing(blocks[0]) or options.joint_order):
        numbered = [
            replace(block, system=f"body {i}" * (len(blocks) > 1)) for i, block in enumerate(blocks, 1)
        ]
        layout = _as_named(numbered, labels, options)
        if "header" in orders and blocks[0].order != "header":
            note = f"the header's joint names do not fit the data, which are in {blocks[0].order} order"
            return replace(layout, findings=(*layout.findings, codes.HEADER_WRONG.found(note)))
        return layout
    if named:
        cause = f"the joints that the header names do not make a human body: {named[0].fit.worst}"
        raise ConfigError(f"{cause}. {not_skeletons.PERHAPS_ANGLES}")
    whole = sample.shape[1] >= 90 and bool((sample == np.round(sample))[np.isfinite(sample)].all())
    raise ConfigError(
        "no skeleton in the table: no header names the joints' x, y and z, and in no "
        f"known joint order are the bones those of a human body. {not_skeletons.PERHAPS_ANGLES}. "
        "If they are positions, state --joint-order and --xyz-columns"
        + ". All its numbers are whole: decimal commas need `;` or tabs between the cells"
        * whole
    )


def _pose_orders_filling(width: int) -> Orders:
    """With three or four columns a joint, and a few for the time."""
    return {
        order: names
        for order, names in POSE_ORDERS.items()
        if any(0 <= width - step * len(names) <= 3 for step in (3, 4))
    }


def _as_named(blocks: list[Block], labels: list[str], options: ReadOptions) -> Layout:
    systems = tuple(block.system or "1" for block in blocks)
    findings = []
    if options.system and len(blocks) > 1:
        asked = options.system.lower()
        require(asked in systems, f"no system `{options.system}`; {suggest(asked, systems)}")
        blocks = [blocks[systems.index(asked)]]
    elif len(blocks) > 1 and not all(_A_PERSON.search(name) or name.isdigit() for name in systems):
        blocks = [max(blocks, key=lambda block: (block.fit.human, "kinect" in block.system))]
        read = f"{blocks[0].system or 1} was read. Choose with --system"
        note = f"the table holds {' and '.join(systems)} side by side; {read}"
        findings.append(codes.PART_CHOSEN.found(note, severity=Severity.NOTE))
    fit = blocks[0].fit
    require(fit.passable, f"these joints do not make a human body: {fit.worst}")
    if not fit.human:
        findings.append(codes.ODD_BODY.found(f"the body looks odd: {fit.worst}"))
    return Layout(blocks, labels, tuple(findings), systems if len(systems) > 1 else ())
