"""OpenSim's motion file. It holds angles and not skeletons, so it is no exporter plugin."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from core_pkg import files
from core_pkg.arrays import Floats

SUFFIX = ".mot"


def write_mot(path: Path, times_s: Floats, coordinates: Mapping[str, Floats]) -> dict[str, float]:
    """Each coordinate is [time], in degrees or metres, and has at least one value.

    OpenSim cannot play or filter a file with gaps, so they are filled in straight lines.
    Returns the share that was filled of each coordinate that had any.
    """
    columns, filled = [times_s], {}
    for name, values in coordinates.items():
        seen = np.isfinite(values)
        columns.append(np.interp(times_s, times_s[seen], values[seen]))
        if not seen.all():
            filled[name] = 1 - float(seen.mean())
    header = [
        "Coordinates",
        "version=1",
        f"nRows={len(times_s)}",
        f"nColumns={len(columns)}",
        "inDegrees=yes",
        "endheader",
        "\t".join(["time", *coordinates]),
    ]
    with files.atomic(path) as scratch:
        np.savetxt(scratch, np.column_stack(columns), "%.5f", "\t", header="\n".join(header), comments="")
    return filled
