"""A grid of cells as a recording, with all that was inferred on the way."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg.errors import ConfigError, InputError
from core_pkg.findings import Finding, Severity
from core_pkg.recording import Recording
from core_pkg.schema import require
from core_pkg.skeletons import Stream
from formats_pkg import codes
from formats_pkg.inference.bodies import floor_plane, length_unit, read_bodies
from formats_pkg.inference.header import labellings
from formats_pkg.inference.layout import Layout, find_layout, refitted
from formats_pkg.inference.long_form import reshapings
from formats_pkg.inference.names import parse_label
from formats_pkg.inference.timing import SENSOR, put_in_time
from formats_pkg.reading import LENGTH_UNITS_M, ReadOptions
from formats_pkg.tables.grid import Grid

_FAULTS = ("garbage", "ragged", "without a time")
_MAX_DROPPED_SHARE = 0.2  # Losing more of the rows calls for caution.


def understand(path: Path, grid: Grid, options: ReadOptions, seen: list[Layout] | None = None) -> Recording:
    """Raises InputError with what is missing. The layout joins those `seen`, whose last is tried first."""
    seen = [] if seen is None else seen
    try:
        with np.errstate(all="ignore"):  # Garbage may overflow before it is found out.
            require(
                (np.abs(grid.values[:: max(1, len(grid.values) // 2000)]) > 0).any(),
                "it holds no rows of coordinates",
            )
            shape, grid, layout = _shape_and_layout(grid, options, seen[-1] if seen else None)
            seen.append(layout)
            recording = _recording(path, grid, layout, options)
    except ConfigError as error:
        if _nobody_seen(grid):
            nobody = Stream.of_frames(SENSOR, [], optical=False)
            empty = codes.EMPTY_FILE.found("no row holds a body")
            return Recording(str(path), (nobody,), findings=(empty,), understood=grid.found)
        raise InputError(path, str(error)) from error
    return replace(recording, understood={**grid.found, "shape": shape, **recording.understood})


def _nobody_seen(grid: Grid) -> bool:
    """Whether there are rows, and a header that names joints, but all their coordinates are empty or zero."""
    labels = next(labellings(grid.header, grid.values.shape[1]), [])
    columns = [i for i, text in enumerate(labels) if (label := parse_label(text)) and label.field == "x"]
    return bool(
        columns and len(grid.values) and not grid.words and not (np.abs(grid.values[:, columns]) > 0).any()
    )


def _shape_and_layout(grid: Grid, options: ReadOptions, like: Layout | None) -> tuple[str, Grid, Layout]:
    errors = []
    for shape, wide in reshapings(grid):
        try:
            return shape, wide, (like and refitted(like, wide)) or find_layout(wide, options)
        except ConfigError as error:
            errors.append(error)
    raise errors[0]


def _recording(path: Path, grid: Grid, layout: Layout, options: ReadOptions) -> Recording:
    block, dropped = layout.blocks[0], Counter[str]()
    unit, unit_notes = length_unit(block.fit, block.unit, options)
    bodies, states = read_bodies(grid, layout, LENGTH_UNITS_M[unit], options, dropped)
    require(len(bodies.rows), "no row holds a tracked body")
    timed = put_in_time(grid, layout, bodies, options, dropped)
    stream = replace(timed.stream, floor=floor_plane(grid, layout, bodies))
    understood = {
        "header_rows": len(grid.header),
        "rows": len(grid.values),
        "joint_order": block.order,
        "first_xyz_columns": (block.xyz[0] + 1).tolist(),
        **(
            {"systems": list(layout.systems), "system": [b.system for b in layout.blocks]}
            if layout.systems
            else {}
        ),
        "length_unit": unit,
        "states": states,
        **timed.understood,
        "dropped_rows": dict(+dropped),
    }
    notes = [*layout.findings, *unit_notes, *timed.findings, *_dropped_note(dropped, len(grid.values))]
    notes += _unreadable_note(grid, layout)
    return Recording(str(path), (stream,), findings=tuple(notes), understood=understood)


def _unreadable_note(grid: Grid, layout: Layout) -> list[Finding]:
    if not grid.words:
        return []
    columns = [
        grid.words[c] for block in layout.blocks for c in block.xyz.ravel().tolist() if c in grid.words
    ]
    entries = np.concatenate([column[column > 0] for column in columns] or [np.zeros(0, int)])
    # A repeated header and Python's None are no slips.
    words = [
        word
        for entry in entries
        if (word := grid.vocabulary[entry]).lower() != "none" and not parse_label(word)
    ]
    if not words:
        return []
    text = f"{len(words)} coordinates are not numbers and count as missing, such as `{words[0][:20]}`"
    return [codes.ROWS_DROPPED.found(text, severity=Severity.CAUTION)]


def _dropped_note(dropped: Counter[str], rows: int) -> list[Finding]:
    counts = [f"{dropped[cause]} {cause}" for cause in _FAULTS if dropped[cause]]
    if not counts:
        return []
    many = sum(dropped[cause] for cause in _FAULTS) > _MAX_DROPPED_SHARE * rows
    text = f"of {rows} rows, some were dropped: {', '.join(counts)}"
    return [codes.ROWS_DROPPED.found(text, severity=Severity.CAUTION if many else Severity.NOTE)]
