"""How much of a trial a host's part covers, judged from its messages."""

from __future__ import annotations

from array import array
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from core_pkg import topics
from recording_pkg.study import Part

MAX_PAUSE_S = 0.5  # Between two files of one recorder.
MAX_SILENCE_S = 0.5  # Between two frames of one sensor.
_MISSED_FRAMES_S = 0.2
_DISCOVERY_S = 1.0
Span = tuple[float, float]


class Coverage:
    """Times count from the trial's start."""

    def __init__(self, part: Part, length_s: float) -> None:
        self._part, self._length_s = part, length_s
        self._files: dict[str, Span] = {}
        self._frames_s: dict[str, array[float]] = {}

    def add_heartbeat(self, file: str, time_s: float) -> None:
        self._files[file] = self._files.get(file, (time_s,))[0], time_s

    def add_message(self, topic: str, time_s: float) -> None:
        self._frames_s.setdefault(topic, array("d")).append(time_s)

    def judged(self) -> Part:
        part, pauses = self._part, self._unfilled(self._pauses())
        counts = {sensor: len(self._series(sensor)["frames"]) for sensor in part.sensors}
        whose = f"the part of {part.host}" + f" ({', '.join(part.sensors)})" * bool(part.sensors)
        cause = "the recorder was not running, or could not write" if part.collected else "not collected yet"
        if not part.sha256:
            return replace(part, state="missing", frames=counts, problems=(f"{whose} is missing: {cause}",))
        problems = [f"{whose} lacks {_spans(pauses)}: {cause}"] if pauses else []
        problems += filter(None, (self._sensor_problem(sensor, pauses) for sensor in part.sensors))
        state: Literal["partial", "complete"] = "partial" if problems else "complete"
        return replace(part, state=state, frames=counts, problems=tuple(problems))

    def _series(self, sensor: str) -> dict[str, array[float]]:
        """A camera without a body tracker has only depth. Colour comes at any rate, and is not judged."""
        skeletons_s, depth_s = map(
            self._frames_s.get, (topics.skeletons(sensor), topics.image(sensor, "depth"))
        )
        return {"frames": skeletons_s or depth_s or array("d")} | (
            {"depth images": depth_s} if depth_s else {}
        )

    def _sensor_problem(self, sensor: str, pauses: list[Span]) -> str:
        for what, times_s in self._series(sensor).items():
            if silences := [gap for gap in self._silences(times_s) if not _explained(gap, pauses)]:
                return f"{sensor} sent no {what} in {_spans(silences)}"
        return ""

    def _unfilled(self, pauses: list[Span]) -> list[Span]:
        """A recorder that starts again gets the skeletons that it missed from the drivers, but no images."""
        skeleton_topics = set(map(topics.skeletons, self._part.sensors))
        if not skeleton_topics or set(self._frames_s) != skeleton_topics:
            return pauses
        gaps = [
            gap for times_s in self._frames_s.values() for gap in self._silences(times_s, _MISSED_FRAMES_S)
        ]
        unfilled = []
        for first_s, last_s in pauses:
            inside = [gap for gap in gaps if gap[0] < last_s and gap[1] > first_s]
            if inside:
                starts_s, ends_s = zip(*inside, strict=True)
                unfilled.append((max(first_s, min(starts_s)), min(last_s, max(ends_s))))
        return unfilled

    def _pauses(self) -> list[Span]:
        spans = [
            (-np.inf, -MAX_PAUSE_S),
            *sorted(self._files.values()),
            (self._length_s + MAX_PAUSE_S, np.inf),
        ]
        gaps = [(a[1], b[0]) for a, b in pairwise(spans) if b[0] - a[1] > MAX_PAUSE_S]
        inside = [(max(first_s, 0.0), min(last_s, self._length_s)) for first_s, last_s in gaps]
        return [(first_s, last_s) for first_s, last_s in inside if last_s > first_s]

    def _silences(self, times_s: array[float], longer_than_s: float = MAX_SILENCE_S) -> list[Span]:
        edges_s = np.sort([0.0, *times_s, self._length_s])
        long = np.flatnonzero(np.diff(edges_s) > longer_than_s) if times_s else [0]
        return [(edges_s[index], edges_s[index + 1]) for index in long]


def _explained(silence: Span, pauses: list[Span]) -> bool:
    """A recorder that starts again needs a moment to find its sensors."""
    overlap_s = sum(max(min(silence[1], last_s) - max(silence[0], first_s), 0) for first_s, last_s in pauses)
    return overlap_s > 0 and silence[1] - silence[0] - overlap_s < _DISCOVERY_S


def _spans(spans: list[Span]) -> str:
    listed = ", ".join(f"{first_s:.1f} to {last_s:.1f} s" for first_s, last_s in spans[:5])
    return listed + f" and {len(spans) - 5} more gaps" * (len(spans) > 5)
