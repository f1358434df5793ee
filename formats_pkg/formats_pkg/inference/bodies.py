"""The bodies that a wide table holds, in metres, one row each and not yet timed."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.errors import ConfigError
from core_pkg.findings import Finding
from formats_pkg import codes
from formats_pkg.inference import rows as cleaning
from formats_pkg.inference.anatomy import Fit, median
from formats_pkg.inference.block import Block, positions
from formats_pkg.inference.layout import Layout
from formats_pkg.inference.names import parse_label
from formats_pkg.inference.states import read_states
from formats_pkg.inference.time_column import find_column
from formats_pkg.reading import LENGTH_UNITS_M, ReadOptions
from formats_pkg.tables.grid import Grid

_BODY = re.compile(r"(body|skel(eton)?|person|user|player|subject|tracking)(id|idx|index|no|num(ber)?)?|id")
_FLOOR = re.compile(r"floor(clip)?(plane)?[abcdxyzw0-4]")
_AMONG_JOINTS = re.compile(r"time|frame|floor|id$|^t$", re.IGNORECASE)
_ROWS_AT_ONCE = 4096

_TALLEST = 1.27  # Times an adult's usual size: a person of about 2.15 m.


@dataclass(frozen=True, eq=False)
class Bodies:
    rows: Ints  # Of the table.
    ids: Ints
    positions_m: Floats
    states: Ints
    centres_m: Floats

    def only(self, keep: Bools | Ints) -> Bodies:
        if len(keep) == len(self.rows) and (keep.all() if keep.dtype == bool else (np.diff(keep) == 1).all()):
            return self  # An hour of skeletons is not copied for nothing.
        return Bodies(
            self.rows[keep], self.ids[keep], self.positions_m[keep], self.states[keep], self.centres_m[keep]
        )


def length_unit(fit: Fit, stated: str, options: ReadOptions) -> tuple[str, list[Finding]]:
    """The unit in which the body has a human size, and what to say about it."""
    unit, findings = _likeliest_unit(fit, stated, options)
    size = fit.size * LENGTH_UNITS_M[unit]
    if size > _TALLEST and not findings:
        text = (
            f"the body is {size:.1f} times an adult's size, so all lengths and speeds are probably too large"
        )
        findings.append(codes.ODD_BODY.found(text))
    return unit, findings


def _likeliest_unit(fit: Fit, stated: str, options: ReadOptions) -> tuple[str, list[Finding]]:
    believed = options.length_unit or stated
    if believed in LENGTH_UNITS_M and 0.3 <= fit.size * LENGTH_UNITS_M[believed] <= 1.6:
        return believed, []
    thigh = f"a thigh would be {0.4 * fit.size:.3g}"
    if options.length_unit:
        text = f"in {believed} the body has no human size: {thigh} {believed} long"
        return believed, [codes.ODD_BODY.found(text)]
    if fit.unit is None:
        raise ConfigError(f"the body has no human size in m, cm or mm: {thigh} long. State --length-unit")
    if not stated:
        return fit.unit, []
    text = f"the file says {stated}, but the body's size is that of {fit.unit}"
    return fit.unit, [codes.UNIT_CORRECTED.found(text)]


def read_bodies(
    grid: Grid, layout: Layout, scale: float, options: ReadOptions, dropped: Counter[str]
) -> tuple[Bodies, str]:
    """Also returns how the tracking states were understood."""
    parts, meaning = [], "none"
    given = _ids(grid, layout, options.body_column) if len(layout.blocks) == 1 else None
    for number, block in enumerate(layout.blocks, 1):
        states, meaning = read_states(grid, block, options.state_columns)
        ids = np.full(len(grid.values), number) if given is None else given
        parts.append(_of_block(grid, block, scale, ids, states, dropped))
    if len(parts) == 1:
        return parts[0], meaning
    bodies = Bodies(*(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])))
    return bodies.only(np.argsort(bodies.rows, kind="stable")), meaning


def _of_block(
    grid: Grid, block: Block, scale: float, ids: Ints, states: Ints | None, dropped: Counter[str]
) -> Bodies:
    count = len(grid.values)
    states = np.full((count, joints.COUNT), joints.TRACKED, np.uint8) if states is None else states
    positions_m, centres_m = np.empty((count, joints.COUNT, 3), np.float32), np.empty((count, 3), np.float32)
    garbage, (ragged, cut) = np.zeros(count, bool), _ragged(grid, block)
    for start in range(0, count, _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        positions_m[part] = positions(grid.values[part], block.names, block.xyz) * scale
        positions_m[part][states[part] == joints.NOT_TRACKED] = np.nan
        garbage[part] = cleaning.garbage_rows(positions_m[part], block.fit.size * scale, ragged[part])
        centres_m[part] = cleaning.clear_strays(positions_m[part])
    states[np.isnan(positions_m[..., 0])] = joints.NOT_TRACKED
    seen = np.isfinite(centres_m[:, 0])
    keep = seen & ~garbage & ~cut
    keep[keep] = ~cleaning.far_rows(centres_m[keep])
    bodies = Bodies(np.arange(count), ids, positions_m, states, centres_m)
    dropped["without a body"] += int(np.count_nonzero(~seen))
    dropped["ragged"] += int(np.count_nonzero(seen & ~keep & ragged))
    dropped["garbage"] += int(np.count_nonzero(seen & ~keep & ~ragged))
    return bodies.only(keep)


def _ragged(grid: Grid, block: Block) -> tuple[Bools, Bools]:
    """Rows of an unusual length, and those among them whose cells cannot be in their places."""
    none = np.zeros(len(grid.values), bool)
    if grid.widths is None or grid.widths.min() == grid.widths.max():
        return none, none
    whole = grid.widths[grid.widths > block.xyz.max()]
    ragged = grid.widths != np.argmax(np.bincount(whole, minlength=1))
    short = grid.widths <= block.xyz.max()
    # Some programs leave out the empty cells at the end of a row; such a row ends where a joint does.
    ends = np.append(block.xyz[:, 2], block.states if block.states is not None else []) + 1
    cut = short & ~np.isin(grid.widths, ends)
    cut[-1] = short[-1]
    return ragged, cut


def _ids(grid: Grid, layout: Layout, given: str | None) -> Ints | None:
    if given is not None and given.lower() == "none":
        return None
    for column in [find_column(given, layout.labels)] if given else _columns_named(layout, _BODY):
        keys = np.nan_to_num(grid.values[:, column], nan=-1) - 0.5 * grid.words.get(column, 0)
        _, firsts, ids = np.unique(keys, return_index=True, return_inverse=True)
        if given or 1 < len(firsts) <= len(keys) / 5:
            return np.argsort(np.argsort(firsts))[ids] + 1
    return None


def _columns_named(layout: Layout, name: re.Pattern[str]) -> list[int]:
    if not any(layout.labels):
        return []
    return [
        c for c in spare_columns(layout) if name.fullmatch(re.sub(r"[\W_]", "", layout.labels[c].lower()))
    ]


def spare_columns(layout: Layout) -> list[int]:
    """Those before, between and after the bodies."""
    spare = np.ones(len(layout.labels), bool)
    for block in layout.blocks:
        spare[block.xyz.min() : block.xyz.max() + 1] = False
    if any(layout.labels):  # Sorted by name, a time column lands among the joints.
        spare |= [bool(_AMONG_JOINTS.search(label)) for label in layout.labels]
    return [int(column) for column in np.flatnonzero(spare) if not parse_label(layout.labels[column])]


def floor_plane(grid: Grid, layout: Layout, bodies: Bodies) -> Floats | None:
    """The file's floor, if the feet stand on it. Some programs move the joints and leave the plane."""
    columns = _columns_named(layout, _FLOOR)
    if len(columns) != 4:
        return None
    some = slice(None, None, max(1, len(bodies.rows) // 500))
    plane = median(grid.values[bodies.rows[some]][:, columns])
    if not 0.9 < (length := np.linalg.norm(plane[:3])) < 1.1:
        return None
    ankles_m = bodies.positions_m[some][:, [joints.ANKLE_LEFT, joints.ANKLE_RIGHT]]
    heights_m = (ankles_m @ plane[:3] + plane[3]).min(axis=1) / length
    return np.asarray(plane / length) if (np.abs(heights_m - 0.08) < 0.12).mean() > 0.8 else None
