"""C3D motion capture."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.errors import InputError
from core_pkg.recording import Event, Recording
from formats_pkg import codes
from formats_pkg.markers.trial import MarkerTrial, recording_of_markers
from formats_pkg.reading import ReadOptions

MAX_BYTES = 2**30
_PROCESSORS = (b"T", b"U", b"V")  # Intel, DEC, MIPS
_KINDS = {
    "foot_strike": r"(foot|heel)(strike|contact)|initialcontact|hs|fs|ic",
    "foot_off": r"(foot|toe)off|to|fo",
}


class C3dReader:
    """C3D with the common marker sets, and its labelled events."""

    def recognises(self, path: Path) -> bool:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(2)
            if len(head) < 2 or head[1] != 0x50 or head[0] < 2:
                return False
            file.seek(512 * (head[0] - 1) + 3)
            return file.read(1) in _PROCESSORS and head[0] < 32

    def read(self, path: Path, options: ReadOptions) -> Recording:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(path, f"larger than the limit of {MAX_BYTES >> 20} MiB")
        try:
            trial, events, missing = _parse(path)
        except Exception as error:  # The library has no errors of its own.
            raise InputError(
                path, f"a damaged C3D file: {str(error)[:200] or type(error).__name__}"
            ) from error
        recording = recording_of_markers(path, trial, options)
        findings = recording.findings
        if missing > 0:
            text = f"the file is cut short: its last {missing} frames are missing"
            findings += (codes.FILE_DAMAGED.found(text),)
        return replace(recording, labelled_events=events, findings=findings)


def _parse(path: Path) -> tuple[MarkerTrial, tuple[Event, ...], int]:
    import c3d

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        reader = c3d.Reader(file)
        rate_hz, count = float(reader.point_rate), int(reader.point_used)
        if not (count and 0 < rate_hz < 1e5):
            raise ValueError("it has no markers or no frame rate")
        points = np.array([frame[:, :4].copy() for _, frame, _ in reader.read_frames(copy=False)])
        labels = [label for more in ("", "2", "3") for label in _strings(reader, f"POINT:LABELS{more}")][
            :count
        ]
        points = points.reshape(-1, count, 4)[:, : len(labels)]
        unit = "".join(_strings(reader, "POINT:UNITS")[:1])
        visible = np.where(points[..., 3:] < 0, np.float32(np.nan), points[..., :3])
        trial = MarkerTrial(labels, visible, np.arange(len(points)) / rate_hz, unit, points[..., 3] <= 0)
        labelled = _events(reader, (int(reader.first_frame) - 1) / rate_hz)
        events = tuple(event for event in labelled if 0 <= event.time_s <= len(points) / rate_hz)
        return trial, events, int(reader.frame_count) - len(points)


def _strings(reader: Any, key: str) -> list[str]:
    parameter = reader.get(key)
    if parameter is None or not parameter.dimensions or not parameter.dimensions[0]:
        return []
    text, width = parameter.bytes.decode("latin-1"), parameter.dimensions[0]
    return [text[start : start + width].strip(" \0") for start in range(0, len(text), width)]


def _events(reader: Any, first_s: float) -> tuple[Event, ...]:
    labelled = [(float(time_s), str(label)) for time_s, label in reader.header.events]
    if (times := reader.get("EVENT:TIMES")) is not None and times.bytes:
        values = np.ravel(times.float_array).astype(float)
        seconds = values[::2] * 60 + values[1::2] if times.dimensions[0] == 2 else values
        contexts, labels = (
            _strings(reader, f"EVENT:{k}") + [""] * len(seconds) for k in ("CONTEXTS", "LABELS")
        )
        labelled = [(float(time_s), contexts[i] + labels[i]) for i, time_s in enumerate(seconds)]
    events = (_event(time_s - first_s, label) for time_s, label in labelled if np.isfinite(time_s))
    return tuple(sorted({event for event in events if event}, key=lambda e: (e.time_s, e.side, e.kind)))


def _event(time_s: float, label: str) -> Event | None:
    word = re.sub(r"[^a-z]|general", "", label.lower())
    for side in ("left", "right"):
        for kind, spellings in _KINDS.items():
            if re.fullmatch(rf"({side}|{side[0]})+({spellings})|({spellings})({side}|{side[0]})", word):
                return Event(round(time_s, 6), side, kind)
    return None
