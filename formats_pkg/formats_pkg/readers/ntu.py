"""The `.skeleton` files of NTU RGB+D."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg import joints
from core_pkg.errors import InputError
from core_pkg.recording import Recording
from formats_pkg import codes
from formats_pkg.inference.understand import understand
from formats_pkg.reading import ReadOptions
from formats_pkg.tables import source
from formats_pkg.tables.grid import Grid

MAX_BYTES = 128 * 2**20
# The number of frames, perhaps some empty frames, then bodies, a body's ten fields, and its 25 joints.
_START = re.compile(r"\s*\d+ *\n\s*(0 *\n\s*)*[1-6] *\n\s*\d+( +\S+){9} *\n\s*25 *\n")
_FIELDS = 12  # x, y, z, two pixels, a quaternion, and the tracking state.
_HEADER = [
    "frame",
    "body",
    *(f"{name} {field}" for name in joints.NAMES for field in ("x", "y", "z", "state")),
]


class NtuReader:
    """NTU RGB+D `.skeleton` files."""

    def recognises(self, path: Path) -> bool:
        return bool(_START.match(source.head(path)))

    def read(self, path: Path, options: ReadOptions) -> Recording:
        text = source.read_text(path, MAX_BYTES, options.encoding).replace(",", ".")
        lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        rest, rows, notes = iter(lines), list[list[float]](), []
        try:
            _read_frames(rest, rows)
        except (StopIteration, ValueError, IndexError):
            number = next(rest, (0,))[0]
            notes.append(f"the file is damaged before line {number}" if number else "the file is cut short")
        if not rows:
            raise InputError(path, notes[0] if notes else "it holds no body")
        recording = understand(path, Grid(np.array(rows), [_HEADER]), options)
        read = f"only its first {rows[-1][0] + 1:g} frames were read"
        damage = [codes.FILE_DAMAGED.found(f"{note}; {read}") for note in notes]
        return replace(recording, findings=(*damage, *recording.findings))


def _read_frames(lines: Iterator[tuple[int, list[str]]], rows: list[list[float]]) -> None:
    ids: dict[str, int] = {}  # Tracking ids are too long for a float.

    def take(cells: int) -> list[str]:
        if len(line := next(lines)[1]) != cells:
            raise ValueError
        return line

    for frame in range(int(take(1)[0])):
        bodies = int(take(1)[0])
        for _ in range(bodies):
            row = [float(frame), ids.setdefault(take(10)[0], len(ids))]
            if int(take(1)[0]) != joints.COUNT:
                raise ValueError
            for _ in range(joints.COUNT):
                x, y, z, *_, state = map(float, take(_FIELDS))
                row += x, y, z, state
            rows.append(row)
