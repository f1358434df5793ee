"""Tables of markers: the exports of Vicon Nexus and Qualisys, and any whose columns name markers."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError
from core_pkg.schema import require
from formats_pkg.inference.header import labellings
from formats_pkg.inference.time_column import find_column
from formats_pkg.markers.labels import landmark_of, without_shared_name
from formats_pkg.markers.trial import MarkerTrial
from formats_pkg.reading import TIME_UNITS_S, ReadOptions
from formats_pkg.tables.cells import number
from formats_pkg.tables.grid import Grid

_SKIN_ONLY = {"asis", "psis", "sacrum", "trochanter"}  # No tracker gives these.
_ANKLES = {"ankle_outer", "ankle_centre"}
_RATE_KEYS = ("frequency", "datarate", "rate", "framerate", "fps")
_UNIT = re.compile(r"[\W_]+(mm|cm|m)\W*$", re.IGNORECASE)
_POSITION = re.compile(r"(?<![a-z])pos(ition)?(?![a-z])", re.IGNORECASE)
_LONGEST_FRAME_S = 0.5  # A time column that rises by more is not in seconds.


@dataclass(frozen=True)
class _Columns:
    labels: list[str]  # Of every column.
    markers: dict[int, str]  # Each marker's label, by the column of its x.
    unit: str = ""

    def landmarks(self) -> set[str]:
        labels = without_shared_name(list(self.markers.values()))
        return {found.name for label in labels if (found := landmark_of(label))}


def marker_trial(grid: Grid, options: ReadOptions) -> MarkerTrial | None:
    """None if the table holds no markers, though it may hold a tracker's joints. Raises ConfigError."""
    stated = _statements(grid.header)
    columns = _named_columns(grid)
    if not columns.markers and "markernames" in stated:
        columns = _listed_columns(grid, stated["markernames"])
    landmarks = columns.landmarks()
    declared = "markernames" in stated or "trajectories" in stated or options.markers
    skin = landmarks & _SKIN_ONLY or ("heel" in landmarks and not landmarks & _ANKLES)
    if not columns.markers or not (declared or skin):
        return None
    kind = "".join(stated.get("dataincluded", ["3D"])[:1])
    require(kind.lower() in ("3d", "position"), f"it holds {kind[:40]} data, not the markers' 3-D positions")
    points = grid.values[:, np.array(list(columns.markers))[:, None] + np.arange(3)]
    stamps_s = _stamps_s(grid, columns, stated, options)
    return MarkerTrial(list(columns.markers.values()), points, stamps_s, columns.unit)


def _statements(header: list[list[str]]) -> dict[str, list[str]]:
    """The header's rows by their first cell. A title alone on its row owns the row below it."""
    rows = [[cell.strip() for cell in row if cell.strip()] for row in header]
    rows = list(filter(None, rows))
    stated = {}
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        stated[re.sub(r"[^a-z]", "", row[0].lower())] = row[1:] or below
    return stated


def _named_columns(grid: Grid) -> _Columns:
    readings = [_triples(labels) for labels in labellings(grid.header, grid.values.shape[1])]
    return max(
        readings, key=lambda c: (len(c.landmarks()), len(set(c.markers.values()))), default=_Columns([], {})
    )


def _triples(labels: list[str]) -> _Columns:
    markers, unit = {}, ""
    for column in range(len(labels) - 2):
        name = _without_axis(labels[column : column + 3])
        if found := _UNIT.search(name):
            name, unit = name[: found.start()], unit or found[1]
        if name := _POSITION.sub("", name).strip(" _.-()[]"):
            markers[column] = name
    return _Columns(labels, markers, unit)


def _without_axis(three: list[str]) -> str:
    """What three labels share, if they differ only in an x, a y and a z. Otherwise it is empty."""
    first, second, third = (label.lower() for label in three)
    for found in re.finditer("x", first):
        before, after = first[: found.start()], first[found.end() :]
        if second == f"{before}y{after}" and third == f"{before}z{after}":
            return f"{three[0][: found.start()]} {three[0][found.end() :]}"
    return ""


def _listed_columns(grid: Grid, names: list[str]) -> _Columns:
    """Qualisys without a column header. The frame and the time come first if they were exported."""
    counts_frames = bool(len(grid.values) > 1 and (np.diff(grid.values[:, 0]) == 1).all())
    leading = ["frame", "time"] if counts_frames else []
    width = len(leading) + 3 * len(names)
    fitting = width <= grid.values.shape[1] and np.isnan(grid.values[:, width:]).all()
    require(fitting, f"it names {len(names)} markers, which do not fit its {grid.values.shape[1]} columns")
    return _Columns(leading, {len(leading) + 3 * index: name for index, name in enumerate(names)})


def _stamps_s(grid: Grid, columns: _Columns, stated: dict[str, list[str]], options: ReadOptions) -> Floats:
    """A stated rate is exact, whereas times are rounded."""
    rates = (number(stated[key][0]) for key in (*_RATE_KEYS, "trajectories") if stated.get(key))
    rate_hz = options.rate_hz or next((rate for rate in rates if rate and rate > 0), None)
    if rate_hz and (options.rate_hz or not options.time_column):
        frames = _column(grid, columns, "frame")
        return (np.arange(len(grid.values)) if frames is None else frames - np.nanmin(frames)) / rate_hz
    times = _column(grid, columns, "time")
    if options.time_column:
        labels = columns.labels + [""] * (grid.values.shape[1] - len(columns.labels))
        times = grid.values[:, find_column(options.time_column, labels)]
    if times is None or len(times) < 2:
        raise ConfigError("the markers have neither times nor a frame rate. State --rate-hz")
    step = float(np.nanmedian(np.diff(times)))
    counts_frames = step == 1 and not options.time_unit
    require(not counts_frames, "its times only count the frames. State --rate-hz, or --time-unit")
    return times * TIME_UNITS_S[options.time_unit or ("s" if step < _LONGEST_FRAME_S else "ms")]


def _column(grid: Grid, columns: _Columns, word: str) -> Floats | None:
    for column, label in enumerate(columns.labels[: min(columns.markers)]):
        if word in label.lower() and np.isfinite(grid.values[:, column]).any():
            return grid.values[:, column]
    return None
