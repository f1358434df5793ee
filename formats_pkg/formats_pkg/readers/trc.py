"""TRC marker files, as OpenSim and Motion Analysis write them."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg.errors import InputError
from core_pkg.recording import Recording
from formats_pkg import codes
from formats_pkg.markers.trial import MarkerTrial, recording_of_markers
from formats_pkg.reading import ReadOptions
from formats_pkg.tables import source
from formats_pkg.tables.cells import number
from formats_pkg.tables.grid import read_grid


class TrcReader:
    """TRC with the common marker sets."""

    def recognises(self, path: Path) -> bool:
        return source.head(path).lstrip('\n "').lower().startswith("pathfiletype")

    def read(self, path: Path, options: ReadOptions) -> Recording:
        with source.opened(path) as file:
            grid = read_grid(file, options.separator, options.decimal, options.encoding)
        rows = {row[0].strip().lower(): i for i, row in enumerate(grid.header) if row}
        if "frame#" not in rows or grid.values.shape[1] < 5:
            raise InputError(
                path, "a TRC file needs a row `Frame#, Time, markers...` and rows of coordinates"
            )
        labels = [cell.strip() for cell in grid.header[rows["frame#"]][2:] if cell.strip()]
        keys, values = (*grid.header[rows.get("datarate", 0) :], [], [])[:2]
        stated = {key.strip().lower(): value.strip() for key, value in zip(keys, values, strict=False)}
        points = np.full((len(grid.values), 3 * len(labels)), np.nan)
        points[:, : grid.values.shape[1] - 2] = grid.values[:, 2 : 2 + points.shape[1]]
        stamps_s, counted_s = grid.values[:, 1], grid.values[:, 0] - grid.values[0, 0]
        # Times are often rounded to 1 or 10 ms, and the rate is exact.
        if (rate_hz := number(stated.get("datarate", "")) or 0) > 0.1 and (
            np.abs(stamps_s - stamps_s[0] - counted_s / rate_hz) < 0.0051
        ).all():
            stamps_s = stamps_s[0] + counted_s / rate_hz
        trial = MarkerTrial(
            labels, points.reshape(len(points), len(labels), 3), stamps_s, stated.get("units", "")
        )
        recording = recording_of_markers(path, trial, options)
        if len(points) < (frames := number(stated.get("numframes", "")) or 0):
            note = f"the file is cut short: it has {len(points)} of {frames:g} frames"
            return replace(recording, findings=(*recording.findings, codes.FILE_DAMAGED.found(note)))
        return recording
