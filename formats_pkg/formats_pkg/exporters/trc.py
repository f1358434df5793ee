"""TRC for OpenSim."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core_pkg import files
from core_pkg.arrays import Floats
from core_pkg.recording import Event, Recording
from formats_pkg.exporters.one_body import Even, evenly, nearest_axis, the_stream, up_vector
from formats_pkg.reading import axis_vector


class TrcExporter:
    """TRC for OpenSim: millimetres, y up, at a constant rate."""

    suffix = ".trc"

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        stream = the_stream(recording, path)
        even = evenly(stream, path)
        points_mm = 1000 * even.positions_m @ _to_y_up(nearest_axis(up_vector(stream))[0]).T
        line = "%d\t%.6f" + "\t%.3f" * (3 * len(even.names)) + "\n"
        with files.atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            file.write(_header(" ".join(path.name.encode(errors="replace").decode().split()), even))
            for index, row in enumerate(points_mm):
                file.write(
                    (line % (index + 1, index / even.rate_hz, *row.ravel().tolist())).replace("nan", "NaN")
                )


def _to_y_up(axis: str) -> Floats:
    """Whole quarter turns, so that no coordinate changes its value."""
    up, forward = axis_vector(axis), axis_vector("z" if axis.endswith("x") else "x")
    return np.stack([forward, up, np.cross(forward, up)])


def _header(name: str, even: Even) -> str:
    rate, frames = f"{even.rate_hz:.10g}", len(even.positions_m)
    facts = {"DataRate": rate, "CameraRate": rate, "NumFrames": frames, "NumMarkers": len(even.names)}
    facts |= {"Units": "mm", "OrigDataRate": rate, "OrigDataStartFrame": 1, "OrigNumFrames": frames}
    rows = [
        ["PathFileType", "4", "(X/Y/Z)", name],
        list(facts),
        [str(value) for value in facts.values()],
        ["Frame#", "Time", *(cell for joint in even.names for cell in (joint, "", ""))],
        ["", "", *(f"{axis}{i + 1}" for i in range(len(even.names)) for axis in "XYZ")],
        [],
    ]
    return "".join("\t".join(row) + "\n" for row in rows)
