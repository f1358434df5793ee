"""Labelled points, from C3D or TRC, as a recording."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream
from recording_pkg.readers.marker_sets import joints_from_markers
from recording_pkg.reading import LENGTH_UNITS_M, ReadOptions


@dataclass(frozen=True, eq=False)
class MarkerTrial:
    labels: list[str]
    points: Floats  # [time, marker, xyz]
    stamps_s: Floats
    unit: str  # As the file states it.


def recording_of_markers(path: Path, trial: MarkerTrial, options: ReadOptions) -> Recording:
    points = np.where((trial.points == 0).all(axis=-1, keepdims=True), np.nan, trial.points)
    positions = joints_from_markers(trial.labels, points * LENGTH_UNITS_M[options.length_unit or trial.unit])
    stream = Stream.of_one_body("markers", trial.stamps_s, positions.astype(np.float32))
    return Recording(str(path), (replace(stream, sides_known=True),))
