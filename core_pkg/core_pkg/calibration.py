"""The calibration file: where each sensor stands, and how its clock differs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import yaml

from core_pkg import schema, yaml_text
from core_pkg.errors import ConfigError, InputError
from core_pkg.files import write_text
from core_pkg.findings import Finding, Word
from core_pkg.pose import Pose

FORMAT = 1


@dataclass(frozen=True)
class Placement:
    """A sensor or marker in the world. A sensor's pose maps its optical axes, or its file's axes."""

    translation_m: tuple[float, float, float]
    rotation_xyzw: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 1.0)
    clock_offset_s: float = 0.0  # Added to the sensor's stamps.
    residual_mm: float | None = None
    position_sd_mm: float | None = None
    rotation_sd_deg: float | None = None
    clock_sd_ms: float | None = None

    def __post_init__(self) -> None:
        norm = math.hypot(*self.rotation_xyzw)
        schema.require(abs(norm - 1) < 0.02, f"rotation_xyzw must have length 1, not {norm:.3g}")
        schema.require(
            math.hypot(*self.translation_m) < 500, "translation_m is over 500 m; is it in millimetres?"
        )

    @classmethod
    def of(cls, pose: Pose, clock_offset_s: float = 0.0, **figures: float) -> Placement:
        x, y, z = pose.translation_m.round(6).tolist()
        qx, qy, qz, qw = pose.xyzw.round(8).tolist()
        rounded = {name: round(float(value), 2) for name, value in figures.items()}
        return cls((x, y, z), (qx, qy, qz, qw), round(float(clock_offset_s), 6), **rounded)

    @property
    def pose(self) -> Pose:
        return Pose.from_xyzw(self.translation_m, self.rotation_xyzw)


@dataclass(frozen=True)
class Calibration:
    sensors: Mapping[str, Placement]
    markers: Mapping[int, Placement] = field(default_factory=dict)
    method: str = ""
    created: str = ""  # ISO 8601
    notes: tuple[str, ...] = ()  # For people. The messages of `findings` are always among them.
    format: int = FORMAT
    findings: tuple[Finding, ...] = ()  # They hold for every trial that uses this calibration.

    def __post_init__(self) -> None:
        schema.require(self.sensors, "`sensors` is empty")
        schema.require(
            len({name.lower() for name in self.sensors}) == len(self.sensors), "a sensor is given twice"
        )
        messages = [finding.message for finding in self.findings]
        object.__setattr__(self, "notes", tuple(dict.fromkeys([*self.notes, *messages])))

    def find(self, sensor: str) -> Placement | None:
        return next((found for name, found in self.sensors.items() if name.lower() == sensor.lower()), None)

    def name_of(self, sensor: str) -> str:
        """The sensor's name as it is spelled here."""
        return next((name for name in self.sensors if name.lower() == sensor.lower()), sensor)

    def to_dict(self) -> dict[str, Any]:
        return {"format": self.format, **_plain(asdict(self))}

    def to_yaml(self) -> str:
        return yaml.safe_dump(self.to_dict(), sort_keys=False, default_flow_style=None, width=110)

    def save(self, path: str | Path) -> None:
        write_text(Path(path), self.to_yaml())

    @classmethod
    def from_yaml(cls, text: str, source: str | Path) -> Calibration:
        try:
            data = yaml_text.parse(text)
            schema.check_format(data, FORMAT)
            return schema.build(cls, data)
        except ConfigError as error:
            raise InputError(source, str(error)) from error

    @classmethod
    def load(cls, path: str | Path) -> Calibration:
        return cls.from_yaml(yaml_text.read_text(Path(path)), path)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item not in (None, "", (), {})}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Word) else value
