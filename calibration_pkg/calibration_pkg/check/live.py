"""The same check on the latest frames of a running rig. What it found stands until a walk shows otherwise."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calibration_pkg.check.trial import check_trial, correction_of
from core_pkg.calibration import Calibration
from core_pkg.findings import Finding
from core_pkg.skeletons import RATE_HZ, Frame, Stream

WINDOW_S = 30.0
_MAX_FRAMES = round(2 * WINDOW_S * RATE_HZ)


class RecentFrames:
    """Each sensor's frames with somebody in them, from the last WINDOW_S of its own stamps."""

    def __init__(self, sensors: Sequence[str]) -> None:
        self._frames = {name: deque[Frame](maxlen=_MAX_FRAMES) for name in sensors}
        self.has_news = False

    def add(self, sensor: str, frame: Frame) -> None:
        frames = self._frames[sensor]
        if frames and frame.stamp_s <= frames[-1].stamp_s:  # Its clock went back, or a bag began again.
            frames.clear()
        while frames and frames[0].stamp_s < frame.stamp_s - WINDOW_S:
            frames.popleft()
        if len(frame.body_ids):
            frames.append(frame)
            self.has_news = True

    def take(self) -> dict[str, list[Frame]]:
        self.has_news = False
        return {name: list(frames) for name, frames in self._frames.items()}


@dataclass(frozen=True)
class Standing:
    """What is known of the rig against one calibration."""

    findings: tuple[Finding, ...] = ()
    correction: Calibration | None = None
    checked: frozenset[str] = frozenset()  # The sensors that have been compared with another.
    witnesses: frozenset[str] = frozenset()  # Those compared when the findings were made.

    def after(self, frames: dict[str, list[Frame]], calibration: Calibration) -> Standing:
        streams = [Stream.of_frames(name, own) for name, own in frames.items()]
        outcome = check_trial(streams, calibration, repair=False)
        compared = frozenset(outcome.compared)
        newly_named = {each.sensor for each in outcome.findings} - {None, *(f.sensor for f in self.findings)}
        if self.findings and not compared >= self.witnesses and not newly_named:
            return replace(
                self, checked=self.checked | compared
            )  # Part of a walk cannot overrule a whole one.
        correction = correction_of(outcome, calibration)
        return Standing(tuple(outcome.findings), correction, self.checked | compared, compared)
