"""What our own bags say beyond their messages, in the MCAP metadata record `walkway`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from core_pkg import schema
from core_pkg.errors import ConfigError, InputError
from core_pkg.findings import Finding
from recording_pkg.bags.model import NOTES_FORMAT


@dataclass(frozen=True)
class SensorNotes:
    """How a converted file differs from a live sensor."""

    name: str  # Which may not be fit for a topic.
    optical: bool = True
    sides_known: bool = False
    up: tuple[float, float, float] | None = None
    stamped: bool = True


@dataclass(frozen=True)
class Notes:
    warnings: tuple[str, ...] = ()
    sensors: Mapping[str, SensorNotes] = field(default_factory=dict)  # By the topics' namespace.
    origin_s: float = 0.0  # Was taken from every stamp, to fit ROS's range.
    format: int = NOTES_FORMAT
    findings: tuple[Finding, ...] = ()  # A warning that is not among them has no code.

    @classmethod
    def read(cls, data: Mapping[str, Any], source: Path) -> Notes:
        try:
            return schema.build(cls, data)
        except ConfigError as error:
            raise InputError(source, f"the bag's notes are damaged: {error}") from error

    def to_dict(self) -> dict[str, Any]:
        """Without findings, the notes are those that release 0.1.0 reads too."""
        return {key: value for key, value in asdict(self).items() if value or key != "findings"}

    def sensor(self, namespace: str) -> SensorNotes:
        return self.sensors.get(namespace, SensorNotes(namespace))
