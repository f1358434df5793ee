"""C3D with gait events."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg import files, joints
from core_pkg.errors import OutputError
from core_pkg.recording import Event, Recording
from formats_pkg.exporters.one_body import Even, evenly, nearest_axis, the_stream, up_vector

_LABELS = {"foot_strike": ("Foot Strike", 1), "foot_off": ("Foot Off", 2)}  # With Vicon's icon numbers.
# Readers that convert to integers divide by POINT:SCALE, which must fit the points into this.
_INTEGER_RANGE = 32_000
_TRACKED_RESIDUAL_MM = 20.0  # Nominal: a tracker gives none, and its joints err by centimetres.
_MAX_RESIDUAL_STEPS = 255  # It is stored in one byte, in units of POINT:SCALE.
_FIRST_CAMERA = 1


class C3dExporter:
    """C3D with events: millimetres, at a constant rate, timed from the first frame."""

    suffix = ".c3d"
    max_events = 255  # The format gives an array's length one byte.

    def write(self, recording: Recording, path: Path, events: Sequence[Event] = ()) -> None:
        import c3d

        if len(events) > self.max_events:
            raise OutputError(f"{path}: C3D holds {self.max_events} events, not {len(events)}")
        stream = the_stream(recording, path)
        even, (up, _) = evenly(stream, path), nearest_axis(up_vector(stream))
        # A negative scale says that the points are floats.
        writer = c3d.Writer(point_rate=even.rate_hz, point_scale=-_scale_mm(even), point_units="mm")
        writer.add_frames(_frames(even))
        writer.set_point_labels(even.names)
        writer.set_screen_axis("+Z" if up.endswith("x") else "+X", up.upper().rjust(2, "+"))
        if events:
            _add_events(writer.get_create("EVENT"), events, even.start_s)
        with files.atomic(path) as scratch, scratch.open("wb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It remarks on the absence of analog channels.
            writer.write(file)


def _scale_mm(even: Even) -> float:
    largest_mm = 1000 * float(np.abs(np.nan_to_num(even.positions_m)).max())
    return max(largest_mm / _INTEGER_RANGE, _TRACKED_RESIDUAL_MM / _MAX_RESIDUAL_STEPS)


def _frames(even: Even) -> Any:
    points = np.zeros((*even.positions_m.shape[:2], 5), np.float32)
    points[..., :3] = np.nan_to_num(1000 * even.positions_m)
    # The residual is -1 for a gap. It is 0, and no camera is named, for a point that was not measured.
    gaps = np.isnan(even.positions_m[..., 0])
    measured = (even.states == joints.TRACKED) & ~gaps
    points[measured, 3] = max(_TRACKED_RESIDUAL_MM, _scale_mm(even))
    points[measured, 4] = _FIRST_CAMERA
    points[gaps, 3] = -1
    frames = np.empty((len(points), 2), object)
    for index, frame in enumerate(points):
        frames[index, 0], frames[index, 1] = frame, np.zeros((0, 0))
    return frames


def _add_events(group: Any, events: Sequence[Event], start_s: float) -> None:
    count = len(events)
    group.add("USED", "Number of events", 2, "<H", count)
    texts = {
        "CONTEXTS": [event.side.capitalize() for event in events],
        "LABELS": [_LABELS[event.kind][0] for event in events],
        "DESCRIPTIONS": [""] * count,
        "SUBJECTS": [""] * count,
    }
    for name, words in texts.items():
        group.add_str(name, "", "".join(word.ljust(16) for word in words), 16, count)
    times = np.array([divmod(event.time_s - start_s, 60) for event in events], "<f4")
    group.add("TIMES", "Minutes and seconds", 4, "", times.tobytes(), 2, count)
    group.add("ICON_IDS", "", 2, "", np.array([_LABELS[e.kind][1] for e in events], "<i2").tobytes(), count)
    group.add("GENERIC_FLAGS", "", 2, "", bytes(2 * count), count)
