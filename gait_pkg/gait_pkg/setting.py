"""All that the analysis of a track is told. It is the same live and offline."""

from __future__ import annotations

from dataclasses import dataclass

from core_pkg.ground import Ground
from core_pkg.skeletons import RATE_HZ
from core_pkg.stream_check import StreamCheck


@dataclass(frozen=True)
class Setting:
    detector: str = "velocity"
    ground: Ground = "auto"
    checks: tuple[StreamCheck, ...] = ()  # Of the sensors that the track was fused from.

    @property
    def rate_hz(self) -> float:
        """Of the quickest sensor."""
        return max((check.rate_hz for check in self.checks if check.rate_hz), default=RATE_HZ)

    @property
    def markers(self) -> bool:
        return {check.markers for check in self.checks} == {True}

    @property
    def flat(self) -> bool:
        return {check.flat for check in self.checks} == {True}

    @property
    def left_handed(self) -> bool:
        """The files of one recording have the same kind of axes."""
        return {check.left_handed for check in self.checks if check.left_handed is not None} == {True}
