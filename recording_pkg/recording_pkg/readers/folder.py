"""A folder with one skeleton file per sensor."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core_pkg.recording import Recording
from recording_pkg.reading import ReadOptions, read_recording


class FolderReader:
    """A folder with one skeleton file per sensor."""

    def recognises(self, path: Path) -> bool:
        return path.is_dir()

    def read(self, path: Path, options: ReadOptions) -> Recording:
        files = sorted(path.iterdir())
        streams = [
            replace(read_recording(file, options).streams[0], sensor=name)
            for file, name in zip(files, sensor_names(files), strict=True)
        ]
        starts = [float(stream.stamps_s[0]) for stream in streams]
        shifted = (s.shifted(60.0 * (max(starts) - s.stamps_s[0] > 30)) for s in streams)
        return Recording(str(path), tuple(shifted))


def sensor_names(files: Sequence[Path]) -> list[str]:
    words = [re.findall(r"\d+|\D+", file.stem) for file in files]
    return [parts[-1] for parts in words]
