"""The clock messages of a trial's parts, and those that its bag must hold in their place."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from core_pkg import topics
from core_pkg.findings import Finding
from core_pkg.messages import MessageError
from recording_pkg import codes
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.recorder import plan
from recording_pkg.recorder.offsets import Offsets
from recording_pkg.study import Part, Trial

OFFSETS = Topic(topics.CLOCK_OFFSETS, codec.CLOCK_OFFSETS, latched=True)
_UNKNOWN_CLOCK_S = 0.1  # A rough offset below this may be no more than the network's delay.


class TrialClocks:
    """Arrival times count from the trial's start. While no clock was set, messages stay as they are."""

    def __init__(self, trial: Trial) -> None:
        self.findings: list[Finding] = []
        self._start_s, self._length_s = trial.start_s, (trial.stop_s or 0.0) - trial.start_s
        self._offsets = Offsets(trial.parts)
        self._uncertainties_s: dict[str, float] = {}
        self._to_steady_s: dict[str, float] = {}  # From each host's clock to its recorder's.

    def hear_offsets(self, data: bytes) -> bytes:
        """The clock node's message, as the bag should have it."""
        with suppress(MessageError):
            message = codec.decode(OFFSETS, data)
            self._offsets.measured(dict(zip(message.sensors, message.offsets_s.tolist(), strict=False)))
            self._uncertainties_s |= zip(message.sensors, message.uncertainties_s.tolist(), strict=False)
            if self._offsets.any_set:
                return self._message(codec.stamp_s(data))
        return data

    def hear_setting(self, part: Part, arrival_s: float, data: bytes) -> None:
        with suppress(MessageError, ValueError):
            before_s, after_s = codec.decode(plan.CLOCK_SET, data).offsets_s.tolist()
            step_s = before_s - after_s
            self._to_steady_s[part.host] = before_s
            self._offsets.clock_set(part, arrival_s, step_s, self._rough_offset_s(part))
            self._to_steady_s[part.host] = after_s
            if 0 <= arrival_s < self._length_s:
                text = (
                    f"the clock of {part.host} was set by {step_s:+.3f} s, {arrival_s:.1f} s into the trial"
                )
                self.findings.append(codes.HOST_CLOCK_SET.found(f"{text}; its stamps are corrected"))

    def hear_frame(self, sensor: str, arrival_s: float, data: bytes) -> bytes | None:
        """The message of offsets that must come before this frame, if they change with it."""
        changed = self._offsets.frame(sensor, arrival_s, codec.stamp_s(data) - self._start_s)
        return self._message(self._start_s + arrival_s) if changed else None

    def offset_s(self, part: Part, sensor: str) -> float:
        return self._offsets.offset_s(sensor, self._rough_offset_s(part))

    def problems(self, part: Part) -> list[str]:
        heard = [sensor for sensor, count in part.frames.items() if count]
        off_s = abs(self._rough_offset_s(part))
        if off_s and not all(sensor in self._offsets.current_s() for sensor in heard):
            return [f"the clock of {part.host} is {off_s:.1f} s off, and no correction was recorded"]
        return []

    def _rough_offset_s(self, part: Part) -> float:
        """From the recorders' heartbeats, for a lab without a clock node."""
        offset_s = part.offset_s + self._to_steady_s.get(part.host, 0.0)
        return offset_s if part.host != plan.CONTROL_HOST and abs(offset_s) > _UNKNOWN_CLOCK_S else 0.0

    def _message(self, stamp_s: float) -> bytes:
        offsets_s = self._offsets.current_s()
        return codec.encode(
            OFFSETS.kind,
            header=codec.header(stamp_s if math.isfinite(stamp_s) else self._start_s, ""),
            sensors=list(offsets_s),
            offsets_s=np.array(list(offsets_s.values())),
            uncertainties_s=np.array([self._uncertainties_s.get(name, math.nan) for name in offsets_s]),
        )
