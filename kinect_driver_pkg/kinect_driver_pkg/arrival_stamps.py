"""Arrival times in place of the stamps of a device whose clock stands still."""

from __future__ import annotations

import math

from kinect_driver_pkg import host_time

CAUTION = (
    "the device gives no time stamps, so arrival times are used and step times are less exact; "
    "for an Orbbec Femto on Windows, run Orbbec's `obsensor_metadata_win10.ps1 -op install_all` "
    "as administrator, then plug it in again"
)
_LEAST_GAP_S = 0.016  # Frames that waited in a queue arrive together, and must stay separate ticks.


class ArrivalStamps:
    """A clock that has never left its first reading is not running. One that stops later repeats frames."""

    def __init__(self) -> None:
        self.in_use = False
        self.latest_s = -math.inf
        self._first_s: float | None = None
        self._has_run = False

    def stamp(self, device_s: float) -> float:
        """Call it once for each new frame. Arrival times are on the steady clock."""
        stands = device_s == self._first_s
        if self._first_s is None:
            self._first_s = device_s
        self._has_run |= device_s != self._first_s
        self.in_use = device_s == 0 or (stands and not self._has_run)
        if not self.in_use:
            return device_s
        self.latest_s = max(host_time.steady_s(), self.latest_s + _LEAST_GAP_S)
        return self.latest_s
