"""Bodies put in order of time, each once in a frame."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from core_pkg.arrays import Bools, Floats
from core_pkg.findings import Finding
from core_pkg.schema import require
from core_pkg.skeletons import RATE_HZ, Stream
from formats_pkg import codes
from formats_pkg.inference import clock
from formats_pkg.inference import rows as cleaning
from formats_pkg.inference.anatomy import median
from formats_pkg.inference.bodies import Bodies, spare_columns
from formats_pkg.inference.layout import Layout
from formats_pkg.inference.time_column import Times, find_times
from formats_pkg.reading import TIME_UNITS_S, ReadOptions
from formats_pkg.tables.grid import Grid

SENSOR = "kinect"


@dataclass(frozen=True, eq=False)
class Timed:
    stream: Stream
    understood: dict[str, object]
    findings: list[Finding]


def put_in_time(
    grid: Grid, layout: Layout, bodies: Bodies, options: ReadOptions, dropped: Counter[str]
) -> Timed:
    repeated = cleaning.repeated_rows(bodies.positions_m, bodies.ids)
    raw_s, understood, notes = _raw_stamps(grid, layout, bodies, repeated, options)
    repaired = clock.repair(raw_s, sorted_otherwise=_sorted_by_body(raw_s, bodies))
    if repaired.period_s:
        understood["clock_wraps_at_s"] = repaired.period_s
    stamped = np.isfinite(repaired.stamps_s[bodies.rows])
    dropped["repeated"] += int(repeated.sum())
    dropped["without a time"] += int((~stamped & ~repeated).sum())
    without_body = np.ones(len(raw_s), bool)
    without_body[bodies.rows] = False
    empty_s = repaired.stamps_s[without_body]
    bodies = bodies.only(stamped & ~repeated)
    require(len(bodies.rows), "no row has both a body and a time")
    stream = _stream(bodies, repaired.stamps_s[bodies.rows], dropped, notes)
    empty_s = empty_s[(empty_s > stream.stamps_s[0] - 3600) & (empty_s < stream.stamps_s[-1] + 3600)]
    if len(empty_s) or not (stream.stamps_s[1:] > stream.stamps_s[:-1]).all():
        stream = replace(stream, frame_stamps_s=np.union1d(stream.stamps_s, empty_s))
    return Timed(stream, understood, notes + repaired.findings)


def _sorted_by_body(raw_s: Floats, bodies: Bodies) -> bool:
    """Whether each body's rows stand together, and time starts again with the next body."""
    next_body = bodies.ids[1:] != bodies.ids[:-1]
    if not 0 < np.count_nonzero(next_body) < bodies.ids.max():
        return False
    return bool((next_body & (np.diff(raw_s[bodies.rows]) < -0.5)).any())


def _raw_stamps(
    grid: Grid, layout: Layout, bodies: Bodies, repeated: Bools, options: ReadOptions
) -> tuple[Floats, dict[str, object], list[Finding]]:
    """Seconds for each row of the table, how they were understood, and what is in doubt."""
    judged = bodies.rows[~repeated][np.argsort(bodies.ids[~repeated], kind="stable")]
    asked = replace(options, time_unit=options.time_unit or "s") if options.rate_hz else options
    some = grid.values[judged[:100]]
    spare = [column for column in spare_columns(layout) if not _follows_body(some, layout, column)]
    times = find_times(grid, layout.labels, spare, judged, asked)
    if times and times.unit != "frames" and not options.rate_hz:
        stamps_s = times.values * TIME_UNITS_S[times.unit]
        doubts = [codes.TIMES_DOUBTFUL.found(times.doubt)] if times.doubt else []
        return stamps_s, {"time_column": times.column, "time_unit": times.unit}, doubts
    stamps_s = _frame_numbers(len(grid.values), times, bodies, repeated) / (options.rate_hz or RATE_HZ)
    text = f"the file has no times, so {RATE_HZ:g} Hz was assumed; see --rate-hz"
    assumed = [] if options.rate_hz else [codes.RATE_ASSUMED.found(text)]
    return stamps_s, {"time_column": times.column if times else None, "time_unit": "frames"}, assumed


def _follows_body(some: Floats, layout: Layout, column: int) -> bool:
    """A walker's position rises like a clock, but it keeps near a joint and its pace varies."""
    block = layout.blocks[0]
    if layout.labels[column] or len(some) < 5 or some[0, column] == some[-1, column]:
        return False
    if not median(np.abs(some[:, block.xyz[0]] - some[:, [column]])).min() < 0.3 * block.fit.size:
        return False
    steps = np.abs(np.diff(some[:, column]))
    return bool(median(np.abs(steps - median(steps))) > 0.04 * median(steps))


def _frame_numbers(count: int, times: Times | None, bodies: Bodies, repeated: Bools) -> Floats:
    if repeated.mean() > 0.25 and bodies.ids.max() == bodies.ids.min():  # The rows count polls, not frames.
        return np.cumsum(~np.isin(np.arange(count), bodies.rows[repeated])) - 1.0
    if times and times.unit == "frames":
        return times.values
    if times and (bodies.ids.max() > 1 or cleaning.take_turns(bodies.centres_m)):
        # The user's rate replaces these times, which still tell what belongs to one frame.
        return np.cumsum(np.diff(times.values, prepend=times.values[0]) != 0).astype(float)
    one_each = len(np.unique(bodies.rows)) < len(bodies.rows) or not cleaning.take_turns(bodies.centres_m)
    require(one_each, "the rows take turns between several people, and no time or frame column groups them")
    return np.arange(count, dtype=float)


def _stream(bodies: Bodies, stamps_s: Floats, dropped: Counter[str], notes: list[Finding]) -> Stream:
    one_body = bodies.ids.min() == bodies.ids.max()
    if one_body and (stamps_s[1:] - stamps_s[:-1] >= cleaning.ONE_MOMENT_S).all():  # Nothing to sort out.
        return Stream(
            SENSOR, stamps_s, bodies.ids.astype(np.int64), bodies.positions_m, bodies.states, stamps_s
        )
    order = np.argsort(stamps_s, kind="stable")
    bodies, stamps_s = bodies.only(order), stamps_s[order]
    ids = bodies.ids
    if cleaning.several_in_one(stamps_s, ids, bodies.centres_m):
        ids = cleaning.follow_people(stamps_s, bodies.centres_m)
    if ids.min() != ids.max():
        stamps_s = cleaning.share_stamps(stamps_s, ids)
    elif (refined := clock.refine(stamps_s)) is not None:
        stamps_s = refined
        text = "the clock ticks more slowly than the frames come, so frames were spread between its ticks"
        notes.append(codes.COARSE_CLOCK.found(text))
    by_body = np.lexsort((stamps_s, ids))
    first = np.ones(len(ids), bool)
    first[by_body[1:]] = (np.diff(stamps_s[by_body]) != 0) | (np.diff(ids[by_body]) != 0)
    dropped["repeated"] += int((~first).sum())
    stream = Stream(SENSOR, stamps_s, ids.astype(np.int64), bodies.positions_m, bodies.states, stamps_s)
    if first.all() and (np.diff(stamps_s) >= 0).all():
        return stream
    return stream.rows(np.flatnonzero(first)[np.argsort(stamps_s[first], kind="stable")])
