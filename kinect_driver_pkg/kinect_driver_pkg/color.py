"""Colour is registered in a thread of its own. It takes a frame or two, and a Kinect keeps only one."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Set
from dataclasses import dataclass, replace

from core_pkg.arrays import Ints
from core_pkg.camera import Intrinsics
from core_pkg.driver import Capture

ColorJob = Callable[[], tuple[Ints, Intrinsics]]  # Any thread may call it.


@dataclass(frozen=True, eq=False)
class RawCapture(Capture):
    """A capture whose colour image is still to be made."""

    color_job: ColorJob | None = None

    def developed(self) -> Capture:
        if self.color_job is None:
            return self
        rgb, camera = self.color_job()
        return replace(self, color_rgb=rgb, color_intrinsics=camera, color_job=None)


class RawReader(ABC):
    """A back end that lets the driver make its colour images elsewhere."""

    def read(self, timeout_s: float, images: Set[str]) -> Capture | None:
        raw = self.read_raw(timeout_s, images)
        return None if raw is None else raw.developed()

    @abstractmethod
    def read_raw(self, timeout_s: float, images: Set[str]) -> RawCapture | None: ...


class Darkroom:
    """Makes and publishes one colour image at a time. Those that come meanwhile are dropped."""

    def __init__(self, publish: Callable[[Capture], None]) -> None:
        self._publish = publish
        self._thread = threading.Thread()
        self.fault = ""  # Why the last image failed.

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    def take(self, raw: RawCapture) -> None:
        if raw.color_job is not None and not self.busy:
            alone = RawCapture(
                raw.stamp_s, host_stamped=True, arrived_s=raw.arrived_s, color_job=raw.color_job
            )
            self._thread = threading.Thread(target=self._develop, args=(alone,), name="colour", daemon=True)
            self._thread.start()

    def finish(self, timeout_s: float) -> None:
        if self.busy:
            self._thread.join(timeout_s)

    def _develop(self, raw: RawCapture) -> None:
        try:
            self._publish(raw.developed())
            self.fault = ""
        except Exception as error:  # A broken image must not cost the skeletons.
            self.fault = f"a colour image could not be made ({error!r}); check the USB 3 port"
