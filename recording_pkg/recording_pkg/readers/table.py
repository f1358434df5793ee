"""Skeleton tables."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from core_pkg import joints
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream
from recording_pkg.reading import ReadOptions


class TableReader:
    """Plain CSV and indexed joints."""

    def recognises(self, path: Path) -> bool:
        return path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Recording:
        lines, states = path.read_text().splitlines(), None
        if lines[0].startswith("time"):
            names = lines[0].split(",")
            table = np.genfromtxt([line + "," for line in lines[1:]], delimiter=",", ndmin=2)
            at = {name: i for i, name in enumerate(names)}
            positions = table[:, [[at.get(f"{j}_{a}", -1) for a in "XYZ"] for j in joints.NAMES]]
            states = np.nan_to_num(table[:, [at.get(f"{j}_state", -1) for j in joints.NAMES]], nan=2)
        else:
            table = np.loadtxt(lines, ndmin=2)
            positions = table[:, 1:].reshape(-1, 25, 4)[..., 1:]
        size = np.abs(positions).max(axis=-1)
        positions[(size < 1e-9) | (size > 50)] = np.nan
        stamps = np.unwrap(table[:, 0], period=60)
        stream = Stream.of_one_body("kinect", stamps, positions.astype(np.float32), states)
        return Recording(str(path), (stream,))
