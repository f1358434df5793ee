"""Skeleton tables, as text or in a workbook."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from core_pkg.errors import ConfigError, InputError
from core_pkg.recording import Recording
from formats_pkg import codes
from formats_pkg.inference import not_skeletons
from formats_pkg.inference.layout import Layout
from formats_pkg.inference.understand import understand
from formats_pkg.markers.table import marker_trial
from formats_pkg.markers.trial import recording_of_markers
from formats_pkg.reading import ReadOptions
from formats_pkg.tables import source, workbook
from formats_pkg.tables.grid import Grid, grid_of_rows, read_grid


class TableReader:
    """Tables of joints or markers in any layout, Vicon's and Qualisys's too: text, gzip, xls or xlsx."""

    def __init__(self) -> None:
        self._seen: list[Layout] = []  # The files of one folder are alike, which saves most of the search.

    def recognises(self, path: Path) -> bool:
        return workbook.is_workbook(path) or bool(source.head(path))

    def read(self, path: Path, options: ReadOptions) -> Recording:
        with source.opened(path) as file:
            if workbook.is_start_of_workbook(file.start):
                return _first_sheet_with_skeletons(path, options)
            if what := not_skeletons.by_start(file.head()):
                raise InputError(path, what)
            grid = read_grid(file, options.separator, options.decimal, options.encoding)
        return _recording(path, grid, options, self._seen)


def _recording(path: Path, grid: Grid, options: ReadOptions, seen: list[Layout]) -> Recording:
    try:
        trial = marker_trial(grid, options) if grid.header and len(grid.values) else None
    except ConfigError as error:
        raise InputError(path, str(error)) from error
    if trial is None:
        return understand(path, grid, options, seen)
    recording = recording_of_markers(path, trial, options)
    return replace(recording, understood={**grid.found, **recording.understood})


def _first_sheet_with_skeletons(path: Path, options: ReadOptions) -> Recording:
    sheets, errors = workbook.read_sheets(path, options.sheet), []
    for name, rows in sheets.items():
        try:
            recording = _recording(
                path, grid_of_rows(path, rows, options.decimal, {"sheet": name}), options, []
            )
        except InputError as error:
            errors.append((len(rows), f"sheet `{name}`: {error.cause}"))
        else:
            if len(sheets) == len(errors) + 1:
                return recording
            note = f"of the sheets {', '.join(sheets)}, only {name} was read. Choose with --sheet"
            return replace(recording, findings=(*recording.findings, codes.PART_CHOSEN.found(note)))
    raise InputError(path, max(errors)[1])
