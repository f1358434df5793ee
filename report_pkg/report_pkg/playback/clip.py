"""One walk as the player needs it, and as playback.json stores it. Times are those of result.json."""

from __future__ import annotations

import json
from base64 import b64decode, b64encode
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from core_pkg import schema
from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError, InputError
from core_pkg.files import decode, read_bytes

FORMAT = 1
MAX_BYTES = 4 * 2**20
JOINTS = 21  # The SDK's first: all but the finger tips and thumbs.
_MISSING, _LARGEST = -32768, 32767


@dataclass(frozen=True)
class Packed:
    """An array as little-endian 16-bit multiples of `scale`."""

    scale: float
    base64: str

    @classmethod
    def of(cls, values: Floats) -> Packed:
        known = np.isfinite(values)
        scale = max(float(np.abs(values[known]).max(initial=0)), 1.0) / _LARGEST
        counts = np.where(known, np.rint(values / scale), _MISSING).astype("<i2")
        return cls(scale, b64encode(counts.tobytes()).decode())

    def size(self) -> float:
        return len(b64decode(self.base64, validate=True)) / 2


@dataclass(frozen=True)
class Bone:
    parent: int
    child: int
    side: str  # left, right or middle


@dataclass(frozen=True)
class Line:
    side: str
    values: Packed  # [frame]


@dataclass(frozen=True)
class Trace:
    label: str
    unit: str
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class ClipStep:
    """A step's keys in result.json, as far as the player needs them."""

    time_s: float
    side: str
    reason: str | None = None
    x_m: float | None = None
    y_m: float | None = None
    heading_rad: float | None = None
    length_m: float | None = None
    duration_s: float | None = None
    stride_time_s: float | None = None


@dataclass(frozen=True)
class Span:
    label: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Clip:
    start_s: float
    rate_hz: float
    frames: int
    joints_m: Packed  # [frame, joint, xyz], with the floor at z = 0 and the walk mostly along x.
    guessed: str  # Base64 of a byte per frame and joint: 1 where no sensor measured it.
    camera_m: Packed  # [frame, xy]: where the views look.
    heading_rad: Packed  # [frame]: the way that the walker goes. It does not wrap.
    bones: tuple[Bone, ...]
    steps: tuple[ClipStep, ...]
    traces: tuple[Trace, ...]
    phases: tuple[Span, ...] = ()  # Of a walk test.
    note: str = ""
    format: int = FORMAT

    @property
    def end_s(self) -> float:
        return self.start_s + (self.frames - 1) / self.rate_hz

    def holds(self, time_s: float) -> bool:
        return self.start_s <= time_s <= self.end_s

    def to_json(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"), allow_nan=False)

    @classmethod
    def load(cls, path: Path) -> Clip:
        """Raises InputError."""
        try:
            data = json.loads(decode(read_bytes(path, MAX_BYTES)))
            schema.require(isinstance(data, dict), "expected a JSON object")
            schema.check_format(data, FORMAT)
            clip = schema.build(cls, data)
            schema.require(clip._is_whole(), "its arrays do not fit its frames")
        except (ValueError, RecursionError, ConfigError) as error:
            raise InputError(path, f"damaged playback: {error}") from error
        return clip

    def _is_whole(self) -> bool:
        widths = [(self.joints_m, 3 * JOINTS), (self.camera_m, 2), (self.heading_rad, 1)]
        widths += [(line.values, 1) for trace in self.traces for line in trace.lines]
        return (
            self.frames > 1
            and self.rate_hz > 0
            and all(packed.size() == self.frames * width for packed, width in widths)
            and len(b64decode(self.guessed, validate=True)) == self.frames * JOINTS
            and all(0 <= joint < JOINTS for bone in self.bones for joint in (bone.parent, bone.child))
        )
