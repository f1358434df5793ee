"""The thread that owns a back end: it opens, reads, stamps and reopens."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import Callable, Set
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from core_pkg.driver import Backend, Capture, Cued, Explaining, MayLackSkeletons, StartsLast, State, model_of
from core_pkg.errors import DeviceError, WalkwayError
from kinect_driver_pkg import arrival_stamps, host_time
from kinect_driver_pkg.color import Darkroom, RawCapture, RawReader
from kinect_driver_pkg.device_clock import DeviceClock
from kinect_driver_pkg.health import STARTUP_S, Health

_READ_TIMEOUT_S = 0.2
_FIRST_RETRY_S, _LAST_RETRY_S = 0.25, 4.0
_WAIT_FOR_OTHERS_S = 30.0  # One broken subordinate must not keep all the others from starting.
_HOST_SET_BACK_S = 0.01
_MAX_AHEAD_S = 1.0  # A stamp far ahead would shut out every true one after it.


class Sink(Protocol):
    def wanted(self) -> Set[str]:
        """The images that the next capture should have."""

    def publish(self, capture: Capture) -> None:
        """Take a capture, stamped on the host's clock. Its colour may come later, from another thread."""


class Acquisition:
    """`is_open` says whether another sensor's device is open, for a back end that must start after it."""

    def __init__(
        self,
        backend: Backend,
        sink: Sink,
        min_rate_hz: float | None,
        is_open: Callable[[str], bool] = lambda _: True,
    ) -> None:
        expects_bodies = backend.has_skeletons if isinstance(backend, MayLackSkeletons) else True
        self.health = Health(host_time.steady_s(), min_rate_hz, expects_bodies)
        self._backend, self._sink, self._is_open = backend, sink, is_open
        self._darkroom = Darkroom(sink.publish)
        self._zero_stamps = 0  # In a row. A clock may start at zero, but not stay there.
        self._clock = DeviceClock[Capture]()
        self._cues_s: deque[float] = deque(maxlen=16)
        self._stamp_s, self._to_host_s = -math.inf, host_time.steady_to_host_s()
        self._retry_s = _FIRST_RETRY_S
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="acquisition", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(5.0)  # A call into a vendor's library may never return.

    def cue(self, stamp_s: float) -> None:
        self._cues_s.append(stamp_s)

    def _run(self) -> None:
        if isinstance(self._backend, StartsLast):
            self._wait_for(self._backend.starts_after)
        while not self._stopping.is_set():
            try:
                self._backend.open()
                self.health.model = model_of(self._backend) or self.health.model
                self.health.opened = True
                self._stream()
            except (Exception, SystemExit) as error:  # Some bindings exit where they should raise.
                self.health.failed(str(error) if isinstance(error, WalkwayError) else repr(error))
            self.health.opened = False
            self._darkroom.finish(_READ_TIMEOUT_S * 5)
            with suppress(Exception, SystemExit):
                self._backend.close()
            self._stopping.wait(self._retry_s)
            self._retry_s = min(2 * self._retry_s, _LAST_RETRY_S)

    def _wait_for(self, sensors: tuple[str, ...]) -> None:
        deadline_s = host_time.steady_s() + _WAIT_FOR_OTHERS_S
        while closed := [sensor for sensor in sensors if not self._is_open(sensor)]:
            self.health.waits_for(closed, host_time.steady_s())
            if self._stopping.wait(_READ_TIMEOUT_S) or host_time.steady_s() > deadline_s:
                break
        self.health.waits_for((), host_time.steady_s())

    def _stream(self) -> None:
        """Returns after a long silence, which reopening sometimes ends."""
        backend = self._backend
        read = backend.read_raw if isinstance(backend, RawReader) else backend.read
        cued = backend if isinstance(backend, Cued) else None
        explaining = backend if isinstance(backend, Explaining) else None
        heard_s = host_time.steady_s()
        while not self._stopping.is_set() and host_time.steady_s() - heard_s < STARTUP_S:
            while cued and self._cues_s:
                cued.cue(self._cues_s.popleft())
            wanted = self._sink.wanted()
            capture = read(_READ_TIMEOUT_S, wanted - {"color"} if self._darkroom.busy else wanted)
            self.health.causes = {**self._own_causes(), **(explaining.causes() if explaining else {})}
            for stamp_s, ready in self._stamped(capture, host_time.steady_s()):
                if self._deliver(stamp_s, ready):
                    heard_s, self._retry_s = host_time.steady_s(), _FIRST_RETRY_S

    def _own_causes(self) -> dict[State, str]:
        if self._zero_stamps > 1:
            return {"streaming": arrival_stamps.CAUTION}
        return {"streaming": self._darkroom.fault} if self._darkroom.fault else {}

    def _stamped(self, capture: Capture | None, returned_s: float) -> list[tuple[float, Capture]]:
        """The device is matched to the steady clock, so that setting the host's clock disturbs nothing."""
        before_s, self._to_host_s = self._to_host_s, host_time.steady_to_host_s()
        if self._to_host_s < before_s - _HOST_SET_BACK_S:
            self._stamp_s = -math.inf  # Stamps follow the host's clock, whose offset the control PC corrects.
        if capture is None:
            ready = self._clock.flush()
        elif capture.host_stamped:
            if (ahead_s := capture.stamp_s - returned_s - self._to_host_s) > _MAX_AHEAD_S:
                raise DeviceError(f"a frame is stamped {ahead_s:.1f} s ahead of this PC's clock")
            return [(capture.stamp_s, capture)]
        else:
            known = capture.arrived_s is not None and abs(self._to_host_s - before_s) < _HOST_SET_BACK_S
            arrived_s = (capture.arrived_s or 0.0) - self._to_host_s if known else returned_s
            self._zero_stamps = self._zero_stamps + 1 if capture.stamp_s == 0 else 0
            ready = self._clock.flush() if self._zero_stamps == 2 else []
            device_s = arrived_s if self._zero_stamps > 1 else capture.stamp_s
            ready += self._clock.add(device_s, arrived_s, capture)
        return [(stamp_s + self._to_host_s - self._backend.latency_s, item) for stamp_s, item in ready]

    def _deliver(self, stamp_s: float, capture: Capture) -> bool:
        if not self._stamp_s < stamp_s < math.inf:
            return False
        self._stamp_s = stamp_s
        skeletons = capture.skeletons and replace(capture.skeletons, stamp_s=stamp_s)
        capture = replace(capture, stamp_s=stamp_s, skeletons=skeletons, host_stamped=True)
        self.health.saw(capture, host_time.steady_s())
        self._sink.publish(capture)
        if isinstance(capture, RawCapture):
            self._darkroom.take(capture)
        return True
