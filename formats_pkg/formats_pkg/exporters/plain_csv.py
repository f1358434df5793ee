"""Plain CSV, our interchange table."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core_pkg import files, joints
from core_pkg.recording import Event, Recording
from formats_pkg.exporters.one_body import present_joints, the_stream


class CsvExporter:
    """Plain CSV: time in seconds, then each joint in metres with its tracking state."""

    suffix = ".csv"

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        stream = the_stream(recording, path)
        keep, stamps_s = present_joints(stream), np.union1d(stream.frame_stamps_s, stream.stamps_s)
        rows = np.searchsorted(stamps_s, stream.stamps_s)
        cells = np.full((len(stamps_s), len(keep), 4), np.nan, np.float32)
        cells[rows, :, :3], cells[rows, :, 3] = stream.positions_m[:, keep], stream.states[:, keep]
        names = (f"{joints.NAMES[joint]}_{field}" for joint in keep for field in ("X", "Y", "Z", "state"))
        line = "%.6f" + ",%.6f,%.6f,%.6f,%.0f" * len(keep) + "\n"
        with files.atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            file.write(",".join(["time", *names]) + "\n")
            for stamp_s, row in zip(stamps_s, cells, strict=True):
                file.write((line % (stamp_s, *row.ravel().tolist())).replace("nan", ""))
