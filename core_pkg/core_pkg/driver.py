"""What a driver back end (entry-point group walkway.drivers) gives the driver node."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass
from typing import Protocol

from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics
from core_pkg.rig import Rig, Sensor
from core_pkg.skeletons import Frame

IMAGES = frozenset({"depth", "color", "body_index"})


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
    """A source of captures. All methods are called from one thread.

    Optional: `cue(stamp_s)` hears of each start cue, which sets off a simulated or replayed walk, and a
    static `unavailable()` says why the back end cannot run on this machine, or returns None. A device
    with no body tracker sets `has_skeletons = False`.
    """

    latency_s: float  # The shortest delay from exposure to arrival.

    def __init__(self, sensor: Sensor, rig: Rig) -> None:
        """Check `sensor.settings`; touch no device yet."""

    def open(self) -> None:
        """Raises DeviceError. Called again after `close` to recover."""

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        """The next new capture, or None after the timeout. Of IMAGES, only `images` are needed."""

    def close(self) -> None:
        """Safe in any state."""
