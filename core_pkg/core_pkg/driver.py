"""What a driver back end (entry-point group walkway.drivers) gives the driver node."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Literal, Protocol, runtime_checkable

from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics
from core_pkg.rig import Rig, Sensor
from core_pkg.sensor_model import SensorModel
from core_pkg.skeletons import Frame

IMAGES = frozenset({"depth", "color", "body_index"})
State = Literal["starting", "streaming", "slow", "no_bodies", "stopped", "no_frames", "failed"]


@dataclass(frozen=True, eq=False)
class Capture:
    """One tick of a device, in optical axes and not mirrored.

    Colour shares the depth camera's optical frame: a back end registers it, at any resolution, so that
    a colour pixel's ray meets the depth image where `depth_intrinsics` projects that ray.
    """

    stamp_s: float  # On the device's clock, unless `host_stamped`.
    skeletons: Frame | None = None  # None: no body frame in this tick. An empty room is an empty Frame.
    depth_mm: Ints | None = None  # [row, column] uint16; 0 is invalid.
    depth_intrinsics: Intrinsics | None = None
    color_rgb: Ints | None = None  # [row, column, 3] uint8
    color_intrinsics: Intrinsics | None = None
    body_index: Ints | None = None  # [row, column] uint8; 255 is background.
    host_stamped: bool = False  # The stamp is already the moment of exposure on the host's clock.
    arrived_s: float | None = None  # Host time of arrival, if known better than the return of `read`.


class Backend(Protocol):
    """A source of captures. All methods are called from one thread. The protocols below are optional."""

    latency_s: float  # The shortest delay from exposure to arrival.

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        """Check `sensor.settings`; touch no device yet."""

    def open(self) -> None:
        """Raises DeviceError. Called again after `close` to recover."""

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        """The next new capture, or None after the timeout. Of IMAGES, only `images` are needed."""

    def close(self) -> None:
        """Safe in any state."""


@runtime_checkable
class Cued(Protocol):
    def cue(self, stamp_s: float) -> None:
        """Hear of a start cue, which sets off a simulated or replayed walk."""


@runtime_checkable
class NeedsInstall(Protocol):
    @staticmethod
    def unavailable() -> str | None:
        """Why the back end cannot run on this machine, or None if it can."""


@runtime_checkable
class MayLackSkeletons(Protocol):
    has_skeletons: bool  # False for a device with no body tracker.


@runtime_checkable
class KnowsItsModel(Protocol):
    @property
    def sensor_model(self) -> SensorModel | None:
        """A plain attribute will do. It may be None until the device is open, and any thread may read it."""


@runtime_checkable
class Explaining(Protocol):
    def causes(self) -> Mapping[State, str]:
        """What the open device knows of why it would be in a state, each as "cause; remedy".

        A cause for `streaming` is a caution about the frames that do come.
        """


@runtime_checkable
class StartsLast(Protocol):
    starts_after: tuple[str, ...]  # The sensors that must be open first.


def model_of(backend: Backend) -> SensorModel | None:
    return backend.sensor_model if isinstance(backend, KnowsItsModel) else None


def why_unavailable(backend: object) -> str | None:
    """Of a back end, or of its class."""
    return backend.unavailable() if isinstance(backend, NeedsInstall) else None
