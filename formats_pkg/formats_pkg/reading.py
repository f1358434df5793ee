"""Open any recording, with the reader (entry-point group walkway.readers) that recognises its content."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from core_pkg import plugins
from core_pkg.arrays import Floats
from core_pkg.errors import InputError, PluginError
from core_pkg.recording import Recording
from core_pkg.schema import require, suggest

LENGTH_UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ticks": 1e-7, "ns": 1e-9, "min": 60.0, "days": 86400.0}
AXES = ("x", "y", "z", "-x", "-y", "-z")
# Outside plugins are asked first, and last the readers that would take any text or any folder.
_ORDER = ("array", "c3d", "trc", "ntu", "json", "bag", "depth", "folder", "table")


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for what a reader would otherwise infer. Columns count from 1."""

    reader: str | None = None
    length_unit: str | None = None
    time_unit: str | None = None
    time_column: str | None = None  # A name, a number, or "none".
    body_column: str | None = None  # The same.
    state_columns: str | None = None  # Where a joint's state stands, counted from its x, or "none".
    rate_hz: float | None = None  # Replaces the file's times.
    up: str | None = None
    mirror: str | None = None  # The axis to negate in a left-handed file.
    joint_order: str | None = None  # A named order, or joint names with commas between.
    xyz_columns: tuple[int, ...] | None = None  # The first joint's x, and the step to the next joint's.
    system: str | None = None  # Which of the systems or subjects that a file holds side by side.
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    intrinsics: tuple[float, ...] | None = None  # fx, fy, cx, cy of depth images.
    markers: str | None = None  # `LABEL=LANDMARK,...`, or a file of such pairs.

    def __post_init__(self) -> None:
        choices = {"length_unit": LENGTH_UNITS_M, "time_unit": TIME_UNITS_S, "up": AXES, "mirror": AXES[:3]}
        for name, known in (choices | {"decimal": (".", ",")}).items():
            if (value := getattr(self, name)) is not None and value not in known:
                require(False, f"`{value}` is no {name.replace('_', ' ')}; {suggest(value, known)}")
        require(self.rate_hz is None or 0.1 <= self.rate_hz <= 1e4, "the rate must be 0.1 to 10000 Hz")
        if (columns := self.xyz_columns) is not None:
            valid = len(columns) == 2 and columns[0] >= 1 and columns[1] >= 3
            require(valid, "xyz columns are FIRST,STEP: FIRST counts from 1, and STEP is 3 or more")
        if (lens := self.intrinsics) is not None:
            valid = len(lens) == 4 and all(0 < value < math.inf for value in lens)
            require(valid, "intrinsics are four positive numbers: fx,fy,cx,cy")


class Reader(Protocol):
    def recognises(self, path: Path) -> bool:
        """From a quick look at the content of the file or folder."""

    def read(self, path: Path, options: ReadOptions) -> Recording:
        """Raises InputError, and nothing else, for bad input."""


def read_recording(path: str | Path, options: ReadOptions = ReadOptions()) -> Recording:
    """A file or folder in metres and seconds, in its own axes. Raises InputError."""
    path = Path(path)
    try:
        name = options.reader or choose_reader(path)
        recording: Recording = plugins.load("readers", name)().read(path, options)
    except OSError as error:
        raise InputError(error.filename or path, error.strerror or str(error)) from error
    return _with_axes(replace(recording, understood={"reader": name, **recording.understood}), options)


def choose_reader(path: Path) -> str:
    if not (path.is_file() or path.is_dir()):
        raise InputError(path, "neither a file nor a folder" if path.exists() else "no such file or folder")
    if path.is_file() and path.stat().st_size == 0:
        raise InputError(path, "the file is empty")
    broken = []
    for name in sorted(plugins.installed("readers"), key=lambda n: _ORDER.index(n) if n in _ORDER else -1):
        try:
            if plugins.load("readers", name)().recognises(path):
                return name
        except PluginError as error:
            broken.append(f"; {error}")
    what = "the folder holds no bag, skeleton files or depth images"
    if path.is_file():
        what = "not a bag, skeleton table, array, JSON, NTU, C3D or TRC file"
    raise InputError(path, what + "".join(broken))


def axis_vector(axis: str) -> Floats:
    sign = -1.0 if axis[0] == "-" else 1.0
    return np.array([sign if name == axis[-1] else 0.0 for name in "xyz"])


def _with_axes(recording: Recording, options: ReadOptions) -> Recording:
    streams = recording.streams
    if options.mirror:
        flip = np.append(1 - 2 * axis_vector(options.mirror), 1).astype(np.float32)
        streams = tuple(
            replace(
                s, positions_m=s.positions_m * flip[:3], floor=None if s.floor is None else s.floor * flip
            )
            for s in streams
        )
    if options.up:
        streams = tuple(replace(stream, up=axis_vector(options.up)) for stream in streams)
    return replace(recording, streams=streams)
